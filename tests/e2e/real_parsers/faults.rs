//! The shipped suites catch real faults, and one fault costs about one fault's worth.

use parsegrade::Language;

use super::{check, failures, ids, is_thorough, quoted};
use crate::fixtures::{faults, faulty_parser};
use crate::support::Scratch;

fn grade(language: &str, switches: &str) -> serde_json::Value {
    let scratch = Scratch::new();
    // Some of the faults hang, and the right parsers need a millisecond.
    scratch.write("lab.toml", format!("language = '{language}'\nrun.timeout = '200ms'"));
    check(&scratch, &format!("-- {} {switches}", quoted(&faulty_parser(language))))
}

#[test]
fn a_parser_written_apart_from_the_reference_gets_full_marks() {
    for language in Language::ALL {
        let report = grade(language.name(), "");
        assert_eq!(ids(&failures(&report)), [""; 0], "{}", language.name());
        assert_eq!(report["score"], 100.0);
    }
}

#[test]
fn each_fault_loses_some_marks_and_none_loses_half() {
    let mut scores = Vec::new();
    for fault in faults().iter().step_by(if is_thorough() { 1 } else { 53 }) {
        let report = grade(&fault.language, &format!("--fault {}", fault.name));
        let score = report["score"].as_f64().unwrap();
        let seen = if fault.seen { ", as in a real parser" } else { "" };
        let row = format!("{} {}: {}{seen}", fault.language, fault.name, fault.about);
        println!("{score:6.2} {row}");
        scores.push((score, row));
    }
    scores.sort_by(|a, b| a.0.total_cmp(&b.0));
    let median = scores[(scores.len() - 1) / 2].0;
    println!("{} faults, median {median}, lowest {}", scores.len(), scores[0].0);
    scores.retain(|(score, _)| !(50.0..100.0).contains(score));
    assert_eq!(scores, []);
    assert!(median >= 85.0, "the median is {median}");
}
