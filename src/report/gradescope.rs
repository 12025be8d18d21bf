//! Gradescope's `results.json`: the findings on top, and a test for each category.

use serde_json::{Value, json};

use super::{phrases, plain};
use crate::escape::terminal;
use crate::result::{CategoryScore, Report, Status};
use crate::text::count;

/// Gradescope has no way to say "no score", so these words stand beside the zero.
const NOT_A_MARK: &str = "This submission was not graded, and the 0 shown is not your mark. Please tell your instructor.";

/// How many findings, and how many of a category's failures, are shown whole.
const SHOWN: usize = 5;

pub fn render(report: &Report) -> Value {
    let mut blocks = vec![plain::summary(report)];
    if report.score.is_none() {
        blocks.insert(0, format!("{NOT_A_MARK}\n"));
    }
    blocks.extend(
        report
            .findings
            .iter()
            .take(SHOWN)
            .map(|it| plain::finding(report, it)),
    );
    blocks.extend(
        report
            .findings
            .iter()
            .skip(SHOWN)
            .map(|it| format!("{}\n", it.summary)),
    );
    let tests = match report.status {
        Status::Graded => report
            .categories
            .iter()
            .map(|marks| category(report, marks))
            .collect(),
        _ => {
            vec![test(
                "builds and runs",
                0.0,
                report.max_score,
                false,
                &phrases::headline(report),
            )]
        }
    };
    document(report.score.unwrap_or(0.0), &blocks.join("\n"), tests)
}

/// What stands until grading has ended.
pub fn unfinished() -> Value {
    document(
        0.0,
        &format!("The grader stopped before it had a result. {NOT_A_MARK}"),
        Vec::new(),
    )
}

fn document(score: f64, output: &str, tests: Vec<Value>) -> Value {
    json!({
        "score": score,
        "output": terminal(output),
        // The default would take a student's output for HTML.
        "output_format": "text",
        "visibility": "visible",
        "stdout_visibility": "hidden",
        "tests": tests,
    })
}

/// Hidden cases count within their category, since a hidden test would hide the total as well.
fn category(report: &Report, marks: &CategoryScore) -> Value {
    let mut output = format!(
        "{} of {} passed.\n",
        marks.passed,
        count(marks.total, "case")
    );
    let (hidden, open): (Vec<_>, Vec<_>) = report
        .failures()
        .filter(|case| case.category == marks.name)
        .partition(|case| case.hidden);
    if !hidden.is_empty() {
        output += &format!("{} did not pass.\n", count(hidden.len(), "hidden case"));
    }
    for (rank, case) in open.iter().enumerate() {
        output += &match rank < SHOWN {
            true => format!("\n{}", plain::failure(case)),
            false => format!("✗ {} ({})\n", case.id, case.outcome.name()),
        };
    }
    test(
        marks.name.name(),
        marks.score,
        marks.max_score,
        marks.score >= marks.max_score && (marks.max_score > 0.0 || marks.passed == marks.total),
        &output,
    )
}

fn test(name: &str, score: f64, max_score: f64, passed: bool, output: &str) -> Value {
    json!({
        "name": name,
        "score": score,
        "max_score": max_score,
        "status": if passed { "passed" } else { "failed" },
        "output": terminal(output),
        "output_format": "text",
        "visibility": "visible",
    })
}
