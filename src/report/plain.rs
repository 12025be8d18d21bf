//! The pieces of the terminal report without colour, for the formats that embed plain text.

use super::page::{Page, unstyled};
use super::terminal::{self, Room};
use crate::result::{CaseResult, Finding, Report};

/// The score, the categories and the notes.
pub fn summary(report: &Report) -> String {
    written(|page| terminal::summary(page, report))
}

/// A finding with its rule, its cost and its smallest failing input.
pub fn finding(report: &Report, finding: &Finding) -> String {
    written(|page| terminal::finding(page, report, None, finding, true))
}

/// What a case probes, its input, the diff, the output and how to run it again.
pub fn failure(case: &CaseResult) -> String {
    written(|page| terminal::failure(page, case, Room::Ample))
}

fn written(write: impl FnOnce(&mut Page)) -> String {
    let mut page = Page::new(120);
    write(&mut page);
    unstyled(&page.finish())
}
