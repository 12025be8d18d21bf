//! `grade` and `report`: a class's files, going on after a stop, shards and hidden cases.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::Value;

use crate::small::{self, outcome};
use crate::support::{BINARY, Scratch, project};

/// The small lab, and a class of `each` right parsers, as many that give no position, and one with
/// no program.
fn class(settings: &str, each: usize) -> Scratch {
    let scratch = small::lab(settings);
    for number in 1..=each {
        scratch.write(&format!("class/right-{number}/p.sh"), small::right_parser());
        scratch.write(
            &format!("class/no-position-{number}/p.sh"),
            small::parser("", "echo no; exit 1"),
        );
    }
    scratch.write("class/no-program/notes.txt", "to do");
    scratch
}

/// Each row's id, status and score.
fn marks(scratch: &Scratch, out: &str) -> Vec<String> {
    let table = scratch.read(&format!("{out}/grades.csv"));
    let rows = csv::Reader::from_reader(table.as_bytes())
        .into_records()
        .map(Result::unwrap);
    rows.map(|row| format!("{} {} {}", &row[0], &row[4], &row[5]))
        .collect()
}

#[test]
fn a_class_gets_its_files_and_only_changes_are_run_again() {
    let scratch = class("", 1);
    scratch
        .run("grade class")
        .assert()
        .success()
        .stdout(contains("reports/grades.csv"));
    assert_eq!(
        marks(&scratch, "reports"),
        [
            "no-position-1 graded 96",
            "no-program not-runnable 0",
            "right-1 graded 100"
        ]
    );
    assert!(
        scratch
            .read("reports/submissions/no-position-1/feedback.md")
            .contains("+ error at: no position")
    );

    scratch.write(
        "lab.toml",
        scratch.read("lab.toml") + "points = 12\n[weights]\nmissing-terminal = 2",
    );
    scratch
        .run("grade class")
        .assert()
        .success()
        .stderr(contains("3 submissions unchanged"));
    assert_eq!(
        scratch.json("reports/submissions/no-position-1/result.json")["score"],
        11.28
    );

    scratch.write("class/no-position-1/p.sh", small::right_parser());
    scratch.write(
        "reports/submissions/right-1/result.json",
        "{ \"format\": 1, ",
    );
    scratch
        .run("grade class")
        .assert()
        .success()
        .stderr(contains("1 submission unchanged"));
    assert_eq!(
        marks(&scratch, "reports"),
        [
            "no-position-1 graded 12",
            "no-program not-runnable 0",
            "right-1 graded 12"
        ]
    );

    scratch.write(
        "lab.toml",
        scratch.read("lab.toml") + "\n[checks]\nmessage = true",
    );
    scratch
        .run("grade class")
        .assert()
        .success()
        .stderr(contains("unchanged").not());
}

#[test]
fn report_scores_again_without_the_submissions() {
    let scratch = class("", 1);
    scratch.run("grade class").assert().success();
    fs::remove_dir_all(scratch.path("class")).unwrap();
    scratch.write(
        "lab.toml",
        scratch.read("lab.toml") + "[weights]\nmissing-terminal = 2",
    );
    scratch.run("report reports").assert().success();
    assert_eq!(marks(&scratch, "reports")[0], "no-position-1 graded 94");
    scratch
        .run("report reports --lab pascal")
        .assert()
        .code(2)
        .stderr(contains("differs from the one that was graded"));
}

#[test]
fn shards_merge_into_the_same_marks() {
    let scratch = class("", 3);
    scratch
        .run("grade class --out whole --jobs 1")
        .assert()
        .success();
    for shard in 1..=3 {
        scratch
            .run(&format!(
                "grade class --shard {shard}/3 --out part{shard} --jobs 8"
            ))
            .assert()
            .success();
        scratch
            .run(&format!("grade class --shard {shard}/3 --out shared"))
            .assert()
            .success();
    }
    scratch
        .run("report part3 part1 part2 --out merged")
        .assert()
        .success();
    assert_eq!(
        scratch.read("merged/grades.csv"),
        scratch.read("whole/grades.csv")
    );
    assert_eq!(
        scratch.read("shared/grades.csv"),
        scratch.read("whole/grades.csv")
    );

    scratch
        .run("report part1 part3 --out short")
        .assert()
        .code(2)
        .stderr(contains("shard 2/3"));
    assert!(!scratch.path("short/grades.csv").exists());
    scratch
        .run("report part1 part3 --out short --partial")
        .assert()
        .success()
        .stdout(contains("2/3"));
    scratch.write(
        "lab.toml",
        scratch.read("lab.toml") + "[checks]\ntree = 'none'",
    );
    scratch
        .run("grade class --shard 2/3 --out other")
        .assert()
        .success();
    scratch
        .run("report part1 other part3 --out mixed")
        .assert()
        .code(2)
        .stderr(contains("different labs"));
    scratch
        .run("grade class --shard 0/3")
        .assert()
        .code(2)
        .stderr(contains("from 1 to N"));
}

