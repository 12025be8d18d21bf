//! What the fuzz targets check. `README.md` says how to run them.
//!
//! The grammar reader and the tree readers belong to the binary, so their sources are included.

#![allow(dead_code, unused_imports, reason = "the binary uses more of these modules than we do")]

#[path = "../src/grammar/mod.rs"]
mod grammar;
#[path = "../src/syntax.rs"]
mod syntax;
#[path = "../src/case/mod.rs"]
mod case;
#[path = "../src/text.rs"]
mod text;

#[path = "../src/generate"]
mod generate {
    mod dice;
    mod lexicon;
    pub use lexicon::distinctive;
}

#[path = "../src/answer"]
mod answer {
    pub mod exact;
    pub mod grouping;
}

#[path = "../src/lab"]
mod lab {
    mod grouping;
    pub use grouping::*;
}

pub mod grammar_files;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use parsegrade::Language;

use grammar::Parser;
use syntax::Unparsed;

static PARSERS: LazyLock<BTreeMap<Language, Parser>> = LazyLock::new(|| {
    let parser =
        |language: Language| Parser::new(grammar::read(language.grammar()).unwrap().grammar);
    Language::ALL.iter().map(|&language| (language, parser(language))).collect()
});

/// A reference parser ends, and agrees with its grammar on the verdict and the first error.
pub fn reference(language: Language, source: &str) {
    let parse = language.parse(source);
    assert!(parse.errors.is_sorted_by(|a, b| a.span.start < b.span.start));
    if let Some(tree) = &parse.tree {
        assert!(tree.to_string().starts_with('('));
    }
    let first = parse.errors.first();
    match PARSERS[&language].check(source) {
        Ok(()) => assert_eq!(first, None),
        Err(Unparsed::Past(..)) => {}
        Err(_) if first.is_none() => assert!(parse.limit.is_some()),
        Err(Unparsed::Invalid(error)) => {
            let expected = error.expected.len() + usize::from(error.end_expected);
            assert_eq!(
                first.map(|ours| (&ours.span, ours.expected.len())),
                Some((&error.span, expected))
            );
        }
    }
}

/// The grammar reader ends, and what it gives can be put into words or parsed with.
pub fn grammar(text: &str) {
    match grammar::read(text) {
        Ok(reading) => {
            assert!(reading.notes.iter().all(|note| !note.to_string().is_empty()));
            let _ = Parser::new(reading.grammar).parse(text);
        }
        Err(problems) => {
            assert!(!problems.is_empty());
            assert!(problems.iter().all(|problem| !problem.to_string().is_empty()));
        }
    }
}

/// The tree readers end on any output. In `text`, the digits stand for a case's operands.
pub fn trees(text: &str) {
    static PROBES: LazyLock<[(String, case::ExpectedGrouping); 4]> = LazyLock::new(|| {
        [
            (Language::Simple, "r = a - b * c >= d"),
            (Language::Simple, "if a then if b then c = d else e = f"),
            (Language::Pascal, "program p; var a, b, c: t; begin r := -a * (b + c) end."),
            (Language::Bal, "SUB s\nPRINT NOT a = f(b) ^ -c\nEND SUB\n"),
        ]
        .map(|(language, source)| lab::plant(&PARSERS[&language], source).ok().unwrap())
    });
    for (source, probe) in &*PROBES {
        let names: Vec<_> = probe.operands.iter().chain(&probe.target).collect();
        let mut output = String::new();
        for c in text.chars() {
            match c.to_digit(10).and_then(|digit| names.get(digit as usize)) {
                Some(name) => output += &name.word,
                None => output.push(c),
            }
        }
        answer::grouping::read(&[&output], probe, source);
    }
    for expected in ["(program (= r (- a 'b c')))", "a"] {
        answer::exact::read(&[text], expected);
    }
}
