//! What was mended and what broke between two checks of one submission.

use std::collections::HashSet;

use anstyle::{AnsiColor, Style};

use super::page::{BOLD, Page};
use crate::result::{Outcome, Report, Status, points};
use crate::text::count;

/// How many cases of each kind are named.
const NAMED: usize = 4;

/// The ids of the cases that were run, or given up, and did not pass.
pub fn failed(report: &Report) -> impl Iterator<Item = &str> {
    let failures = report
        .failures()
        .filter(|_| report.status == Status::Graded);
    failures.map(|case| case.id.as_str())
}

/// What is said of the cases that had failed, before the rest are run.
pub fn early_word(passed: usize, of: usize) -> String {
    format!(
        "now passing: {passed} of the {} that failed; checking all",
        count(of, "case")
    )
}

/// Empty if the earlier check ran no case.
pub fn render(before: &Report, after: &Report, width: usize) -> String {
    let (Status::Graded, Some(old), Some(new)) = (before.status, before.score, after.score) else {
        return String::new();
    };
    let mut page = Page::new(width);
    page.blank();
    let (old, new) = (points(old), points(new));
    let score = match old == new {
        true => format!("The score is still {new}."),
        false => format!("The score went from {old} to {new}."),
    };
    page.prose(&score, BOLD);
    let (mended, broken) = (passing_in(after, before), passing_in(before, after));
    list(
        &mut page,
        "Mended: ",
        &mended,
        AnsiColor::Green.on_default(),
    );
    list(&mut page, "Broke: ", &broken, AnsiColor::Red.on_default());
    if mended.is_empty() && broken.is_empty() {
        page.prose("No case was mended, and none broke.", Style::new());
    }
    page.finish()
}

/// The cases that pass in one report and fail in the other.
fn passing_in<'a>(one: &'a Report, other: &Report) -> Vec<&'a str> {
    let failing: HashSet<&str> = failed(other).collect();
    (one.cases.iter())
        .filter(|case| case.outcome == Outcome::Pass && failing.contains(case.id.as_str()))
        .map(|case| case.id.as_str())
        .collect()
}

fn list(page: &mut Page, label: &str, ids: &[&str], style: Style) {
    let named = ids[..ids.len().min(NAMED)].join(", ");
    match ids.len() {
        0 => {}
        1..=NAMED => page.labelled(label, &named, style),
        all => page.labelled(label, &format!("{named} and {} more", all - NAMED), style),
    }
}
