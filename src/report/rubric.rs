//! What `audit --requirements` prints: each requirement with its marks.

use anstyle::Style;

use super::page::{BOLD, DIM, Page};
use crate::result::{RequirementScore, points};
use crate::text::count;

pub fn text(title: &str, requirements: &[RequirementScore], width: usize) -> String {
    let mut page = Page::new(width);
    page.prose(title, DIM);
    let marks = |own: &[RequirementScore]| points(own.iter().map(|it| it.max_score).sum());
    for own in requirements.chunk_by(|a, b| a.category == b.category) {
        page.blank();
        page.code(&format!("{:>6}  {}", marks(own), own[0].category), BOLD);
        for it in own {
            let text = format!(
                "{} ({}, {})",
                it.about,
                it.id,
                count(it.cases.len(), "case")
            );
            page.labelled(
                &format!("{:>6}    ", points(it.max_score)),
                &text,
                Style::new(),
            );
        }
    }
    page.blank();
    page.prose(
        &format!(
            "{} make {} marks.",
            count(requirements.len(), "requirement"),
            marks(requirements)
        ),
        BOLD,
    );
    page.finish()
}
