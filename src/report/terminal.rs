//! One submission's result in a terminal: the score, the categories, then what is wrong.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::diff::{self, Side};
use super::page::{BOLD, DIM, Page};
use super::{excerpt, phrases};
use crate::result::{CaseResult, Finding, Note, Outcome, Report, Status, points};
use crate::text::count;

const GOOD: Style = AnsiColor::Green.on_default();
const MIDDLING: Style = AnsiColor::Yellow.on_default();
const BAD: Style = AnsiColor::Red.on_default();

/// How many findings are shown with their example, and how many are named, in about one screen.
const FULL_FINDINGS: usize = 3;
const NAMED_FINDINGS: usize = 6;
/// With no more failures than this, each is shown whole.
const FEW_FAILURES: usize = 3;

pub fn render(report: &Report, verbose: bool, width: usize) -> String {
    let mut page = Page::new(width);
    summary(&mut page, report);
    if verbose {
        for (number, found) in (1..).zip(&report.findings) {
            page.blank();
            finding(&mut page, report, Some(number), found, true);
        }
        if !report.requirements.is_empty() {
            page.blank();
            requirements(&mut page, report);
        }
        every_case(&mut page, report);
    } else if !report.failures_have_one_cause() {
        highlights(&mut page, report);
    } else if let Some(case) = report.smallest_failure() {
        page.blank();
        page.prose("For example:", Style::new());
        failure(&mut page, case, Room::Tight);
    }
    page.finish()
}

/// The score, the categories and the notes.
pub(super) fn summary(page: &mut Page, report: &Report) {
    page.prose(&report.lab.title, DIM);
    let share = report.score.map_or(0.5, |score| score / report.max_score);
    page.prose(&phrases::headline(report), colour(share).bold());
    phrases::adjustment(report)
        .iter()
        .for_each(|it| page.prose(it, BOLD));
    if report.status == Status::Graded {
        page.blank();
        categories(page, report);
    }
    for found in &report.notes {
        page.blank();
        note(page, found);
    }
    if let Some(unchecked) = phrases::unchecked(report) {
        page.prose(&unchecked, DIM);
    }
    if !report.run.protection.is_empty() {
        page.prose(&phrases::protection(report), DIM);
    }
}

pub(super) fn finding(
    page: &mut Page,
    report: &Report,
    number: Option<usize>,
    finding: &Finding,
    whole: bool,
) {
    let label = number
        .map(|number| format!("{number}. "))
        .unwrap_or_default();
    page.labelled(&label, &finding.summary, BOLD);
    page.indented(label.len(), |page| {
        page.prose(&phrases::cost(finding), DIM);
        if let Some(definition) = finding.definition.as_ref().filter(|_| whole) {
            page.prose(definition, AnsiColor::Cyan.on_default());
        }
        for sentence in phrases::charges(report, finding).iter().filter(|_| whole) {
            page.prose(sentence, DIM);
        }
        match finding.example.as_ref().and_then(|id| report.case(id)) {
            // Two trees say more than two sources.
            Some(case)
                if whole
                    && finding.minimal.is_some()
                    && case.detail.as_ref().is_some_and(|it| it.trees.is_none()) =>
            {
                pair(page, finding);
                case.detail
                    .iter()
                    .for_each(|it| page.command("Rerun: ", &it.rerun));
            }
            Some(case) if whole => {
                pair(page, finding);
                failure(page, case, Room::Tight);
            }
            Some(case) => page.prose(&format!("smallest: {}", case.id), DIM),
            None => {}
        }
    });
}

/// The input that works beside the one that does not, if both fit.
fn pair(page: &mut Page, finding: &Finding) {
    let column = |((caption, rows), colour): (phrases::Listing, Style)| -> Vec<(Style, String)> {
        let row = |(differs, text): (bool, String)| {
            if differs {
                (colour, format!("▌ {text}"))
            } else {
                (Style::new(), format!("│ {text}"))
            }
        };
        [(colour.bold(), format!("{caption}:"))]
            .into_iter()
            .chain(rows.into_iter().map(row))
            .collect()
    };
    let colours = if finding.passing.is_some() {
        [GOOD, BAD]
    } else {
        [BAD; 2]
    };
    let columns: Vec<_> = phrases::pair(finding)
        .into_iter()
        .zip(colours)
        .map(column)
        .collect();
    let widest =
        |rows: &[(Style, String)]| rows.iter().map(|(_, it)| it.width()).max().unwrap_or(0);
    match &columns[..] {
        [left, right] if widest(left) + 4 + widest(right) <= page.width() => {
            let blank = (Style::new(), String::new());
            for row in 0..left.len().max(right.len()) {
                let [(style, text), (other_style, other)] =
                    [left, right].map(|it| it.get(row).unwrap_or(&blank));
                let gap = " ".repeat(if other.is_empty() {
                    0
                } else {
                    widest(left) + 4 - text.width()
                });
                page.spans(&[(*style, text), (Style::new(), &gap), (*other_style, other)]);
            }
        }
        _ => columns
            .iter()
            .flatten()
            .for_each(|(style, text)| page.code(text, *style)),
    }
    finding
        .said
        .iter()
        .for_each(|it| page.labelled("Your parser says: ", it, DIM));
}

fn requirements(page: &mut Page, report: &Report) {
    for it in &report.requirements {
        let marks = format!("{}/{}", points(it.score), points(it.max_score));
        match it.is_met() {
            true => page.labelled(&format!("✓ {marks:>9}  "), &it.about, GOOD),
            false => page.labelled(
                &format!("✗ {marks:>9}  "),
                &format!("{} ({})", it.about, phrases::standing(report, it)),
                BAD,
            ),
        }
    }
}

