//! Grouping is read from a tree in any form.

use super::{SWITCHES, assert_caught, check, failures, ids, is_thorough, quoted};
use crate::fixtures::fixture;
use crate::support::{Scratch, installed};

/// The keys of `FORMS` in `forms.py`.
fn forms() -> Vec<String> {
    let code = std::fs::read_to_string(fixture("trees/forms.py")).unwrap();
    let table = code.split_once("FORMS = {").unwrap().1;
    table
        .lines()
        .filter_map(|row| Some(row.split('"').nth(1)?.to_owned()))
        .collect()
}

#[test]
fn in_every_form_both_faults_are_caught_and_the_right_parser_is_not() {
    if !installed(&["python3"]) {
        return;
    }
    let scratch = Scratch::new();
    let suites = if is_thorough() {
        "'builtin'"
    } else {
        "'cases'"
    };
    scratch
        .write(
            "lab.toml",
            format!("language = 'simple'\nsuites = [{suites}]"),
        )
        .write("cases/precedence/levels.txt", "x = a - b * c >= d\n")
        .write("cases/associativity/minus.txt", "x = a - b - c\n")
        .write(
            "cases/associativity/else.txt",
            "if a then if b then c = d else e = f\n",
        );
    let forms = forms();
    assert!(forms.len() >= 18);
    for (index, form) in forms.iter().enumerate() {
        let taken = if is_thorough() {
            0..2
        } else {
            index % 2..index % 2 + 1
        };
        for tables in &["", "--with-tables"][taken] {
            let grade = |only: &str, switch: &str| {
                let command = format!("python3 -S parser.py {form} {tables} {switch}");
                check(
                    &scratch,
                    &format!("{} {only} -- {command}", quoted(&fixture("trees"))),
                )
            };
            let right = grade("--only precedence --only associativity", "");
            assert_eq!(ids(&failures(&right)), [""; 0], "{form} {tables}");
            for (switch, category) in SWITCHES {
                let report = grade(&format!("--only {category}"), switch);
                assert_caught(&report, category, &format!("{form} {tables}"));
            }
        }
    }
}
