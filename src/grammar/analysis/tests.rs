use parsegrade::Language;

use super::*;
use crate::grammar::{Grammar, read};

fn parser(text: &str) -> Parser {
    Parser::new(read(text).unwrap().grammar)
}

fn words(grammar: &Grammar, terminals: &[TerminalId]) -> Vec<String> {
    terminals
        .iter()
        .map(|&id| grammar.terminals[id].name().to_owned())
        .collect()
}

/// Each conflict as `rule on tokens: before • reading | reading`.
fn conflicts(text: &str) -> Vec<String> {
    let parser = parser(text);
    let grammar = parser.grammar();
    let show = |terminals: &[TerminalId]| words(grammar, terminals).join(" ");
    let line = |conflict: &Conflict| {
        let example = conflict.example.as_ref().unwrap();
        let readings: Vec<_> = example
            .readings
            .iter()
            .map(|it| show(&it.terminals))
            .collect();
        let (rule, on) = (
            &grammar.rules[conflict.rule].name,
            show(&conflict.on.terminals),
        );
        let end = if conflict.on.end { "END" } else { "" };
        format!(
            "{rule} on {on}{end}: {} • {}",
            show(&example.before.terminals),
            readings.join(" | ")
        )
    };
    analyse(&parser).conflicts.iter().map(line).collect()
}

#[test]
fn the_sets_of_oberon0() {
    let parser = parser(Language::Oberon0.grammar());
    let (grammar, analysis) = (parser.grammar(), analyse(&parser));
    let after_expression = ", ) ] OF THEN DO ; END ELSE ELSIF UNTIL";
    let after_simple = format!("= # < <= > >= {after_expression}");
    let after_term = format!("+ - OR {after_simple}");
    let after_factor = format!("* DIV MOD & {after_term}");
    let operand = "( ~ integer ident";
    let statement = "ident IF WHILE REPEAT";
    for (name, nullable, first, follow) in [
        ("selector", true, ". [", &*format!(":= ( {after_factor}")),
        ("factor", false, operand, &after_factor),
        ("term", false, operand, &after_term),
        (
            "SimpleExpression",
            false,
            &format!("+ - {operand}"),
            &after_simple,
        ),
        (
            "expression",
            false,
            &format!("+ - {operand}"),
            after_expression,
        ),
        ("statement", true, statement, "; END ELSE ELSIF UNTIL"),
        (
            "StatementSequence",
            true,
            &format!("; {statement}"),
            "END ELSE ELSIF UNTIL",
        ),
        ("FieldList", true, "ident", "; END"),
        ("type", false, "ident ARRAY RECORD", ") ; END"),
        ("FPSection", false, "ident VAR", ") ;"),
        ("FormalParameters", false, "(", ";"),
        (
            "ProcedureBody",
            false,
            "END CONST TYPE VAR PROCEDURE BEGIN",
            ";",
        ),
        (
            "declarations",
            true,
            "CONST TYPE VAR PROCEDURE",
            "END BEGIN",
        ),
    ] {
        let sets = &analysis.sets[grammar.rules.iter().position(|it| it.name == name).unwrap()];
        assert_eq!(
            (sets.nullable, sets.follow.end),
            (nullable, false),
            "{name}"
        );
        for (found, expected) in [(&sets.first, first), (&sets.follow, follow)] {
            let mut found = words(grammar, &found.terminals);
            let mut expected: Vec<_> = expected.split(' ').collect();
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "{name}");
        }
    }
    assert_eq!(
        analysis.sets[0].follow,
        Lookahead {
            terminals: Vec::new(),
            end: true
        }
    );
}

#[test]
fn conflicts_come_with_examples() {
    let table: &[(&str, &[&str])] = &[
        (Language::MicroLang2.grammar(), &[]),
        (Language::Bal.grammar(), &[]),
        (
            Language::Oberon0.grammar(),
            &["statement on ident:  • ident := ident | ident"],
        ),
        (
            r#"S = "x" ( "a" "b" | "c" | "a" "d" ) ."#,
            &["S on a: x • a b | a d"],
        ),
        (
            r#"S = "x" L "," "y" . L = "a" { "," "a" } ."#,
            &["L on ,: x a • , a | "],
        ),
        (
            r#"S = "x" ( A | B ) . A = [ "a" ] . B = [ "b" ] ."#,
            &["S on END: x •  | "],
        ),
        (
            r#"S = "x" { [ "a" "b" ] } "y" ."#,
            &["S on y: x •  | ", "S on a: x • a b | "],
        ),
    ];
    for (text, expected) in table {
        assert_eq!(conflicts(text), *expected);
    }
}

#[test]
fn a_dangling_else_is_shown_within_two_ifs() {
    let text = r#"S = "if" "c" "then" S [ "else" S ] | "s" ."#;
    assert_eq!(
        conflicts(text),
        ["S on else: if c then if c then s • else s | "]
    );
    assert!(analyse(&parser(text)).conflicts[0].dangling_else);
}

#[test]
fn left_recursion_is_found_through_other_rules_and_empty_ones() {
    for (text, expected) in [
        (r#"E = E "+" "n" | "n" ."#, vec!["E: n + n"]),
        (
            r#"A = B "x" | "a" . B = C A "y" . C = [ "c" ] ."#,
            vec!["A B: a y x"],
        ),
        (r#"A = "a" A | "b" ."#, vec![]),
    ] {
        let parser = parser(text);
        let grammar = parser.grammar();
        let line = |found: &LeftRecursion| {
            let names: Vec<_> = found
                .cycle
                .iter()
                .map(|&id| &*grammar.rules[id].name)
                .collect();
            let example = words(grammar, &found.example.as_ref().unwrap().terminals);
            format!("{}: {}", names.join(" "), example.join(" "))
        };
        assert_eq!(
            analyse(&parser)
                .left_recursions
                .iter()
                .map(line)
                .collect::<Vec<_>>(),
            expected
        );
    }
}

#[test]
fn an_exponentially_long_example_is_cut() {
    let doubling: String = (0..100)
        .map(|n| format!("R{n} = R{0} R{0} .\n", n + 1))
        .collect();
    let parser = parser(&format!(
        "S = R0 \"a\" | R0 \"b\" .\n{doubling}R100 = \"x\" ."
    ));
    let example = analyse(&parser).conflicts.remove(0).example.unwrap();
    assert!(
        example
            .readings
            .iter()
            .all(|reading| reading.cut && reading.terminals.len() == 24)
    );
}