/// How much of a long source or output to show.
#[derive(Clone, Copy)]
pub(super) enum Room {
    Tight,
    Ample,
}

pub(super) fn failure(page: &mut Page, case: &CaseResult, room: Room) {
    page.labelled("✗ ", &format!("{} ({})", case.id, case.outcome.name()), BAD);
    page.indented(2, |page| {
        let Some(detail) = &case.detail else {
            return page.prose(phrases::HIDDEN_CASE, DIM);
        };
        let (source_lines, output_lines) = match room {
            Room::Tight => (10, 4),
            Room::Ample => (60, 18),
        };
        if !detail.about.is_empty() {
            page.labelled("Probes: ", &detail.about, Style::new());
        }
        excerpt::source(detail, source_lines)
            .iter()
            .for_each(|line| page.code(line, Style::new()));
        page.prose(&detail.problem, Style::new());
        page.spans(&[(GOOD, "- expected"), (Style::new(), "  "), (BAD, "+ yours")]);
        for line in diff::lines(&detail.expected, &detail.actual) {
            let style = match line.side {
                Side::Same => Style::new(),
                Side::Expected => GOOD,
                Side::Actual => BAD,
                Side::Fold => DIM,
            };
            let sign = format!("{} ", line.side.sign());
            let parts = (line.parts.iter()).map(|(emphasised, text)| {
                (
                    if *emphasised {
                        style.bold().underline()
                    } else {
                        style
                    },
                    text.as_str(),
                )
            });
            page.spans(
                &std::iter::once((style, sign.as_str()))
                    .chain(parts)
                    .collect::<Vec<_>>(),
            );
        }
        // Where the trees have just been compared, the output that they were read from adds little.
        if matches!(room, Room::Ample) || detail.trees.is_none() {
            page.prose(&phrases::output_heading(detail), DIM);
            excerpt::output(&detail.output, output_lines)
                .iter()
                .for_each(|line| page.code(line, DIM));
        }
        page.command("Rerun: ", &detail.rerun);
    });
}

fn highlights(page: &mut Page, report: &Report) {
    let failures = report.failures().count();
    if report.cases.len() <= FEW_FAILURES || report.findings.is_empty() {
        for (number, found) in (1..).zip(&report.findings) {
            page.blank();
            page.labelled(&format!("{number}. "), &found.summary, BOLD);
            page.indented(3, |page| pair(page, found));
        }
        for case in report.failures().take(FEW_FAILURES) {
            page.blank();
            failure(
                page,
                case,
                if failures <= FEW_FAILURES {
                    Room::Ample
                } else {
                    Room::Tight
                },
            );
        }
        if failures <= FEW_FAILURES {
            return;
        }
    } else {
        for (number, found) in (1..).zip(report.findings.iter().take(NAMED_FINDINGS)) {
            if number <= FULL_FINDINGS + 1 {
                page.blank();
            }
            finding(page, report, Some(number), found, number <= FULL_FINDINGS);
        }
    }
    if failures > 1 {
        let more = match report.findings.len().saturating_sub(NAMED_FINDINGS) {
            0 => String::new(),
            more => format!(" and {}", count(more, "more finding")),
        };
        page.blank();
        page.prose(
            &format!("`--verbose` shows all {failures} failures{more}."),
            DIM,
        );
    }
}

fn every_case(page: &mut Page, report: &Report) {
    let mut after_failure = true;
    for case in &report.cases {
        let passed = case.outcome == Outcome::Pass;
        if after_failure || !passed {
            page.blank();
        }
        match passed {
            true => page.labelled("✓ ", &case.id, GOOD),
            false => failure(page, case, Room::Ample),
        }
        after_failure = !passed;
    }
}

fn categories(page: &mut Page, report: &Report) {
    let widest = report
        .categories
        .iter()
        .map(|category| category.name.name().len())
        .max()
        .unwrap_or(0);
    let cells: Vec<(Style, String)> = (report.categories.iter())
        .map(|category| {
            let is_whole = category.score >= category.max_score
                && (category.max_score > 0.0 || category.passed == category.total);
            let mark = if is_whole { '✓' } else { '✗' };
            let (score, most) = (points(category.score), points(category.max_score));
            let mut text = format!("{mark} {:widest$} {score:>5}/{most:<5}", category.name);
            if page.width() >= widest + 24 {
                text += &format!(
                    " {:>9}",
                    format!("({}/{})", category.passed, category.total)
                );
            }
            (
                colour(if is_whole {
                    1.0
                } else {
                    category.score / category.max_score
                }),
                text,
            )
        })
        .collect();
    let cell_width = cells
        .iter()
        .map(|(_, text)| text.width())
        .max()
        .unwrap_or(0);
    let rows = if 2 * cell_width + 4 <= page.width() {
        cells.len().div_ceil(2)
    } else {
        cells.len()
    };
    for (row, (style, text)) in cells.iter().enumerate().take(rows) {
        match cells.get(row + rows) {
            Some((other_style, other)) => page.spans(&[
                (*style, text),
                (Style::new(), "    "),
                (*other_style, other),
            ]),
            None => page.spans(&[(*style, text.trim_end())]),
        }
    }
}

fn note(page: &mut Page, note: &Note) {
    page.labelled("! ", &note.text, MIDDLING);
    page.indented(4, |page| {
        for line in note.block.iter().flat_map(|block| block.lines()) {
            // A long line at the margin is a sentence; an indented one may be an excerpt with a
            // caret.
            match line.width() > page.width() && !line.starts_with(' ') {
                true => page.prose(line, Style::new()),
                false => page.code(line, Style::new()),
            }
        }
    });
}

pub(super) fn colour(share: f64) -> Style {
    match share {
        1.0.. => GOOD,
        0.5.. => MIDDLING,
        _ => BAD,
    }
}
