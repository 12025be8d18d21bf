use super::*;
use crate::grammar::{Terminal, read};

const MICROLANG: &str = include_str!("../../../reference/microlang2/grammar.ebnf");
const PASCAL: &str = include_str!("../../../reference/pascal/grammar.ebnf");
const TEXTBOOK: &str = r#"
    E = T Es .
    Es = [ ( "+" | "-" ) T Es ] .
    T = T "*" F | F .
    F = ident | "-" F | "(" E ")" .
    ident = /[a-z]+/ ."#;

fn parser(text: &str) -> Parser {
    Parser::new(read(text).unwrap().grammar)
}

fn spelled(parser: &Parser, witness: &Witness) -> String {
    let word = |&id: &usize| match &parser.grammar().terminals[id] {
        Terminal::Literal(text) => text.as_str(),
        Terminal::Pattern { name, .. } => match name.as_str() {
            "ident" => "x",
            "float" | "real" => "1.5",
            "string" => "'s'",
            _ => "1",
        },
    };
    witness
        .terminals
        .iter()
        .map(word)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_inputs_found_make_a_suite_that_only_equivalent_variants_survive() {
    for (text, equivalent) in [(MICROLANG, 1), (TEXTBOOK, 2), (PASCAL, 2)] {
        let parser = parser(text);
        let faults = Faults::new(&parser);
        let basic = faults.basic();
        let all = faults.survivors(&basic, &[]);
        assert_eq!(all.len(), basic.len());
        assert_eq!(
            all.iter().filter(|it| it.witnesses.is_empty()).count(),
            equivalent
        );
        let suite: Vec<_> = (all.iter().filter_map(|survivor| survivor.witnesses.first()))
            .map(|witness| {
                let source = spelled(&parser, witness);
                assert_eq!(parser.check(&source).is_ok(), witness.valid, "{source}");
                ScannedCase::new(&parser, &source, Precision::Anywhere, true)
            })
            .collect();
        let left = faults.survivors(&basic, &suite);
        assert!(
            left.iter().all(|survivor| survivor.witnesses.is_empty()),
            "{left:?}"
        );
        assert_eq!(left.len(), equivalent, "{left:?}");
    }
}

#[test]
fn a_misplaced_error_is_caught_only_as_exactly_as_the_lab_asks() {
    let parser = parser(MICROLANG);
    let source = "program\nif a < b x := 1\nelse";
    for (precision, caught) in [
        (Precision::Anywhere, [false, false, false, false]),
        (Precision::Line, [true, false, false, true]),
        (Precision::Column, [true, false, true, true]),
    ] {
        let scanned = ScannedCase::new(&parser, source, precision, false);
        assert_eq!(scanned.error, Some(5));
        assert_eq!(
            [0, 4, 6, 8].map(|at| scanned.catches(&Reaction::Rejects(at))),
            caught
        );
    }
}

#[test]
fn a_wrong_table_groups_as_a_parser_with_that_fault_would() {
    let parser = parser(PASCAL);
    let faults = Faults::new(&parser);
    let (sum, sign, term) = (1, 2, 3);
    for (wrong, expected) in [
        (Regrouping::Flipped(sum), "[a - [[b * c] - d]]"),
        (
            Regrouping::Merged {
                loose: sum,
                tight: term,
            },
            "[[[a - b] * c] - d]",
        ),
        (
            Regrouping::Swapped {
                loose: sum,
                tight: term,
            },
            "[[a - b] * [c - d]]",
        ),
        (
            Regrouping::Greedy {
                loose: sum,
                tight: term,
            },
            "[a - [b * [c - d]]]",
        ),
        (
            Regrouping::Swapped {
                loose: sign,
                tight: term,
            },
            "[[- a] * ( [b - c] )]",
        ),
    ] {
        let source = format!(
            "program p ; begin x := {} end .",
            expected.replace(['[', ']'], "")
        );
        let scanned = ScannedCase::new(&parser, &source, Precision::Line, true);
        let Reaction::Groups(groups) = faults.variant(&Fault::Regrouped(wrong)).react(&scanned)
        else {
            panic!("{wrong:?} changes nothing");
        };
        let mut words: Vec<_> = source.split(' ').map(str::to_owned).collect();
        for group in groups {
            words[group.tokens.start].insert(0, '[');
            words[group.tokens.end - 1].push(']');
        }
        assert_eq!(words[6..words.len() - 2].join(" "), expected);
    }
}
