//! `demo`, and the sample of its reports that is kept in `reports/sample`.

use std::fs;

use predicates::str::contains;
use regex::Regex;
use walkdir::WalkDir;

use crate::support::{Scratch, installed, project};

/// Each submission, and a category in which a teacher would look for its chief fault.
const FAULTS: [(&str, &str); 8] = [
    ("optional-then", "missing-terminal"),
    ("flat-precedence", "precedence"),
    ("minus-groups-right", "associativity"),
    ("no-end-check", "extra-terminal"),
    ("splits-greater-equal", "valid"),
    ("crashes-at-end", "structure"),
    ("hangs-on-open-bracket", "missing-terminal"),
    ("skips-illegal-characters", "lexical"),
];

/// `UPDATE_SAMPLE=1 cargo test demo` writes the sample afresh.
#[test]
fn the_demo_finds_each_fault_and_matches_its_sample() {
    if !installed(&["python3"]) {
        return;
    }
    let scratch = Scratch::new();
    let table = scratch
        .run("demo")
        .assert()
        .success()
        .stdout(contains("reports/demo/index.html"));
    let result = |id: &str| scratch.json(&format!("reports/demo/submissions/{id}/result.json"));
    assert_eq!(result("all-correct")["score"], 100.0);
    assert_eq!(result("does-not-compile")["status"], "build-failed");
    assert!((40.0..50.0).contains(&result("half-finished")["score"].as_f64().unwrap()));
    for (id, name) in FAULTS {
        let result = result(id);
        let category = result["categories"]
            .as_array()
            .unwrap()
            .iter()
            .find(|category| category["name"] == name)
            .unwrap();
        assert!(
            category["score"].as_f64() < category["max_score"].as_f64(),
            "{id} loses nothing in {name}"
        );
    }

    scratch.write("reports/demo/table.txt", &table.get_output().stdout);
    let (made, sample) = (scratch.path("reports/demo"), project("reports/sample"));
    for file in WalkDir::new(&made).into_iter().map(Result::unwrap) {
        let name = file.path().strip_prefix(&made).unwrap();
        if !["feedback.md", "grades.csv", "table.txt"]
            .iter()
            .any(|wanted| name.ends_with(wanted))
        {
            continue;
        }
        let (text, kept) = (fs::read_to_string(file.path()).unwrap(), sample.join(name));
        if std::env::var_os("UPDATE_SAMPLE").is_some() {
            fs::create_dir_all(kept.parent().unwrap()).unwrap();
            fs::write(&kept, &text).unwrap();
        }
        let kept = fs::read_to_string(&kept).unwrap_or_default();
        assert_eq!(
            portable(&text),
            portable(&kept),
            "{} is out of date; see UPDATE_SAMPLE",
            name.display()
        );
    }
}

#[test]
fn a_missing_toolchain_is_not_a_zero() {
    let scratch = Scratch::new();
    scratch
        .run("demo")
        .env("PATH", scratch.path("nothing"))
        .assert()
        .success()
        .stdout(contains("Install"));
    let result = scratch.json("reports/demo/submissions/optional-then/result.json");
    assert_eq!(
        (&result["status"], &result["score"]),
        (&"not-graded".into(), &serde_json::Value::Null)
    );
}

/// The text without what depends on the machine: its confinement, and its toolchains' own words.
fn portable(text: &str) -> String {
    let varying = r"(?m)^Confinement: .*$|The build failed: .*(\n\n```text\n(?s:.*?)```)?|^Built with .*$|^│ .*$";
    Regex::new(varying)
        .unwrap()
        .replace_all(text, "")
        .into_owned()
}
