//! Verdicts and groupings against the parsers that Bison, ANTLR and Lark build from the same files.

use std::fs;
use std::process::Command;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use regex::Regex;

use crate::support::{Scratch, installed, json_of, project, requires};

const INFIXES: [&str; 9] = ["or", "and", "<", "==", "+", "-", "*", "/", "^"];
const KEYWORDS: [&str; 6] = ["let", "show", "if", "then", "else", "="];
const RANDOM_EXPRESSIONS: usize = 80;

#[test]
fn bison_agrees() {
    if installed(&["bison", "flex", "cc"]) {
        let build = "bison -Werror -d tally.y && flex tally.l && cc -o tally tally.tab.c lex.yy.c";
        compare("bison", "tally.y", &format!("{build} && ./tally"));
    }
}

#[test]
fn antlr_agrees() {
    if installed(&["antlr4", "javac", "java"]) {
        let path = "-cp /usr/share/java/antlr4-runtime.jar:.";
        let build = format!("antlr4 TallyLexer.g4 TallyParser.g4 && javac {path} *.java");
        compare(
            "antlr",
            "TallyParser.g4",
            &format!("{build} && java {path} Driver"),
        );
    }
}

#[test]
fn lark_agrees() {
    let import = Command::new("python3").args(["-c", "import lark"]).output();
    if requires("lark", import.is_ok_and(|it| it.status.success())) {
        compare("lark", "tally.lark", "python3 driver.py");
    }
}

/// `command` builds the tool's parser, and runs it on the files that follow.
fn compare(tool: &str, grammar: &str, command: &str) {
    let scratch = Scratch::new();
    for entry in fs::read_dir(project("tests/fixtures/grammars").join(tool)).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), scratch.path("").join(entry.file_name())).unwrap();
    }
    let reading = json_of(&mut scratch.run(&format!("grammar --lab {grammar} --format json")));
    assert_eq!(reading["warnings"], serde_json::json!([]));
    let mut sources = generated(&scratch, grammar);
    assert!(sources.iter().filter(|it| it.0 == "precedence").count() > 40);
    sources.extend(expressions().map(|source| ("random".to_owned(), source)));
    for (index, (_, source)) in sources.iter().enumerate() {
        scratch.write(&format!("sources/{index:04}"), source);
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{command} sources/*")]);
    let output = shell.current_dir(scratch.path("")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let answers = String::from_utf8(output.stdout).unwrap();
    assert_eq!(answers.lines().count(), sources.len());
    for (index, ((category, source), theirs)) in sources.iter().zip(answers.lines()).enumerate() {
        let is_about_trees = ["precedence", "associativity", "random"].contains(&&**category);
        if !is_about_trees {
            assert_eq!(theirs.ends_with("accept"), category == "accept", "{source}");
            continue;
        }
        let arguments = format!("parse --lab {grammar} --format json sources/{index:04}");
        match json_of(&mut scratch.run(&arguments))["tree"].as_str() {
            Some(tree) => assert_eq!(postfix(tree) + "accept", theirs, "{source}"),
            None => assert!(theirs.ends_with("reject"), "{source}"),
        }
    }
}

/// Each case's source, after its category if that is about grouping, or else its verdict.
fn generated(scratch: &Scratch, grammar: &str) -> Vec<(String, String)> {
    let arguments = format!("generate --lab {grammar} --out cases");
    scratch.run(&arguments).assert().success();
    let mut sources = Vec::new();
    for entry in fs::read_dir(scratch.path("cases")).unwrap() {
        let suite: toml::Table = fs::read_to_string(entry.unwrap().path())
            .unwrap()
            .parse()
            .unwrap();
        let category = suite["category"].as_str().unwrap();
        for case in suite["case"].as_array().unwrap() {
            let kind = match (category, case["expect"].as_str().unwrap()) {
                ("precedence" | "associativity", "accept") => category,
                (_, verdict) => verdict,
            };
            sources.push((kind.to_owned(), case["source"].as_str().unwrap().to_owned()));
        }
    }
    sources
}

/// Longer rows of operators than the generator writes, with loose prefixes among them.
fn expressions() -> impl Iterator<Item = String> {
    let mut dice = ChaCha8Rng::seed_from_u64(1);
    let mut pick = move |all: &[&'static str]| all[dice.next_u32() as usize % all.len()];
    (0..RANDOM_EXPRESSIONS).map(move |_| {
        let mut words = vec!["show"];
        for _ in 0..4 {
            let prefix = pick(&["", "", "", "-", "not", "- not"]);
            words.extend([prefix, "a", pick(&["", "", "", "!"]), pick(&INFIXES)]);
        }
        words.pop();
        words.join(" ") + ";\n"
    })
}

/// A tree as the drivers print one: `x` for a value, and an operator with its number of operands.
fn postfix(tree: &str) -> String {
    // A rule's name may hold brackets, as `e(+,-)` does.
    let pieces = Regex::new(r"\((\w+\(\S*\)|[^\s()]+)|\)|[^\s()]+").unwrap();
    let (mut open, mut words) = (Vec::<(&str, usize)>::new(), String::new());
    for piece in pieces.find_iter(tree).map(|it| it.as_str()) {
        if piece == ")" {
            let (head, operands) = open.pop().unwrap();
            if INFIXES.contains(&head) || ["not", "!"].contains(&head) {
                words += &format!("{}{operands} ", head.replace('/', "*"));
            }
            continue;
        }
        open.last_mut().into_iter().for_each(|list| list.1 += 1);
        match piece.strip_prefix('(') {
            Some(head) => open.push((head, 0)),
            None if KEYWORDS.contains(&&*piece.to_lowercase()) => {}
            None => words += "x ",
        }
    }
    words
}
