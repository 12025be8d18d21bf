//! `parse`: the default protocol, the listing, the token table and the trace.

use insta::assert_snapshot;
use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use crate::support::{Scratch, json_of};

const FAULTY_PASCAL: &str = "\
program stock;
const limit = 100
var held sold: integer;
begin
\twhle held < limit do
\t\theld := (held + 1;
  if held > sold sold := 'all
end.
";

const LISTS: &str = r#"
List = "list" Item { "," Item } "done" .
Item = name | number | List .
name = /[a-z]+/ .
number = /[0-9]+/ .
"#;

fn printed(source: &str, arguments: &str, code: i32) -> String {
    let scratch = Scratch::new();
    scratch.write("source", source).write("lists.ebnf", LISTS);
    let assert = scratch
        .run(&format!("parse source {arguments}"))
        .assert()
        .code(code)
        .stderr("");
    String::from_utf8(assert.get_output().stdout.clone()).unwrap()
}

#[test]
fn a_valid_source_prints_only_its_tree() {
    let tree = printed("program x := 1 + 2 * y end\n", "--lab microlang2", 0);
    assert_eq!(tree, "(program (:= x (+ 1 (* 2 y))))\n");
}

#[test]
fn errors() {
    assert_snapshot!(printed(FAULTY_PASCAL, "--lab pascal", 1));
}

#[test]
fn listing_with_the_courses_numbers() {
    assert_snapshot!(printed(FAULTY_PASCAL, "--lab pascal --listing", 1));
}

#[test]
fn listing_with_an_error_past_the_last_line() {
    assert_snapshot!(printed(
        "SUB Main\r\n  PRNT 1\r\n  LET x =\r\n",
        "--lab bal --listing",
        1
    ));
}

#[test]
fn token_table() {
    let source = "program Sum;\nbegin sum := 2.5 + x * 2.5 + 'a b' end.\n";
    assert_snapshot!(printed(source, "--lab pascal --tokens", 0));
}

#[test]
fn trace_through_an_error() {
    assert_snapshot!(printed(
        "MODULE m;\nBEGIN x := ? 1\nEND m.\n",
        "--lab oberon0 --trace",
        1
    ));
}

#[test]
fn a_grammar_serves_every_view() {
    let views = ["", "--tokens", "--trace", "--listing"];
    let valid = views.map(|view| {
        printed(
            "list a,\n 7, a done\n",
            &format!("--lab lists.ebnf {view}"),
            0,
        )
    });
    assert_snapshot!(
        valid.join("\n") + "\n" + &printed("list a, lits b done", "--lab lists.ebnf", 1)
    );
}

#[test]
fn json_has_the_documented_fields() {
    let scratch = Scratch::new();
    scratch
        .write("lab.toml", "language = \"simple\"\n")
        .write("good", "x = 1")
        .write("bad", "ціна 1");
    let result = |arguments| json_of(&mut scratch.run(&format!("parse --format json {arguments}")));
    assert_eq!(
        result("good"),
        json!({"valid": true, "tree": "(program (= x 1))", "errors": []})
    );
    let error = json!({
        "line": 1, "column": 6, "found": "1", "expected": ["(", "=", "+=", "-=", "*=", "/="],
        "message": "expected `(`, `=`, `+=`, `-=`, `*=` or `/=`, found `1`"
    });
    assert_eq!(
        result("bad"),
        json!({"valid": false, "tree": null, "errors": [error]})
    );
    let last = json!({"line": 1, "column": 5, "lexeme": "1", "token": "int", "index": 1});
    assert_eq!(result("good --tokens")["tokens"][2], last);
    assert_eq!(
        result("bad --trace")["trace"][3],
        json!({"depth": 3, "enter": "Assign"})
    );
}

#[test]
fn a_source_reads_the_same_in_any_form_of_unicode() {
    let (scratch, source) = (
        Scratch::new(),
        "SUB Main\r\nPRINT \"Привет, мир и добрый день\"\r\nEND SUB\r\n",
    );
    let utf16: Vec<u8> = format!("\u{feff}{source}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [format!("\u{feff}{source}").into_bytes(), utf16] {
        let mut command = scratch
            .write("моя лаба.bas", bytes)
            .run("parse --lab bal 'моя лаба.bas'");
        command
            .assert()
            .success()
            .stdout(contains("(print \"Привет, мир и добрый день\")"));
    }
    scratch.write("old.bas", encoding_rs::WINDOWS_1251.encode(source).0);
    let refusal = contains("old.bas:2:8")
        .and(contains("windows-1251"))
        .and(contains("UTF-8"));
    scratch
        .run("parse --lab bal old.bas")
        .assert()
        .code(2)
        .stderr(refusal);
}

#[test]
fn a_source_past_a_limit_is_refused_by_name() {
    let scratch = Scratch::new();
    let nested = |depth| format!("x = {}1{}", "(".repeat(depth), ")".repeat(depth));
    scratch
        .write("deepest", nested(1000))
        .write("deeper", nested(1001));
    scratch.run("parse --lab simple deepest").assert().success();
    let refusal = contains("deeper:1:1005").and(contains("limit of 1000 levels"));
    scratch
        .run("parse --lab simple deeper")
        .assert()
        .code(2)
        .stdout("")
        .stderr(refusal);

    scratch.write("large", " ".repeat((16 << 20) + 1));
    scratch
        .run("parse --lab simple large")
        .assert()
        .code(2)
        .stderr(contains("limit of 16 MiB"));

    scratch.write(
        "faulty",
        format!("SUB s\n{}END SUB\n", "PRINT\n".repeat(500)),
    );
    let assert = scratch.run("parse --lab bal faulty").assert().code(1);
    assert
        .stdout(contains("error:").count(100))
        .stderr(contains("limit of 100 errors"));
}

#[test]
fn a_source_cannot_drive_the_terminal_or_a_ci_log() {
    let source = "::error::x \u{1b}[2J ##[group] \"\n::stop\"\n";
    for view in ["", "--listing", "--tokens", "--trace"] {
        let text = printed(source, &format!("--lab bal {view}"), 1);
        assert!(
            text.contains('␛') && !text.contains('\u{1b}') && !text.contains("##["),
            "{text}"
        );
        assert!(
            !text.lines().any(|line| line.trim_start().starts_with("::")),
            "{text}"
        );
    }
}
