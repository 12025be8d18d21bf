//! The `grammar` command, in each of its formats.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use crate::support::{Scratch, json_of};

const AMBIGUOUS: &str = "<sum> ::= <sum> '+' <sum> | '(' <sum> ')' | number\n";

#[test]
fn text_shows_sets_precedence_and_the_dangling_else() {
    Scratch::new()
        .run("grammar --lab pascal")
        .assert()
        .success()
        .stdout(
            contains("It is not LL(1): 2 conflicts.")
                .and(contains(
                    "  Type = [ \"^\" ] ident .\n      FIRST   ident ^\n      FOLLOW  ;\n",
                ))
                .and(contains("groups left     * / div mod and"))
                .and(contains("example: if integer then if integer then • else")),
        );
}

#[test]
fn json_has_the_precedence_table() {
    let found = json_of(&mut Scratch::new().run("grammar --lab bal --format json"));
    let levels = found["precedence"].as_array().unwrap().iter();
    let row =
        |level: &serde_json::Value| json!([level["level"], level["rule"], level["associativity"]]);
    let expected = json!([
        [1, "Expression", "left"],
        [2, "Conjunction", "left"],
        [3, "Equality", "none"],
        [4, "Comparison", "none"],
        [5, "Addition", "left"],
        [6, "Multiplication", "left"],
        [7, "Power", "right"],
    ]);
    assert_eq!(json!(levels.take(7).map(row).collect::<Vec<_>>()), expected);
    assert_eq!(found["ll1"], true);
}

#[test]
fn ambiguity_left_recursion_and_guesses_are_told() {
    let scratch = Scratch::new();
    scratch
        .write("sum.ebnf", AMBIGUOUS)
        .run("grammar --lab sum.ebnf")
        .assert()
        .success()
        .stdout(
            contains("How the grammar was read")
                .and(contains("more than one grouping of `+`"))
                .and(contains(
                    "`sum` can start with itself.\n    example: number + number",
                )),
        );
    let graph = scratch
        .run("grammar --lab sum.ebnf --format dot")
        .assert()
        .success();
    graph.stdout(contains("  \"sum\" -> \"sum\" [color=red];\n"));
}

#[test]
fn the_handout_has_a_diagram_for_each_rule_and_keeps_markup_as_text() {
    let scratch = Scratch::new();
    scratch.write(
        "tags.ebnf",
        r#"Page = "<script>" Text | "<script>" . Text = "</svg>" ."#,
    );
    let output = scratch
        .run("grammar --lab tags.ebnf --format html")
        .output()
        .unwrap();
    let page = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        (page.matches("<svg").count(), page.matches("</svg>").count()),
        (2, 2)
    );
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script"));
}

#[test]
fn two_thousand_rules_in_one_cycle_are_analysed() {
    let rule = |n: usize| format!("R{n} = R{} \"t{n}\" | \"x\" .\n", (n + 1) % 2000);
    let scratch = Scratch::new();
    scratch.write("big.ebnf", (0..2000).map(rule).collect::<String>());
    let found = json_of(&mut scratch.run("grammar --lab big.ebnf --format json"));
    assert_eq!(
        found["left_recursion"][0]["rules"]
            .as_array()
            .unwrap()
            .len(),
        2000
    );
    assert_eq!(found["conflicts"].as_array().unwrap().len(), 2000);
    assert_eq!(found["rules"][1999]["follow"], json!(["t1998"]));
}
