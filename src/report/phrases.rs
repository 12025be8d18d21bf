//! The sentences that every format says in the same way.

use crate::result::{Detail, Finding, Report, Status, points};
use crate::text::count;

pub const HIDDEN_CASE: &str =
    "This case is hidden, so its input and your program's output are not shown.";

/// The score and the count of cases, or why there are none.
pub fn headline(report: &Report) -> String {
    let Some(score) = report.score else {
        return "Not graded".to_owned();
    };
    let why = match report.status {
        Status::BuildFailed => "the build failed".to_owned(),
        Status::NotRunnable => "no program was found".to_owned(),
        Status::Graded | Status::NotGraded => {
            let total = report.cases.len();
            format!(
                "{} of {} passed",
                total - report.failures().count(),
                count(total, "case")
            )
        }
    };
    format!(
        "Score {} / {}: {why}",
        points(score),
        points(report.max_score)
    )
}

pub fn unchecked(report: &Report) -> Option<String> {
    let names: Vec<&str> = report
        .unchecked
        .iter()
        .map(|category| category.name())
        .collect();
    (!names.is_empty()).then(|| format!("Not checked in this lab: {}.", names.join(", ")))
}

pub fn protection(report: &Report) -> String {
    format!("Confinement: {}", report.run.protection)
}

pub fn cost(finding: &Finding) -> String {
    let guess = if finding.guess { "A guess. " } else { "" };
    let marks = if finding.marks_lost == 1.0 {
        "mark"
    } else {
        "marks"
    };
    format!(
        "{guess}Explains {} and costs {} {marks}.",
        count(finding.cases.len(), "case"),
        points(finding.marks_lost)
    )
}

pub fn output_heading(detail: &Detail) -> String {
    match detail.output.head.is_empty() && detail.output.tail.is_empty() {
        true => format!("No output ({}).", detail.ending),
        false => format!("Output ({}):", detail.ending),
    }
}
