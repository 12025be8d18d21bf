//! `feedback.md`: one submission's result as Markdown.

use std::collections::HashSet;

use super::{diff, excerpt, phrases};
use crate::escape::{fenced, markdown};
use crate::result::{CaseResult, Report, RequirementScore, Status, points};
use crate::text::count;

/// Failures that no finding explains are shown whole up to this many.
const WHOLE_FAILURES: usize = 10;
/// The table of failures stops here; `result.json` has them all.
const LISTED_FAILURES: usize = 100;

pub fn render(report: &Report) -> String {
    let mut blocks = vec![
        format!(
            "# {}: {}",
            markdown(&report.lab.title),
            markdown(report.name())
        ),
        format!("**{}**", phrases::headline(report)),
    ];
    blocks.extend(phrases::adjustment(report).map(|it| format!("> {}", markdown(&it))));
    for note in &report.notes {
        blocks.push(format!("> {}", prose(&note.text)));
        blocks.extend(note.block.iter().map(|block| fenced("text", block)));
    }
    if report.status == Status::Graded {
        blocks.push(categories(report));
        blocks.extend(phrases::unchecked(report));
        findings(report, &mut blocks);
        requirements(report, &mut blocks);
        failures(report, &mut blocks);
    }
    blocks.push("---".to_owned());
    blocks.extend(
        report
            .run
            .build
            .iter()
            .map(|build| format!("Built with {}.", code(build))),
    );
    blocks.extend(
        report
            .run
            .command
            .iter()
            .map(|command| format!("Run as {}.", code(command))),
    );
    if !report.run.protection.is_empty() {
        blocks.push(prose(&phrases::protection(report)));
    }
    blocks
        .iter()
        .map(|block| block.trim_end())
        .collect::<Vec<_>>()
        .join("\n\n")
        + "\n"
}

/// One line of our prose, in which `backticks` mark code and all else is text.
pub fn prose(text: &str) -> String {
    let pieces: Vec<&str> = text.split('`').collect();
    if pieces.len().is_multiple_of(2) {
        return markdown(text);
    }
    (pieces.iter().enumerate())
        .map(|(index, piece)| {
            if index % 2 == 1 {
                code(piece)
            } else {
                markdown(piece)
            }
        })
        .collect()
}

/// A code span, where one is safe: a bar would end a table's cell even inside it.
pub fn code(text: &str) -> String {
    let shown = crate::escape::terminal(text);
    match shown.trim().is_empty() || shown.contains(['`', '|', '\n']) {
        true => markdown(text),
        false => format!("`{shown}`"),
    }
}

fn categories(report: &Report) -> String {
    let mut table = "| Category | Marks | Cases passed |\n|---|--:|--:|\n".to_owned();
    for category in &report.categories {
        let (score, most) = (points(category.score), points(category.max_score));
        table += &format!(
            "| {} | {score} / {most} | {} / {} |\n",
            category.name, category.passed, category.total
        );
    }
    table
}

fn findings(report: &Report, blocks: &mut Vec<String>) {
    if !report.findings.is_empty() {
        blocks.push("## What is wrong".to_owned());
    }
    for (number, finding) in (1..).zip(&report.findings) {
        blocks.push(format!("### {number}. {}", prose(&finding.summary)));
        blocks.push(phrases::cost(finding));
        blocks.extend(
            finding
                .definition
                .iter()
                .map(|definition| fenced("ebnf", definition)),
        );
        blocks.extend(phrases::charges(report, finding).iter().map(|it| prose(it)));
        for (caption, rows) in phrases::pair(finding) {
            let lines: Vec<String> = rows.into_iter().map(|(_, line)| line).collect();
            blocks.extend([format!("{caption}:"), fenced("text", &lines.join("\n"))]);
        }
        blocks.extend(
            finding
                .said
                .iter()
                .map(|it| format!("Your parser says: {}", code(it))),
        );
        if let Some(case) = finding.example.as_ref().and_then(|id| report.case(id)) {
            failure(case, blocks);
        }
    }
}

fn requirements(report: &Report, blocks: &mut Vec<String>) {
    let row = |it: &RequirementScore| {
        let (score, most) = (points(it.score), points(it.max_score));
        format!(
            "| {} | {} | {score} / {most} | {} |\n",
            it.category,
            prose(&it.about),
            phrases::standing(report, it)
        )
    };
    let rows: String = report.requirements.iter().map(row).collect();
    if !rows.is_empty() {
        blocks.extend([
            "## Requirements".to_owned(),
            "| Category | Requirement | Marks | |\n|---|---|--:|---|\n".to_owned() + &rows,
        ]);
    }
}

fn failures(report: &Report, blocks: &mut Vec<String>) {
    let explained: HashSet<&String> = report
        .findings
        .iter()
        .flat_map(|finding| &finding.cases)
        .collect();
    let unexplained: Vec<&CaseResult> = match report.failures_have_one_cause() {
        true => report.smallest_failure().into_iter().collect(),
        false => report
            .failures()
            .filter(|case| !explained.contains(&case.id))
            .take(WHOLE_FAILURES)
            .collect(),
    };
    if !unexplained.is_empty() {
        blocks.push("## Failures in detail".to_owned());
        unexplained.iter().for_each(|case| failure(case, blocks));
    }
    let total = report.failures().count();
    if total == 0 || report.failures_have_one_cause() {
        return;
    }
    blocks.push("## Cases that did not pass".to_owned());
    let mut table = "| Case | Outcome | What it probes |\n|---|---|---|\n".to_owned();
    for case in report.failures().take(LISTED_FAILURES) {
        let about = case
            .detail
            .as_ref()
            .map_or("(hidden)".to_owned(), |detail| prose(&detail.about));
        table += &format!(
            "| {} | {} | {about} |\n",
            code(&case.id),
            case.outcome.name()
        );
    }
    blocks.push(table);
    if total > LISTED_FAILURES {
        blocks.push(format!(
            "The JSON result lists {}.",
            count(total - LISTED_FAILURES, "more case")
        ));
    }
}

fn failure(case: &CaseResult, blocks: &mut Vec<String>) {
    blocks.push(format!("#### {} ({})", code(&case.id), case.outcome.name()));
    let Some(detail) = &case.detail else {
        return blocks.push(phrases::HIDDEN_CASE.to_owned());
    };
    if !detail.about.is_empty() {
        blocks.push(format!("Probes: {}", prose(&detail.about)));
    }
    blocks.push(fenced("text", &excerpt::source(detail, 60).join("\n")));
    blocks.push(format!(
        "{} Expected (`-`) against yours (`+`):",
        prose(&detail.problem)
    ));
    blocks.push(fenced(
        "diff",
        &diff::plain(&detail.expected, &detail.actual),
    ));
    blocks.push(markdown(&phrases::output_heading(detail)));
    let output = excerpt::output(&detail.output, 18);
    if !output.is_empty() {
        blocks.push(fenced("text", &output.join("\n")));
    }
    blocks.push("To run this case alone:".to_owned());
    blocks.push(fenced("sh", &detail.rerun));
}
