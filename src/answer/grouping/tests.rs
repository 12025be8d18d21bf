use parsegrade::Language;

use super::*;
use crate::lab::plant;
use crate::oracle::Oracle;
use crate::report::trees;

/// What is read from `output`, in which capitals stand for the operands and `X` for the target.
fn reading(language: Language, source: &str, output: &str) -> String {
    let oracle = Oracle::builtin(language);
    let (source, asked) = plant(oracle.parser(), source).ok().unwrap();
    let names: Vec<(String, &str)> = ("ABCD".chars().zip(&asked.operands))
        .chain(asked.target.iter().map(|target| ('X', target)))
        .map(|(letter, operand)| (letter.to_string(), operand.text.as_str()))
        .collect();
    let output = names
        .iter()
        .fold(output.to_owned(), |text, (letter, name)| {
            text.replace(letter, name)
        });
    let Some(found) = read(&[&output], &asked, &source) else {
        return "nothing".to_owned();
    };
    let shape = trees::grouping(&asked, &found.shape)
        .map_or(format!("{:?}", found.shape), |(infix, _)| infix);
    let shape = names
        .iter()
        .fold(shape, |text, (letter, name)| text.replace(name, letter));
    if found.is_firm {
        shape
    } else {
        format!("perhaps {shape}")
    }
}

#[test]
fn binary_operators() {
    let table = "  8  X  ident\n  9  :=  op\n 10  A  ident\n 11  +  op\n 12  B  ident\n 13  *  op\n 14  C  ident\n";
    let then_table = format!("(:= X (* (+ A B) C))\n{table}");
    let lost = format!("{table}(:= X (+ A C))");
    for (output, expected) in [
        ("(:= X (+ A (* B C)))", "A + (B * C)"),
        ("(:= X (* (+ A B) C))", "(A + B) * C"),
        ("(:= X (run A + B * C))", "(A + B) * C"),
        ("(:= X (+ (* C B) A))", "A + (B * C)"),
        (
            "(:= X\n    (+ A\n       (* B\n          C)))",
            "A + (B * C)",
        ),
        ("X := A + (B * C)", "A + (B * C)"),
        (
            "<set to='X'><add><v n='A'/><mul><v n='B'/><v n='C'/></mul></add></set>",
            "A + (B * C)",
        ),
        (
            "set X\n└── +\n    ├── A\n    └── *\n        ├── B\n        └── C\n",
            "A + (B * C)",
        ),
        ("set X\n  +\n    A\n    mul(B, C)\n", "A + (B * C)"),
        ("        C\n    *\n        B\n+\n    A\n", "A + (B * C)"),
        (
            "X\nenter e\nenter t\nA\nexit t\nenter t\nB\nC\nexit t\nexit e\n",
            "A + (B * C)",
        ),
        (
            r#"{"to":"X","first":"A","rest":[{"op":"+","v":"B"},{"op":"*","v":"C"}]}"#,
            "(A + B) * C",
        ),
        (&then_table, "(A + B) * C"),
        (&lost, "Lost([1])"),
        (table, "perhaps (A + B) * C"),
        ("program X := A + B * C end", "perhaps (A + B) * C"),
        ("X A B C * + :=", "perhaps (A + B) * C"),
        ("ok", "nothing"),
    ] {
        assert_eq!(
            reading(Language::MicroLang2, "program x := a + b * c end", output),
            expected,
            "{output}"
        );
    }
}

#[test]
fn brackets_in_the_source_are_not_taken_for_a_tree() {
    for (output, expected) in [
        ("X := A * (B + C)", "perhaps A * (B + C)"),
        ("X\n:=\nA\n*\n(\nB\n+\nC\n)\n", "perhaps A * (B + C)"),
        ("(:= X (+ (* A B) C))\nX := A * (B + C)", "(A * B) + C"),
    ] {
        assert_eq!(
            reading(Language::MicroLang2, "program x := a * (b + c) end", output),
            expected,
            "{output}"
        );
    }
}

#[test]
fn a_trace_with_a_fixed_indent_for_each_rule_nests_by_its_parentheses() {
    let trace =
        "X\n expr\n  term\n   A\n  '*'\n   '('\n expr\n  term\n   B\n '-'\n  term\n   C\n   ')'\n";
    assert_eq!(
        reading(Language::MicroLang2, "program x := a * (b - c) end", trace),
        "perhaps A * (B - C)"
    );
}

#[test]
fn unary_operators_and_declarations() {
    let source = "program p; var a, b, x: integer; begin x := -a * b end.";
    for (output, expected) in [
        ("(p (var A B X) (:= X (- (* A B))))", "-(A * B)"),
        ("(p (var A B X) (:= X (* (- A) B)))", "(-A) * B"),
        ("set X\n  mul\n    neg\n      A\n    B\n", "(-A) * B"),
        (
            "set: X\nvalue:\n  - op: '-'\n    of:\n      - op: '*'\n        of:\n          - A\n          - B\n",
            "-(A * B)",
        ),
    ] {
        assert_eq!(
            reading(Language::Pascal, source, output),
            expected,
            "{output}"
        );
    }
}

#[test]
fn an_operator_cut_short() {
    let source = "x = a <= b + c";
    assert_eq!(
        reading(Language::Simple, source, "(= X (< A (+ B C)))"),
        "CutShort(\"<=\")"
    );
    for right in [
        "(= X (<= A (+ B C)))",
        "(= X (le A (+ B C)))",
        "<s n='X'><le><v>A</v><add><v>B</v><v>C</v></add></le></s>",
    ] {
        assert_eq!(
            reading(Language::Simple, source, right),
            "A <= (B + C)",
            "{right}"
        );
    }
}

#[test]
fn the_dangling_else() {
    let (inner, outer) = ("if A (if B … else C)", "if A (if B …) else C");
    for (output, expected) in [
        ("(if A (if B (= y 1) (= C 2)))", inner),
        ("(if A (if B (= y 1)) (= C 2))", outer),
        (
            r#"{"cond":"A","else":{"to":"C"},"then":{"cond":"B"}}"#,
            outer,
        ),
        ("if A\n  if B\n    y\n    C\n", inner),
        ("if A\n  if B\n    y\n  C\n", outer),
        (
            "if (A) then\n  if (B) then\n    y = 1\n  else\n    C = 2\n",
            inner,
        ),
        (
            "if (A) then\n  if (B) then\n    y = 1\nelse\n  C = 2\n",
            outer,
        ),
        ("if A then if B then y = 1 else C = 2", "nothing"),
    ] {
        assert_eq!(
            reading(
                Language::Simple,
                "if a then if b then y = 1 else z = 2",
                output
            ),
            expected,
            "{output}"
        );
    }
}
