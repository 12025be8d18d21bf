//! Generated valid cases, held against real compilers and the rules beyond a grammar.

use std::fs;
use std::path::Path;
use std::process::Command;

use predicates::str::contains;
use regex::Regex;
use serde::Deserialize;

use crate::support::{Scratch, installed, project};

/// Its declaration is a statement like any other, and no keyword is one that we know.
const BOXES: &str = r#"unit = "box" name "{" step { step } "}" .
step = "hold" name ";" | "emit" name ";" | name "=" sum ";" | "if" sum "{" step "}" .
sum = atom { "+" atom } .
atom = name | number .
name = /[a-z]+/ .
number = /[0-9]+/ .
"#;

#[derive(Deserialize)]
struct Suite {
    case: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    id: String,
    expect: String,
    source: String,
}

fn valid_cases(folder: &Path) -> Vec<Case> {
    let files = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let suites = files.map(|it| toml::from_str::<Suite>(&fs::read_to_string(it).unwrap()).unwrap());
    let mut cases: Vec<Case> = suites.flat_map(|it| it.case).collect();
    cases.retain(|it| it.expect == "accept");
    cases.sort_by(|a, b| a.id.cmp(&b.id));
    assert!(cases.len() > 30);
    cases
}

fn generated(scratch: &Scratch, lab: &str) -> Vec<Case> {
    scratch
        .run(&format!("generate --lab {lab} --out cases"))
        .assert()
        .success();
    valid_cases(&scratch.path("cases"))
}

fn of_fixture(scratch: &Scratch, grammar: &str) -> Vec<Case> {
    let text = fs::read(project(&format!("tests/fixtures/front-ends/{grammar}"))).unwrap();
    generated(scratch.write(grammar, text), grammar)
}

fn assert_nearly_all(cases: &[Case], holds: impl Fn(&str) -> bool) {
    let refused: Vec<_> = cases
        .iter()
        .filter(|it| !holds(&it.source))
        .map(|it| &it.id)
        .collect();
    assert!(
        refused.len() * 20 <= cases.len(),
        "of {}: {refused:?}",
        cases.len()
    );
}

/// Every fifth case is compiled, which keeps the test short.
fn assert_compiles(grammar: &str, file: &str, compiler: &[&str]) {
    if !installed(&compiler[..1]) {
        return;
    }
    let scratch = Scratch::new();
    let cases: Vec<Case> = of_fixture(&scratch, grammar)
        .into_iter()
        .step_by(5)
        .collect();
    assert_nearly_all(&cases, |source| {
        let mut command = Command::new(compiler[0]);
        command
            .current_dir(scratch.write(file, source).path(""))
            .args(&compiler[1..])
            .arg(file);
        command.output().unwrap().status.success()
    });
}

#[test]
fn gcc_accepts_the_valid_cases_of_c_subsets() {
    let gcc = ["gcc", "-fsyntax-only", "-Werror=implicit"];
    for grammar in [
        "c-minus.bnf",
        "c-declarators.ebnf",
        "mini-c.ebnf",
        "c-yacc.y",
    ] {
        assert_compiles(grammar, "case.c", &gcc);
    }
}

#[test]
fn fpc_accepts_the_valid_cases_of_pascal_subsets_whatever_their_rules_are_called() {
    for grammar in ["pascal-nameless.ebnf", "pascal-spanish.bnf"] {
        assert_compiles(grammar, "unit1.pas", &["fpc", "-s", "-Cn"]);
    }
}

#[test]
fn return_this_and_super_stand_only_where_they_may() {
    let cases = of_fixture(&Scratch::new(), "classes.ebnf");
    let table = [
        (r"\breturn\b", r"(?s)\b(fun|class) .*\breturn\b"),
        (r"\bthis\b", r"(?s)\bclass .*\bthis\b"),
        (r"\bsuper\b", r"(?s)\bclass \w+ < .*\bsuper\b"),
    ];
    for (word, place) in table {
        let [word, place] = [word, place].map(|it| Regex::new(it).unwrap());
        let uses = || cases.iter().filter(|it| word.is_match(&it.source));
        let strays = uses().filter(|it| !place.is_match(&it.source)).count();
        assert!(strays * 5 < uses().count(), "{word}: {strays}");
    }
}

#[test]
fn the_shipped_suites_have_no_senseless_forms() {
    let oberon = valid_cases(&project("suites/oberon0/generated"));
    let senseless = Regex::new(r"ARRAY -|\[-|[-+*] ~|WHILE [^>]*DO").unwrap();
    for case in oberon {
        assert!(!senseless.is_match(&case.source), "{}", case.id);
    }
    let bal = valid_cases(&project("suites/bal/generated"));
    assert_nearly_all(&bal, |source| {
        introduces_each_name(source, "LET DIM SUB , (")
    });
}

/// Whether every name in small letters comes first after one of these words.
fn introduces_each_name(source: &str, introducers: &str) -> bool {
    let tokens = Regex::new(r#""[^"]*"|'.*|\w+|\S"#).unwrap();
    let words: Vec<&str> = tokens.find_iter(source).map(|it| it.as_str()).collect();
    let is_name = |word: &str| {
        word.starts_with(char::is_lowercase) && !BOXES.contains(&format!("\"{word}\""))
    };
    let is_new = |&at: &usize| is_name(words[at]) && !words[..at].contains(&words[at]);
    (1..words.len()).filter(is_new).all(|at| {
        introducers.split(' ').any(|it| it == words[at - 1]) || words.get(at + 1) == Some(&"(")
    })
}

#[test]
fn samples_or_the_lab_say_what_declares_a_name() {
    let table = [
        "samples = \"sample.txt\"",
        "[generate]\ndeclare = \"hold {name};\"",
        "[generate]\nframe = \"box it { hold left; hold right; {hole} }\"\nnames = [\"left\", \"right\"]",
    ];
    for keys in table {
        let scratch = Scratch::new();
        scratch
            .write("g.ebnf", BOXES)
            .write("sample.txt", "box one { hold n; n = 1; emit n; }\n")
            .write("lab.toml", format!("grammar = \"g.ebnf\"\n{keys}\n"));
        let cases = generated(&scratch, "lab.toml");
        assert_nearly_all(&cases, |source| introduces_each_name(source, "box hold"));
        let is_framed = cases.iter().any(|it| it.source.contains("left = right"));
        assert_eq!(is_framed, keys.contains("frame"), "{keys}");
    }
}

#[test]
fn a_wrong_frame_or_declaration_is_named() {
    let table = [
        ("frame = \"box it { }\"", "`frame` needs `{hole}` in it"),
        ("frame = \"{hole} {hole}\"", "`frame` needs `{hole}` in it"),
        ("declare = \"hold x;\"", "`declare` needs `{name}` in it"),
        ("names = [\"left\"]", "no `frame` declares `left`"),
        (
            "frame = \"box { {hole} }\"",
            "can hold the lab's `[generate] frame`",
        ),
        (
            "declare = \"hold hold {name} ?\"",
            "can hold the lab's `[generate] declare`",
        ),
    ];
    for (key, message) in table {
        let scratch = Scratch::new();
        let lab = format!("grammar = \"g.ebnf\"\n[generate]\n{key}\n");
        scratch.write("g.ebnf", BOXES).write("lab.toml", lab);
        scratch
            .run("generate --lab lab.toml --out cases")
            .assert()
            .code(2)
            .stderr(contains(message));
    }
}