/// Starts `grade`, and sends it a signal once `results` submissions are done.
fn stop_after(scratch: &Scratch, results: usize, signal: &str) -> Option<i32> {
    let mut command = Command::new(BINARY);
    command
        .args(["grade", "class", "--jobs", "2"])
        .current_dir(scratch.path(""))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let (mut child, started) = (command.spawn().unwrap(), Instant::now());
    let done = || fs::read_dir(scratch.path("reports/submissions")).map_or(0, Iterator::count);
    while done() < results && started.elapsed() < Duration::from_secs(120) {
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    child.wait().unwrap().code()
}

#[test]
fn a_run_that_is_stopped_goes_on_to_the_same_marks() {
    let scratch = class("", 6);
    // The last submission keeps the run going for long enough to be stopped.
    scratch.write(
        "class/slow/p.sh",
        small::right_parser().replace("then\n", "then\nsleep 1\n"),
    );
    scratch.run("grade class --out whole").assert().success();
    assert_eq!(stop_after(&scratch, 2, "KILL"), None);
    assert_eq!(stop_after(&scratch, 6, "INT"), Some(130));
    assert!(!scratch.path("reports/grades.csv").exists());
    scratch
        .run("report reports")
        .assert()
        .code(2)
        .stderr(contains("unfinished"));
    scratch
        .run("grade class")
        .assert()
        .success()
        .stderr(contains("unchanged"));
    assert_eq!(
        scratch.read("reports/grades.csv"),
        scratch.read("whole/grades.csv")
    );
}

#[test]
fn a_file_that_cannot_be_written_stops_the_run_and_loses_nothing() {
    let scratch = class("", 1);
    scratch.write(
        "reports/submissions/right-1/result.json.part/in-the-way",
        "",
    );
    scratch
        .run("grade class --jobs 1")
        .assert()
        .code(2)
        .stderr(contains("right-1/result.json: cannot write"));
    fs::remove_dir_all(scratch.path("reports/submissions/right-1/result.json.part")).unwrap();
    scratch
        .run("grade class")
        .assert()
        .success()
        .stderr(contains("2 submissions unchanged"));
    assert_eq!(marks(&scratch, "reports")[2], "right-1 graded 100");
}

#[test]
fn a_student_sees_nothing_of_a_hidden_source() {
    let scratch = class("hidden = ['secret']", 1);
    scratch.write("secret/structure/one.txt", "program zebra zebra end");
    scratch.write("class/echoes/p.sh", small::right_parser() + "cat \"$1\"");
    scratch.run("grade class").assert().success();
    assert_eq!(
        outcome(
            &scratch.json("reports/submissions/echoes/result.json"),
            "structure/one"
        ),
        "wrong-verdict"
    );
    for file in ["result.json", "feedback.md", "feedback.html"] {
        assert!(
            !scratch
                .read(&format!("reports/submissions/echoes/{file}"))
                .contains("zebra"),
            "{file}"
        );
    }
    assert!(
        scratch
            .read("reports/instructor/echoes.html")
            .contains("zebra")
    );
    scratch.run("report reports --out copy").assert().success();
    assert!(
        scratch
            .read("copy/instructor/echoes.html")
            .contains("zebra")
    );
    scratch
        .run("check class/echoes --verbose")
        .assert()
        .code(1)
        .stdout(contains("zebra").not());
}

#[test]
fn each_student_may_be_graded_against_their_own_grammar() {
    let scratch = Scratch::new();
    scratch.write(
        "lab.toml",
        "grammar = '{submission}/grammar.ebnf'\n[checks]\nlocation = 'none'",
    );
    let parser = "tr -d ' \\t\\r\\n' < \"$1\" | grep -Eqx '\\[(;)*\\]'";
    for (name, grammar) in [
        ("agrees", "S = \"[\" { \";\" } \"]\" ."),
        ("differs", "S = \"[\" [ \";\" ] \"]\" ."),
        ("unreadable", "S = ( \"[\""),
    ] {
        scratch
            .write(&format!("class/{name}/grammar.ebnf"), grammar)
            .write(
                &format!("class/{name}/p.sh"),
                format!("#!/bin/sh\n{parser}"),
            );
    }
    scratch.write("class/no-grammar/p.sh", parser);
    scratch.run("grade class").assert().success();
    let marks = marks(&scratch, "reports");
    assert_eq!(
        [&marks[0], &marks[2], &marks[3]],
        [
            "agrees graded 100",
            "no-grammar not-runnable 0",
            "unreadable not-graded "
        ]
    );
    assert!(
        marks[1].starts_with("differs graded") && !marks[1].ends_with(" 100"),
        "{}",
        marks[1]
    );
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text() {
    let scratch = small::lab("");
    scratch.write(
        "class/=1+1 Приклад_7_assignsubmission_file/p.sh",
        small::right_parser(),
    );
    scratch.run("grade class").assert().success();
    let table = scratch.read("reports/grades.csv");
    assert!(
        table.starts_with('\u{feff}') && table.contains(",'=1+1 Приклад,7,"),
        "{table}"
    );
}

/// Fields may have been added.
fn assert_keeps(before: &Value, after: &Value) {
    match (before, after) {
        (Value::Object(fields), _) => fields
            .iter()
            .for_each(|(key, old)| assert_keeps(old, &after[key])),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => old
            .iter()
            .zip(new)
            .for_each(|(old, new)| assert_keeps(old, new)),
        _ => assert_eq!(before, after),
    }
}

#[test]
fn files_of_format_1_still_open() {
    let scratch = Scratch::new();
    let stored = project("tests/fixtures/format-1");
    scratch
        .run(&format!(
            "report '{}' --out reports",
            stored.join("reports").display()
        ))
        .assert()
        .success();
    let (before, after) = (
        fs::read_to_string(stored.join("reports/submissions/faulty/result.json")).unwrap(),
        scratch.json("reports/submissions/faulty/result.json"),
    );
    assert_keeps(&serde_json::from_str(&before).unwrap(), &after);
    scratch
        .run(&format!(
            "check --lab '{}' -- true",
            stored.join("lab.toml").display()
        ))
        .assert()
        .code(1);
}
