use serde_json::json;

use super::*;
use crate::case::Category;
use crate::report::class::Class;
use crate::result::Report;

/// A report with long text in every field, and failures spread over every category.
fn report(number: usize, failures: usize) -> Report {
    let case = |index: usize| {
        json!({
            "id": format!("group/case-{index}"), "category": Category::ALL[index % 11], "outcome": "wrong-tree",
            "detail": {
                "about": "`*` before `+`", "source": "program\n  x := a + b * c\nend\n",
                "problem": "The tree is wrong.", "expected": "a + (b * c)", "actual": "(a + b) * c",
                "expected_places": [{"line": 2, "column": 8}], "reported_places": [{"line": 3}],
                "trees": {"expected": ":=\n  x\n  +\n    a\n    *\n      b\n      c", "actual": ":=\n  x\n  *\n    +\n      a\n      b\n    c"},
                "output": {"head": "trace\n".repeat(150), "omitted": 9000, "tail": "trace\n".repeat(150)},
                "ending": "exit code 0", "rerun": format!("parsegrade check --only group/case-{index}"),
            },
        })
    };
    let marks = |(index, name): (usize, Category)| json!({"name": name, "score": (number * index * 7 % 37).min(9), "max_score": 9, "total": 9});
    let name = format!("Подання з доволі довгою назвою {number}");
    serde_json::from_value(json!({
        "format": 1, "id": name, "status": "graded", "score": number % 101, "max_score": 100,
        "student": {"name": name, "email": format!("student.{number}@example.org")},
        "lab": {"title": "Lab 3: syntax analysis", "language": "microlang2"},
        "notes": [{"kind": "doubt", "text": format!("`main{number}.py` was taken for the program.")}],
        "categories": Category::ALL.into_iter().enumerate().map(marks).collect::<Vec<_>>(),
        "cases": (0..failures).map(case).collect::<Vec<_>>(),
        "findings": [{"summary": format!("`Rule{}`: {}", number % 20, "`then` is optional; ".repeat(12)), "example": "group/case-0"}],
    }))
    .unwrap()
}

#[test]
fn a_class_of_a_thousand_fits_in_two_megabytes() {
    let mut thousand = Class::default();
    (0..1000).for_each(|number| thousand.add(&report(number, 2)));
    let page = class(&thousand);
    assert_eq!(page.matches("<tr data-tags").count(), 1000);
    assert!(page.contains("1000 of 1000 fail"));
    assert!(page.len() < 2_000_000, "{} bytes", page.len());
}

#[test]
fn four_hundred_failures_make_a_small_page_that_shows_every_input() {
    let page = student(&report(1, 400), Audience::Student);
    assert_eq!(page.matches("x := a + b * c").count(), 401);
    assert!(page.len() < 750_000, "{} bytes", page.len());
}

#[test]
fn prose_marks_code_and_nothing_else() {
    for (text, markup) in [
        ("`<` is <b>\x1b", "<code>&#60;</code> is &#60;b&#62;␛"),
        ("a stray ``` is skipped", "a stray ``` is skipped"),
    ] {
        assert_eq!(prose(text).to_string(), markup);
    }
}
