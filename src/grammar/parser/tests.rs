use proptest::prelude::*;

use super::*;
use crate::grammar::{Expr, Rule, Terminal, read};
use crate::text::Position;

const TOKENS: &str = "\nid = /[a-z]+/ .\n";
const PASCAL: &str = include_str!("../../../reference/pascal/grammar.ebnf");
const BAL: &str = include_str!("../../../reference/bal/grammar.ebnf");
const OBERON: &str = include_str!("../../../reference/oberon0/grammar.ebnf");

fn parser(text: &str) -> Parser {
    Parser::new(read(text).unwrap().grammar)
}

fn small(rules: &str) -> Parser {
    parser(&format!("{}{TOKENS}", rules.replace(" . ", " .\n")))
}

/// The source with every group in square brackets.
fn grouped(parser: &Parser, source: &str) -> String {
    let parsed = parser.parse(source).unwrap();
    let mut words: Vec<_> = parsed
        .tokens
        .iter()
        .map(|t| source[t.span.clone()].to_owned())
        .collect();
    for group in &parsed.groups {
        words[group.tokens.start].insert(0, '[');
        words[group.tokens.end - 1].push(']');
    }
    if parsed.ambiguous {
        "ambiguous".to_owned()
    } else {
        words.join(" ")
    }
}

