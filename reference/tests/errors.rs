//! The first error: its place, what was found, what was expected, and what was meant.

use crate::Language::{self, *};
use crate::{Diagnostic, Found};

fn first_error(language: Language, source: &str) -> Diagnostic {
    language
        .parse(source)
        .errors
        .into_iter()
        .next()
        .unwrap_or_else(|| panic!("valid: {source}"))
}

#[test]
fn an_error_names_its_rule_and_everything_expected() {
    for (language, source, rule, expected) in [
        (
            MicroLang2,
            "program if a < b x",
            "IfStatement",
            "then + - * /",
        ),
        (MicroLang2, "program end", "Statement", "if ident"),
        (Simple, "f 1", "Assign", "( = += -= *= /="),
        (Pascal, "program p; var a b", "VarDeclaration", ", :"),
        (
            Pascal,
            "program p; begin case a of 1: ; ; end",
            "CaseStatement",
            "end + - ident real integer string",
        ),
        (
            Oberon0,
            "MODULE m; BEGIN IF a THEN p 1",
            "StatementSequence",
            "END ELSIF ELSE ; . := ( [",
        ),
        (Bal, "SUB s\nWHILE a\nEND IF\n", "While", "WHILE"),
        (Bal, "PRINT 1\n", "Program", "SUB newline end of input"),
    ] {
        let error = first_error(language, source);
        let names: Vec<_> = error
            .expected
            .iter()
            .map(|terminal| terminal.name())
            .collect();
        assert_eq!(
            (error.rule, &*names.join(" ")),
            (rule, expected),
            "{source}"
        );
    }
}

#[test]
fn an_error_points_at_what_was_found() {
    let token = |text: &str| Found::Token(text.to_owned());
    for (language, source, place, span, previous_end, found) in [
        (MicroLang2, "", (1, 1), 0..0, 0, Found::EndOfInput),
        (
            MicroLang2,
            "program\r\n\tx :=  \n\n",
            (2, 6),
            14..14,
            14,
            Found::EndOfInput,
        ),
        (
            MicroLang2,
            "program x := 1 Y",
            (1, 16),
            15..16,
            14,
            Found::IllegalCharacter('Y'),
        ),
        (Simple, "ціна = 1 42", (1, 10), 13..15, 12, token("42")),
        // A combining mark is alphabetic, yet no letter.
        (
            Simple,
            "a\u{345} = 1",
            (1, 2),
            1..3,
            1,
            Found::IllegalCharacter('\u{345}'),
        ),
        (
            Pascal,
            "program p; (*) begin",
            (1, 12),
            11..13,
            10,
            Found::UnclosedComment,
        ),
        (
            Pascal,
            "program p; const c = 'a''\n';",
            (1, 25),
            24..25,
            24,
            Found::UnclosedString,
        ),
        (
            Oberon0,
            "MODULE m; (* (* *) END m.",
            (1, 11),
            10..12,
            9,
            Found::UnclosedComment,
        ),
        (
            Bal,
            "SUB s\nPRINT ' why\n",
            (2, 12),
            17..18,
            11,
            token("\n"),
        ),
        (
            Bal,
            "SUB s\nPRINT \"a\n",
            (2, 7),
            12..13,
            11,
            Found::UnclosedString,
        ),
    ] {
        let error = first_error(language, source);
        let actual = (
            (error.line, error.column),
            error.span,
            error.previous_end,
            error.found,
        );
        assert_eq!(actual, (place, span, previous_end, found), "{source}");
    }
}

#[test]
fn a_misspelled_keyword_is_recognised() {
    for (language, source, meant) in [
        (MicroLang2, "progam x := 1 end", Some(("progam", "program"))),
        (MicroLang2, "program iff a < b then", Some(("iff", "if"))),
        (MicroLang2, "program x := 1 ned", Some(("ned", "end"))),
        (MicroLang2, "program i 1 end", None),
        (MicroLang2, "program x := en 1 end", None),
        (Simple, "whlie a do x = 1", Some(("whlie", "while"))),
        (Simple, "whlie (a < b) do x = 1", Some(("whlie", "while"))),
        (Simple, "if a than x = 1", Some(("than", "then"))),
        (
            Pascal,
            "program p; var a: t; begn a := 1 end.",
            Some(("begn", "begin")),
        ),
        (
            Pascal,
            "program p; const a = 1; vra b: t; begin end.",
            Some(("vra", "var")),
        ),
        (
            Pascal,
            "program p; begin a := 1; ennd.",
            Some(("ennd", "end")),
        ),
        (
            Oberon0,
            "MODULE m; BEGIN while a DO END END m.",
            Some(("while", "WHILE")),
        ),
        (
            Oberon0,
            "MODULE m; BEGIN WHLE (a < b) DO END END m.",
            Some(("WHLE", "WHILE")),
        ),
        (
            Oberon0,
            "MODULE m; BEGIN IF a THEN p; ELSEIF b THEN END END m.",
            Some(("ELSEIF", "ELSIF")),
        ),
        (Oberon0, "MODULE m; BEGIN p; EDN m.", Some(("EDN", "END"))),
        (
            Oberon0,
            "MODULE m; TYPE t = ARAY 3 OF u; END m.",
            Some(("ARAY", "ARRAY")),
        ),
        (Bal, "SUB s\nPRNT 1\nEND SUB\n", Some(("PRNT", "PRINT"))),
        (Bal, "SUB s\ntotal = 1\nEND SUB\n", None),
    ] {
        let suggestion = first_error(language, source).suggestion;
        assert_eq!(
            suggestion.as_ref().map(|it| (&*it.written, it.keyword)),
            meant,
            "{source}"
        );
    }
}
