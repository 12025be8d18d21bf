//! The rubric can be seen and changed, and more cases never change what a requirement is worth.

use std::collections::BTreeMap;

use predicates::prelude::*;
use predicates::str::contains;

use crate::fixtures::faulty_parser;
use crate::small;
use crate::support::{Scratch, json_of};

/// The marks of each requirement of `lab.toml`.
fn worths(scratch: &Scratch) -> BTreeMap<String, f64> {
    let rubric = json_of(&mut scratch.run("audit --requirements --format json"));
    let worth = |it: &serde_json::Value| {
        (
            it["id"].as_str().unwrap().to_owned(),
            it["max_score"].as_f64().unwrap(),
        )
    };
    rubric["requirements"]
        .as_array()
        .unwrap()
        .iter()
        .map(worth)
        .collect()
}

fn microlang2(settings: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("lab.toml", format!("language = 'microlang2'\n{settings}"));
    scratch
}

#[test]
fn the_rubric_is_printed_and_can_join_the_handout() {
    let scratch = microlang2("");
    let idea = "binds more tightly than";
    scratch
        .run("audit --requirements")
        .assert()
        .success()
        .stdout(contains(idea).and(contains("make 100 marks")));
    scratch
        .run("grammar --requirements --format html")
        .assert()
        .success()
        .stdout(contains("tabs are white space"));
    let worths = worths(&scratch);
    assert!(
        worths["precedence/main-levels"] > 8.0 * worths["lexical/tabs"],
        "{worths:?}"
    );
}

#[test]
fn weights_name_requirements_by_id_or_pattern() {
    let usual = worths(&microlang2(""));
    let scratch = microlang2(
        "[weights]\n'nesting/depth-*' = 0\n'nesting/depth-20' = 1\n'lexical/tabs' = 4\n",
    );
    let changed = worths(&scratch);
    assert_eq!(changed["nesting/depth-100"], 0.0);
    assert!(changed["nesting/depth-20"] > usual["nesting/depth-20"]);
    assert!(changed["lexical/tabs"] > 3.0 * usual["lexical/tabs"]);
    assert_eq!(
        changed["precedence/main-levels"],
        usual["precedence/main-levels"]
    );

    let mut check = scratch.run("check --format json --");
    let result = json_of(
        check
            .arg(faulty_parser("microlang2"))
            .args(["--fault", "tabs-rejected"]),
    );
    assert_eq!(result["findings"][0]["marks_lost"], changed["lexical/tabs"]);

    let misspelled = microlang2("[weights]\n'lexical/tabz' = 0\n");
    misspelled
        .run("check -- true")
        .assert()
        .code(2)
        .stderr(contains("lab.toml:3").and(contains("did you mean `lexical/tabs`?")));
}

#[test]
fn an_instructors_case_joins_the_requirement_that_it_names_or_is_one() {
    let case = |id: &str, more: &str| {
        format!("[[case]]\nid = 'lexical/{id}'\n{more}\nsource = \"program\\t{id} := 1 end\\n\"\n")
    };
    let usual = worths(&microlang2(""));
    let scratch = microlang2("suites = ['builtin', 'own.toml']");
    scratch.write(
        "own.toml",
        ["a", "b", "c"]
            .map(|id| case(id, "requirement = 'tabs'"))
            .concat(),
    );
    assert_eq!(worths(&scratch), usual);

    scratch.write(
        "own.toml",
        [
            case("a", "requirement = 'our habit'"),
            case("b", "requirement = 'our habit'"),
            case("alone", ""),
        ]
        .concat(),
    );
    let worths = worths(&scratch);
    let new: Vec<_> = worths
        .keys()
        .filter(|id| !usual.contains_key(*id))
        .collect();
    assert_eq!(new, ["lexical/alone", "lexical/our habit"]);
}

#[test]
fn scoring_by_cases_is_the_mean_of_their_credit() {
    let scratch = small::lab("scoring = 'cases'");
    scratch.write("p.sh", small::parser("", "echo no; exit 1"));
    let result = json_of(&mut scratch.run("check --format json"));
    assert_eq!(result["score"], 83.33);
    scratch
        .run("audit --requirements")
        .assert()
        .code(2)
        .stderr(contains("no requirements"));
}