#[test]
fn operators_group_however_the_grammar_spells_them() {
    let (left, right) = ("[[a - b] - c]", "[a - [b - c]]");
    for (rules, expected) in [
        (r#"E = id { "-" id } ."#, left),
        (r#"E = E "-" T | T . T = id ."#, left),
        (r#"E = T "-" E | T . T = id ."#, right),
        (r#"E = T [ "-" E ] . T = id ."#, right),
        (r#"E = T { Op T } . Op = "+" | "-" . T = id ."#, left),
        (r#"E = T { "+" T | "-" T } . T = id ."#, left),
        (r#"E = T R . R = [ "-" T R ] . T = id ."#, left),
        (r#"E = T R . R = [ "-" E ] . T = id ."#, right),
        (r#"E = T R . R = { P } . P = "-" T . T = id ."#, left),
        (r#"E = D | T . D = E "-" T . T = id ."#, left),
        (
            r#"E = T { "-" T } . T = id | V . V = id [ "(" E ")" ] ."#,
            left,
        ),
        (r#"E = E "-" E | id ."#, "ambiguous"),
        (r#"E = [ "-" ] T { "-" T } . T = id ."#, "[[[- a] - b] - c]"),
        (
            r#"E = S T { "-" T } . S = [ "+" | "-" ] . T = id ."#,
            "[[- a] - b]",
        ),
        (
            r#"E = U { "*" U } . U = { "-" } P . P = id { "!" } ."#,
            "[[- [- [[a !] !]]] * b]",
        ),
        (
            r#"S = "if" E R E "then" id . R = "<" | ">" . E = id ."#,
            "if [a < b] then c",
        ),
        (
            r#"S = "for" E "to" E { "," E } . E = id { "+" id } ."#,
            "for a to [b + c] , d",
        ),
        (
            r#"S = "print" E | V ":=" E . E = V { "+" V } . V = id ."#,
            "a := [b + c]",
        ),
        (
            r#"S = "print" E | V ":=" E . E = V { "+" V } . V = id ."#,
            "print a",
        ),
        (
            r#"C = E [ "?" C ":" C ] . E = id { "+" id } ."#,
            "a ? b : [c + d]",
        ),
    ] {
        let source = expected.replace("ambiguous", left).replace(['[', ']'], "");
        assert_eq!(grouped(&small(rules), &source), expected, "{rules}");
    }
}

#[test]
fn an_else_belongs_to_the_nearest_if() {
    for rules in [
        r#"S = "if" id "then" S [ "else" S ] | id ."#,
        r#"S = "if" id "then" S | "if" id "then" S "else" S | id ."#,
        r#"S = "if" id "then" S E | id . E = [ "else" S ] ."#,
        r#"S = A | B | id . A = "if" id "then" S . B = "if" id "then" S "else" S ."#,
        r#"S = M | U . M = "if" id "then" M "else" M | id . U = "if" id "then" S | "if" id "then" M "else" U ."#,
    ] {
        for word in ["else", "otherwise"]
            .into_iter()
            .take(if rules.contains('M') { 1 } else { 2 })
        {
            let expected = format!("if a then [if b then c {word} d]");
            let parser = small(&rules.replace("else", word));
            assert_eq!(
                grouped(&parser, &expected.replace(['[', ']'], "")),
                expected,
                "{rules}"
            );
        }
    }
}

#[test]
fn the_precedence_table_is_loosest_first() {
    let table = |text: &str| -> Vec<String> {
        let grammar = read(text).unwrap().grammar;
        let row = |level: &Level| {
            let (name, tighter) = (&grammar.rules[level.rule].name, level.tighter.len());
            let (kind, associativity) = (level.kind, level.associativity);
            format!(
                "{name} {kind:?} {associativity:?} {} {tighter}",
                level.terminals.len()
            )
        };
        operators(&grammar).iter().map(row).collect()
    };
    assert_eq!(
        table(PASCAL),
        [
            "Expression Infix None 6 5",
            "SimpleExpression Infix Left 3 4",
            "SimpleExpression Prefix None 2 3",
            "Term Infix Left 5 2",
            "Factor Prefix Right 1 1",
            "Variable Postfix None 1 0",
        ]
    );
    assert_eq!(
        table(BAL)[6..],
        ["Power Infix Right 1 1", "Unary Prefix Right 3 0"]
    );
    assert_eq!(table(OBERON).len(), 5);
}

#[test]
fn trees_have_operators_at_their_heads() {
    let (parser, source) = (parser(PASCAL), "program p; begin x := -(a + b) * c end.");
    assert_eq!(
        parser.parse(source).unwrap().tree(parser.grammar(), source),
        "(Program program p (CompoundStatement begin (Assignment x := (- (* (+ a b) c))) end) .)"
    );
}

#[test]
fn errors_say_where_and_what() {
    let (pascal, oberon, bal) = (parser(PASCAL), parser(OBERON), parser(BAL));
    for (parser, source, at, found, expected) in [
        (&pascal, "PROGRAM p  ", 9..9, Found::End, ";"),
        (
            &pascal,
            "program p; { x",
            11..12,
            Found::UnclosedComment("{".into()),
            "begin const type var",
        ),
        (
            &pascal,
            "program 'p",
            8..9,
            Found::UnclosedString("'".into()),
            "ident",
        ),
        (
            &pascal,
            "program я",
            8..10,
            Found::Illegal("я".into()),
            "ident",
        ),
        (
            &oberon,
            "MODULE (* (* *) m",
            7..9,
            Found::UnclosedComment("(*".into()),
            "ident",
        ),
        (&bal, "SUB fя1 ' x", 8..8, Found::End, "( newline"),
    ] {
        let error = parser.check(source).unwrap_err().error().unwrap();
        let mut names: Vec<_> = error.expected.iter().map(|it| it.name()).collect();
        names.sort_unstable();
        assert_eq!(
            (error.span, error.found, names.join(" ").as_str()),
            (at, found, expected)
        );
    }
}

#[test]
fn a_pattern_takes_its_longest_match_unless_it_is_lazy() {
    let parser = parser("S = { n | s } .\nn = /[0-9]+|[0-9]+\\.[0-9]+/ .\ns = /<.*?>/ .");
    let spans: Vec<_> = parser
        .scan("1.5<é><b>")
        .into_iter()
        .map(|token| token.span)
        .collect();
    assert_eq!(spans, [0..3, 3..7, 7..10]);
}

#[test]
fn long_sources_are_parsed_and_hopeless_ones_refused() {
    let chain = format!("a{}", "-a".repeat(100_000));
    for rules in [
        r#"E = E "-" id | id ."#,
        r#"E = id [ "-" E ] ."#,
        r#"S = E | "(" E "-" ")" . E = id "-" E | id ."#,
    ] {
        let parser = small(rules);
        let parsed = parser.parse(&chain).unwrap();
        assert_eq!(
            parsed.tree(parser.grammar(), &chain).matches("(-").count(),
            100_000
        );
    }
    let found = |rules, source: &str| match small(rules).check(source) {
        Err(Unparsed::Past(limit, _)) => Some(limit),
        other => other.map(|()| None).unwrap(),
    };
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    let brackets = r#"E = id | "(" E ")" ."#;
    assert_eq!(found(brackets, &nested(MAX_DEPTH)), None);
    assert_eq!(found(brackets, &nested(2 * MAX_DEPTH)), Some(Limit::Depth));
    assert_eq!(
        found(brackets, &" ".repeat(MAX_SOURCE_BYTES + 1)),
        Some(Limit::Size)
    );
    assert_eq!(
        found(r#"E = E "-" E | id ."#, &chain),
        Some(Limit::Ambiguity)
    );
}

/// The ends of the matches of `expr` from `start`, as bits, given what each rule is known to match.
fn ends(expr: &Expr, start: usize, input: &[usize], known: &[Vec<u32>]) -> u32 {
    let after = |starts: u32, expr: &Expr| {
        let starts = (0..=input.len()).filter(|at| starts >> at & 1 == 1);
        starts.fold(0, |all, at| all | ends(expr, at, input, known))
    };
    match expr {
        Expr::Terminal(id) => u32::from(input.get(start) == Some(id)) << (start + 1),
        &Expr::Rule(rule) => known[rule][start],
        Expr::Sequence(parts) => parts.iter().fold(1 << start, after),
        Expr::Choice(parts) => parts
            .iter()
            .fold(0, |all, part| all | after(1 << start, part)),
        Expr::Optional(inner) => 1 << start | after(1 << start, inner),
        Expr::Repeat(inner) => input
            .iter()
            .fold(1 << start, |all, _| all | after(all, inner)),
    }
}

fn derives(bodies: &[Expr], input: &[usize]) -> bool {
    let mut known = vec![vec![0; input.len() + 1]; bodies.len()];
    loop {
        let row = |body| {
            (0..=input.len())
                .map(|at| ends(body, at, input, &known))
                .collect()
        };
        let next: Vec<Vec<u32>> = bodies.iter().map(row).collect();
        if next == known {
            return known[0][0] >> input.len() & 1 == 1;
        }
        known = next;
    }
}

fn any_expr() -> impl Strategy<Value = Expr> {
    let leaf = prop_oneof![
        (0..2_usize).prop_map(Expr::Terminal),
        (0..3_usize).prop_map(Expr::Rule)
    ];
    leaf.prop_recursive(3, 10, 3, |inner| {
        prop_oneof![
            3 => prop::collection::vec(inner.clone(), 0..4).prop_map(Expr::Sequence),
            3 => prop::collection::vec(inner.clone(), 2..4).prop_map(Expr::Choice),
            1 => inner.clone().prop_map(|expr| Expr::Optional(Box::new(expr))),
            1 => inner.prop_map(|expr| Expr::Repeat(Box::new(expr))),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_grammar_is_parsed_as_its_definition_says(
        bodies in prop::collection::vec(any_expr(), 3),
        inputs in prop::collection::vec(prop::collection::vec(0..2_usize, 0..6), 8),
    ) {
        let at = Position { line: 1, column: 1 };
        let rule = |body: &Expr| Rule { name: "R".to_owned(), body: body.clone(), at };
        let parser = Parser::new(Grammar {
            rules: bodies.iter().map(rule).collect(),
            terminals: ["a", "-"].map(|text| Terminal::Literal(text.to_owned())).into(),
            comments: Vec::new(),
            ignore_case: false,
            ..Grammar::default()
        });
        for input in inputs {
            let source: String = input.iter().map(|&id| ['a', '-'][id]).collect();
            let parsed = parser.parse(&source);
            prop_assert_eq!(parsed.is_ok(), derives(&bodies, &input));
            match parsed {
                Ok(parsed) => {
                    let leaves = parsed.nodes.iter().filter(|n| matches!(n.symbol, Symbol::Terminal(_)));
                    prop_assert_eq!(leaves.count(), input.len());
                    let tree = parsed.tree(parser.grammar(), &source);
                    prop_assert_eq!(tree.matches('(').count(), tree.matches(')').count());
                }
                Err(error) => {
                    let error = error.error().unwrap();
                    let good = &input[..error.span.start];
                    prop_assert_eq!(error.end_expected, derives(&bodies, good));
                    for terminal in 0..2 {
                        let taken = parser.check_terminals(&[good, &[terminal]].concat()) != Err(good.len());
                        prop_assert_eq!(error.expected.contains(&parser.grammar().terminals[terminal]), taken);
                    }
                }
            }
        }
    }
}
