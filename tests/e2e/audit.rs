//! `audit`: which faulty parsers a suite lets through.

use predicates::str::contains;
use serde_json::Value;

use crate::support::{Scratch, json_of};

const SUMS: &str = r#"
Program = "print" Sum ";" .
Sum     = Product { "+" Product } .
Product = name { "*" name } .
name    = /[a-z]+/ .
"#;

/// A lab whose only cases are its instructor's two.
fn thin_lab(more: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("sums.ebnf", SUMS)
        .write(
            "lab.toml",
            format!("grammar = \"sums.ebnf\"\nsuites = [\"mine\"]\n{more}"),
        )
        .write("mine/valid/sum.txt", "print a + b;\n")
        .write("mine/missing-terminal/no-semicolon.txt", "print a\n");
    scratch
}

fn summaries(list: &Value) -> Vec<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|variant| variant["summary"].as_str().unwrap())
        .collect()
}

#[test]
fn no_faulty_parser_survives_a_shipped_suite() {
    let scratch = Scratch::new();
    for language in ["microlang2", "simple", "pascal", "oberon0", "bal"] {
        let mut audit = scratch.run(&format!("audit --lab {language}"));
        audit.assert().success().stdout(contains("No survivors"));
    }
}

#[test]
fn each_survivor_comes_with_a_case_that_catches_it() {
    let scratch = thin_lab("");
    scratch
        .run("audit")
        .assert()
        .code(1)
        .stdout(contains("Caught by this invalid program:"));
    let audit = json_of(&mut scratch.run("audit --format json"));
    let survivors = summaries(&audit["survivors"]);
    assert!(survivors.contains(&"`Sum` and `Product`: `*` and `+` have the same precedence"));
    assert!(survivors.contains(&"text after the end of the program is ignored"));
    assert!(!survivors.contains(&"`Program`: `;` is treated as optional"));

    for (number, survivor) in audit["survivors"].as_array().unwrap().iter().enumerate() {
        let [category, source] = ["category", "source"].map(|key| survivor["case"][key].as_str());
        scratch.write(
            &format!("mine/{}/added-{number}.txt", category.unwrap()),
            source.unwrap(),
        );
    }
    scratch.run("audit").assert().success();
}

#[test]
fn only_what_costs_marks_counts_as_caught() {
    let unweighted = thin_lab("[weights]\nmissing-terminal = 0\n");
    let audit = json_of(&mut unweighted.run("audit --format json"));
    assert!(summaries(&audit["survivors"]).contains(&"`Program`: `;` is treated as optional"));

    let treeless = thin_lab("[checks]\ntree = \"none\"\n");
    let audit = json_of(&mut treeless.run("audit --format json"));
    assert_eq!(audit["unchecked"], 4);
    assert!(
        summaries(&audit["survivors"])
            .iter()
            .all(|summary| !summary.contains("precedence"))
    );
}

#[test]
fn a_variant_with_the_same_language_is_counted_as_equivalent() {
    let scratch = Scratch::new();
    scratch.write("not.ebnf", "Truth = \"not\" Truth | \"yes\" | \"no\" .\n");
    let audit = json_of(&mut scratch.run("audit --lab not.ebnf --format json"));
    assert_eq!(
        summaries(&audit["equivalent"]),
        ["`Truth`: `not` is treated as optional"]
    );
}
