//! Deep and long sources. Each test runs on a thread with the default stack of 2 MiB.

use crate::Language::{self, *};
use crate::{Limit, MAX_NESTING};

/// A program is `before`, the openers, `middle`, as many closers, and `after`.
fn source(language: Language, [open, middle, close]: [&str; 3], times: usize) -> String {
    let (before, after) = match (language, middle) {
        (MicroLang2, "1") => ("program x := ", " end"),
        (MicroLang2, _) => ("program ", " end"),
        (Simple, "1") => ("x = ", ""),
        (Simple, _) => ("", ""),
        (Pascal, "1") => ("program p; begin x := ", " end."),
        (Pascal, _) => ("program p; begin ", " end."),
        (Oberon0, "1") => ("MODULE m; BEGIN x := ", " END m."),
        (Oberon0, "t") => ("MODULE m; VAR x: ", "; END m."),
        (Oberon0, "") => ("MODULE m; ", " END m."),
        (Oberon0, _) => ("MODULE m; BEGIN ", " END m."),
        (Bal, "1") => ("SUB s\nPRINT ", "\nEND SUB\n"),
        (Bal, _) => ("SUB s\n", "END SUB\n"),
    };
    [
        before,
        &open.repeat(times),
        middle,
        &close.repeat(times),
        after,
    ]
    .concat()
}

#[test]
fn every_construct_nests_to_the_limit_and_no_further() {
    for (language, construct) in [
        (MicroLang2, ["(", "1", ")"]),
        (
            MicroLang2,
            ["if (a) < b then ", "x := 1", " else y := 2 endif"],
        ),
        (Simple, ["(", "1", ")"]),
        (Simple, ["f(", "1", ")"]),
        (Simple, ["{", "x = 1", "}"]),
        (Simple, ["while a do {", "x = 1", "}"]),
        (Simple, ["if a then x = 1 else ", "x = 1", ""]),
        (Pascal, ["not (", "1", ")"]),
        (Pascal, ["begin ", "x := 1", " end"]),
        (Pascal, ["if a then begin ", "x := 1", " end"]),
        (Pascal, ["while a do ", "x := 1", ""]),
        (Pascal, ["case a of 1: ", "x := 1", " end"]),
        (Oberon0, ["~(", "1", ")"]),
        (Oberon0, ["a[", "1", "]"]),
        (Oberon0, ["IF a THEN ", "p", " END"]),
        (Oberon0, ["WHILE a DO ", "p", " END"]),
        (Oberon0, ["REPEAT ", "p", " UNTIL a"]),
        (Oberon0, ["ARRAY 1 OF ", "t", ""]),
        (Oberon0, ["RECORD a: ", "t", " END"]),
        (Oberon0, ["PROCEDURE p; ", "", " END p;"]),
        (Bal, ["-(", "1", ")"]),
        (Bal, ["[", "1", "]"]),
        (Bal, ["a[", "1", "]"]),
        (Bal, ["f(", "1", ")"]),
        (Bal, ["IF a THEN\n", "", "END IF\n"]),
        (Bal, ["WHILE a\n", "", "END WHILE\n"]),
        (Bal, ["FOR i = 1 TO 2\n", "", "END FOR\n"]),
    ] {
        let deepest = language.parse(&source(language, construct, MAX_NESTING));
        assert!(deepest.tree.is_some(), "{construct:?}: {deepest:?}");
        for times in [MAX_NESTING + 1, 100 * MAX_NESTING] {
            let parse = language.parse(&source(language, construct, times));
            assert!(
                matches!(parse.limit, Some(Limit::Nesting { .. })),
                "{construct:?}"
            );
            assert_eq!((parse.tree, parse.errors), (None, vec![]), "{construct:?}");
        }
    }
}

#[test]
fn every_kind_of_nesting_may_be_at_its_limit_at_once() {
    let nest = |open: &str, inside: &str, close: &str| {
        [
            &open.repeat(MAX_NESTING),
            inside,
            &close.repeat(MAX_NESTING),
        ]
        .concat()
    };
    let statement = nest(
        "IF a THEN ",
        &format!("x := {}", nest("a[", "1", "]")),
        " END",
    );
    let procedures = nest("PROCEDURE p; ", &format!("BEGIN {statement}"), " END p;");
    assert!(
        Oberon0
            .parse(&format!("MODULE m; {procedures} END m."))
            .tree
            .is_some()
    );
}

#[test]
fn flat_chains_of_any_length_parse_print_and_compare() {
    const LENGTH: usize = 100_000;
    for (language, chain, node) in [
        (MicroLang2, ["a - ", "1", ""], "(- "),
        (Simple, ["a < ", "1", ""], "(< "),
        (Pascal, ["not ", "1", ""], "(not "),
        (Oberon0, ["~", "1", ""], "(~ "),
        (Oberon0, ["", "p", ".f"], "(. "),
        (Bal, ["a ^ ", "1", ""], "(^ "),
        (Bal, ["-", "1", ""], "(- "),
    ] {
        let tree = language
            .parse(&source(language, chain, LENGTH))
            .tree
            .unwrap();
        assert_eq!(tree.to_string().matches(node).count(), LENGTH, "{chain:?}");
        assert!(tree == tree.clone());
    }
    let arms = format!(
        "MODULE m; BEGIN IF a THEN {} END END m.",
        "ELSIF b THEN ".repeat(LENGTH)
    );
    assert_eq!(
        Oberon0
            .parse(&arms)
            .tree
            .unwrap()
            .to_string()
            .matches("(elsif")
            .count(),
        LENGTH
    );
}

#[test]
fn recovery_cannot_nest_past_the_limit_either() {
    for (language, start, piece) in [
        (Pascal, "program p; begin ", "case a of begin "),
        (Oberon0, "MODULE m; ", "p; VAR a: t; "),
        (Oberon0, "MODULE m; CONST ", "a = RECORD b: ARRAY "),
        (Bal, "", "IF (\n"),
    ] {
        let parse = language.parse(&(start.to_owned() + &piece.repeat(20 * MAX_NESTING)));
        assert!(parse.limit.is_some() && !parse.errors.is_empty(), "{piece}");
    }
}
