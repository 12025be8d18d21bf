//! The shipped suites catch real faults, and one fault costs about one fault's worth.

use parsegrade::Language;

use super::{check, failures, ids, is_thorough, quoted};
use crate::fixtures::{faults, faulty_parser};
use crate::support::Scratch;

/// These reject the way in which ordinary cases end a statement list, so they lose most marks.
/// A list ends with a `;` or without one, and either choice ruins one of two opposite faults.
const RUINOUS: [(&str, &str); 3] = [
    ("oberon0", "semicolon-terminates"),
    ("pascal", "empty-statement-rejected"),
    ("simple", "semicolon-terminates"),
];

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
fn each_fault_costs_about_one_faults_worth() {
    let (mut scores, mut unfair) = (Vec::new(), Vec::new());
    for fault in faults().iter().step_by(if is_thorough() { 1 } else { 53 }) {
        let report = grade(&fault.language, &format!("--fault {}", fault.name));
        let score = report["score"].as_f64().unwrap();
        let seen = if fault.seen { ", as in a real parser" } else { "" };
        let row = format!("{score:6.2} {} {}: {}{seen}", fault.language, fault.name, fault.about);
        println!("{row}");
        let is_ruinous = RUINOUS.contains(&(&fault.language, &fault.name));
        let expected = if is_ruinous { 0.0..50.0 } else { 50.0..100.0 };
        unfair.extend((!expected.contains(&score)).then_some(row));
        scores.push(score);
    }
    scores.sort_by(f64::total_cmp);
    let median = scores[(scores.len() - 1) / 2];
    println!("{} faults, median {median}", scores.len());
    assert_eq!(unfair, [""; 0]);
    assert!(median >= 85.0, "the median is {median}");
}
