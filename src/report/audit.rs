//! What `audit` prints: the faulty parsers that a suite lets through.

use anstyle::{AnsiColor, Style};

use super::page::{BOLD, DIM, Page};
use crate::case::Intent;
use crate::result::audit::{Audit, Catch};
use crate::text::count;

impl Audit {
    pub fn text(&self, width: usize) -> String {
        let mut page = Page::new(width);
        page.prose(&self.title, DIM);
        for (number, survivor) in (1..).zip(&self.survivors) {
            let label = format!("{number}. ");
            page.blank();
            page.labelled(&label, &survivor.variant.summary, BOLD);
            page.indented(label.len(), |page| survivor.case.show(page));
        }
        if !self.equivalent.is_empty() {
            page.blank();
            page.prose("Counted as equivalent, since no input was found that tells them from the right parser:", Style::new());
            self.equivalent
                .iter()
                .for_each(|it| page.labelled("- ", &it.summary, DIM));
        }
        page.blank();
        self.totals(&mut page);
        page.finish()
    }

    fn totals(&self, page: &mut Page) {
        let (verdict, colour) = match self.survivors.len() {
            0 => ("No survivors".to_owned(), AnsiColor::Green),
            some => (count(some, "survivor"), AnsiColor::Red),
        };
        let totals = format!(
            "{verdict} among {}: {} caught by {}, {} equivalent.",
            count(self.variants, "faulty parser"),
            self.caught,
            count(self.cases, "case"),
            self.equivalent.len()
        );
        page.prose(&totals, colour.on_default().bold());
        if self.unchecked > 0 {
            let more = count(self.unchecked, "more faulty parser");
            let why = "would get through with a wrong tree, since this lab checks no trees.";
            page.prose(&format!("{more} {why}"), Style::new());
        }
        if !self.ungraded.is_empty() {
            let operators = self.ungraded.join(" ");
            let why = "gets through, since the grammar does not settle it.";
            page.prose(&format!("Any grouping of `{operators}` {why}"), BOLD);
        }
        if !self.survivors.is_empty() {
            let mend = "Add the programs above as cases, or write a whole suite with `parsegrade generate`.";
            page.prose(mend, Style::new());
        }
    }
}

impl Catch {
    fn show(&self, page: &mut Page) {
        let lead = match self.expect {
            _ if self.category.is_about_trees() => {
                format!("Caught by this program, as a case in `{}`:", self.category)
            }
            Intent::Accept => "Caught by this valid program:".to_owned(),
            Intent::Reject if self.source.trim().is_empty() => {
                "Caught by an empty file.".to_owned()
            }
            Intent::Reject => "Caught by this invalid program:".to_owned(),
        };
        page.prose(&lead, DIM);
        page.indented(2, |page| {
            self.source
                .trim_end()
                .lines()
                .for_each(|line| page.code(line, Style::new()))
        });
    }
}
