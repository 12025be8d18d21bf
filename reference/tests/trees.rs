//! The tree of every construct, and the tie between each parser and its grammar.

use crate::Language::{self, *};

fn tree(language: Language, source: &str) -> String {
    let parse = language.parse(source);
    parse
        .tree
        .unwrap_or_else(|| panic!("{source}: {:?}", parse.errors))
        .to_string()
}

#[test]
fn every_construct_has_its_documented_form() {
    for (language, source, expected) in [
        (
            MicroLang2,
            "program x := (a - b - 1.) / 2 if x <> 0 then y := 1 else y := 2 endif end",
            "(program (:= x (/ (- (- a b) 1.) 2)) (if (<> x 0) (:= y 1) (:= y 2)))",
        ),
        (
            Simple,
            "x += a || b && f(c, 1.5); while x < y < z do { p(x) } // done",
            "(program (+= x (|| a (&& b (call f c 1.5)))) (while (< (< x y) z) (block (call p x))))",
        ),
        (
            Simple,
            "if a then if b then ціна = 1 else _x = 2",
            "(program (if a (if b (= ціна 1) (= _x 2))))",
        ),
        (
            Pascal,
            "program p; const n = -a * b + c; type t = ^u; var x, y: t; begin x^ := nil; end.",
            "(program p (const (= n (+ (- (* a b)) c))) (type (= t (^ u))) (var (: x y t)) \
             (begin (:= (^ x) nil)))",
        ),
        (
            Pascal,
            "PROGRAM p; BEGIN IF NOT a THEN ELSE while b do case c of -1, 'it''s': ; end END.",
            "(program p (begin (if (not a) (empty) (while b (case c (: (- 1) 'it''s' (empty)))))))",
        ),
        (
            Oberon0,
            "MODULE m; CONST n = 1; TYPE t = RECORD a, b: ARRAY n OF u; END; VAR v: t;
             PROCEDURE p(VAR a: t; b: u); END p; END m.",
            "(module m (const (= n 1)) (type (= t (record (: a b (array n u))))) (var (: v t)) \
             (procedure p (params (var (: a t)) (: b u))))",
        ),
        (
            Oberon0,
            "MODULE m; BEGIN IF ~a & b THEN p ELSIF c THEN q(1) ELSE r.f[i] := 2 END;
             WHILE d DO REPEAT UNTIL e END END m.",
            "(module m (begin (if (& (~ a) b) (then (call p)) (elsif c (call q 1)) \
             (else (:= (index (. r f) i) 2))) (while d (repeat (until e)))))",
        ),
        (
            Bal,
            "SUB s(a)\nDIM v[2]\nLET v[0] = -2 ^ 3 ^ NOT f(a)[1]\nINPUT a\nCALL g [], \"x\"\nEND SUB\n",
            "(program (sub s (params a) (dim v 2) \
             (let (index v 0) (^ (- 2) (^ 3 (NOT (index (call f a) 1))))) (input a) (call g (array) \"x\")))",
        ),
        (
            Bal,
            "SUB s\nIF a THEN\nELSEIF b THEN\nPRINT TRUE\nELSE\nWHILE c\nFOR i = 1 TO 9 STEP -2\n\
             END FOR\nEND WHILE\nEND IF\nEND SUB\n",
            "(program (sub s (if a (then) (elseif b (print TRUE)) \
             (else (while c (for i 1 9 (step (- 2))))))))",
        ),
        (Bal, "", "(program)"),
    ] {
        assert_eq!(tree(language, source), expected);
    }
}

#[test]
fn every_rule_stands_in_a_comment_in_its_parser() {
    let squeezed = |text: &str| {
        text.replace("///", "")
            .split_whitespace()
            .collect::<String>()
    };
    for (language, parser) in [
        (MicroLang2, include_str!("../microlang2/parser.rs")),
        (Simple, include_str!("../simple/parser.rs")),
        (Pascal, include_str!("../pascal/parser.rs")),
        (Oberon0, include_str!("../oberon0/parser.rs")),
        (Bal, include_str!("../bal/parser.rs")),
    ] {
        let rules = language.grammar().split("\n\n").nth(1).unwrap();
        assert!(rules.matches(" .\n").count() >= 9);
        for rule in rules.split_inclusive(" .\n") {
            assert!(
                squeezed(parser).contains(&squeezed(rule)),
                "{language:?} lacks {rule}"
            );
        }
    }
}
