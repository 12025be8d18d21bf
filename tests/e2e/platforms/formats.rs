//! `check --format`: each platform's reader gets what it expects, whatever the program prints.

use predicates::str::contains;
use serde_json::json;

use super::{course, files_in, holds_secret, python};
use crate::support::{Scratch, json_of};

const FORMATS: [&str; 9] = [
    "text",
    "json",
    "markdown",
    "html",
    "protocol",
    "junit",
    "github",
    "gradescope",
    "classroom50",
];

/// Checks a submission once, with every format written to `out`.
fn check_into_every_format(submission: &str, code: i32) -> Scratch {
    let scratch = course();
    let formats: String = FORMATS
        .map(|name| format!(" --format {name}=out/{name}"))
        .concat();
    let mut check = scratch.run(&format!("check class/{submission} --verbose{formats}"));
    check
        .env("GITHUB_STEP_SUMMARY", scratch.path("out/summary"))
        .assert()
        .code(code);
    scratch
}

#[test]
fn no_format_shows_a_hidden_case_or_lets_a_program_issue_a_command() {
    for submission in ["faulty", "unbuildable"] {
        let files = files_in(&check_into_every_format(submission, 1).path("out"));
        assert_eq!(files.len(), FORMATS.len() + 1);
        for (path, bytes) in files {
            assert!(!holds_secret(&bytes), "{path}");
            let text = String::from_utf8(bytes).unwrap();
            assert!(
                !text.contains(|c: char| c.is_control() && c != '\n' && c != '\t'),
                "{path}"
            );
            assert!(
                ["classroom50", "github"]
                    .iter()
                    .any(|it| path.ends_with(it))
                    || text.contains("forged"),
                "{path}: {text}"
            );
            assert!(!text.contains("##["), "{path}");
            for command in text
                .lines()
                .filter(|line| line.trim_start().starts_with("::"))
            {
                let is_ours = ["::error title=", "::notice title="]
                    .iter()
                    .any(|it| command.starts_with(it));
                assert!(is_ours && path.ends_with("github"), "{path}: {command}");
            }
        }
    }
}

#[test]
fn junitparser_reads_the_cases_and_their_failures() {
    let program = "from junitparser import JUnitXml
for suite in JUnitXml.fromfile('out/junit'):
    for case in suite:
        for result in case.result:
            print(case.classname, type(result).__name__, '</failure><img' in result.text)";
    let Some(faulty) = python(
        &check_into_every_format("faulty", 1),
        "junitparser",
        program,
    ) else {
        return;
    };
    assert_eq!(faulty, "structure Failure True\nstructure Failure False\n");
    let unbuildable = python(
        &check_into_every_format("unbuildable", 1),
        "junitparser",
        program,
    );
    assert!(unbuildable.unwrap().starts_with("submission Error"));
}

#[test]
fn every_format_gives_the_same_score() {
    let scratch = check_into_every_format("faulty", 1);
    assert_eq!(scratch.json("out/json")["score"], 77.78);
    assert_eq!(scratch.json("out/gradescope")["score"], 77.78);
    assert_eq!(scratch.json("out/classroom50")["score"], 78);
    for path in [
        "out/text",
        "out/markdown",
        "out/html",
        "out/github",
        "out/summary",
    ] {
        assert!(scratch.read(path).contains("77.78"), "{path}");
    }
}

#[test]
fn the_protocol_has_the_plan_and_each_trial_of_the_real_run() {
    let scratch = check_into_every_format("right", 0);
    let protocol = scratch.read("out/protocol");
    assert!(
        protocol.contains("| 1 | Valid program | The program is accepted | 2 | 2 |"),
        "{protocol}"
    );
    for said in ["#### Trial", "the parser ran", "**Assessment:** passed."] {
        assert_eq!(protocol.matches(said).count(), 5, "{said}");
    }
    assert!(!holds_secret(protocol.as_bytes()));
    // Asking for the protocol changes no other format.
    assert_eq!(
        scratch.json("out/json"),
        json_of(&mut scratch.run("check class/right --format json"))
    );
}

#[test]
fn the_step_summary_is_added_to_what_the_step_has_written() {
    let scratch = course();
    let mut check = scratch
        .write("summary", "earlier\n")
        .run("check class/right --format github");
    check
        .env("GITHUB_STEP_SUMMARY", scratch.path("summary"))
        .assert()
        .success()
        .stdout(contains("::notice"));
    assert!(scratch.read("summary").starts_with("earlier\n\n# Sums"));
}

#[test]
fn formats_that_would_overwrite_each_other_are_refused_before_the_run() {
    let scratch = course();
    for (formats, said) in [
        ("--format json --format junit", "junit=FILE"),
        ("--format json=a --format junit=./a", "both be written"),
        ("--format junit=", "file"),
        ("--format junti", "did you mean `junit`"),
    ] {
        scratch
            .run(&format!("check class/right {formats}"))
            .assert()
            .code(2)
            .stderr(contains(said));
    }
}

#[test]
fn past_the_deadline_there_is_still_a_result_that_does_not_blame_the_program() {
    let scratch = course();
    scratch.write("class/slow/parse.sh", "#!/bin/sh\nsleep 30\n");
    scratch.write("lab.toml", scratch.read("lab.toml").replace("200ms", "60s"));
    let result = json_of(&mut scratch.run("check class/slow --jobs 1 --deadline 5s --format json"));
    let outcomes: Vec<_> = result["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["outcome"])
        .collect();
    assert!(outcomes.contains(&&json!("not-run")), "{result}");
    assert!(
        result["notes"].to_string().contains("Time ran out"),
        "{result}"
    );
    assert!(!result.to_string().contains("the program kept"), "{result}");
}
