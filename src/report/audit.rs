//! What `audit` prints: the faulty parsers that a suite lets through.

use anstyle::{AnsiColor, Style};
use serde::Serialize;

use super::page::{BOLD, DIM, Page};
use super::{count, faults, model};
use crate::grammar::faults::{Fault, Faults, Regrouping};
use crate::lab::{Category, Intent};

#[derive(Serialize)]
pub struct Audit {
    format: u32,
    #[serde(skip)]
    title: String,
    cases: usize,
    /// How many faulty parsers were run.
    variants: usize,
    caught: usize,
    /// How many were not run, since their only fault is in trees and the lab checks none.
    unchecked: usize,
    survivors: Vec<Survivor>,
    /// Those that get through, but that no input was found to tell from the right parser.
    equivalent: Vec<Variant>,
}

#[derive(Serialize)]
struct Variant {
    rule: String,
    summary: String,
}

#[derive(Serialize)]
struct Survivor {
    #[serde(flatten)]
    variant: Variant,
    /// A case that would catch it.
    case: Catch,
}

#[derive(Serialize)]
struct Catch {
    category: Category,
    expect: Intent,
    source: String,
}

impl Audit {
    /// An audit in which, until told otherwise, every variant is caught.
    pub fn new(title: &str, cases: usize, variants: usize, unchecked: usize) -> Self {
        Self {
            format: model::FORMAT,
            title: title.to_owned(),
            cases,
            variants,
            caught: variants,
            unchecked,
            survivors: Vec::new(),
            equivalent: Vec::new(),
        }
    }

    /// Adds a fault that gets through, with a source that shows it and whether that is valid.
    pub fn let_through(
        &mut self,
        faults: &Faults,
        fault: &Fault,
        shown_by: Option<(String, bool)>,
    ) {
        let rule = faults.parser.grammar().rules[faults.rule(fault)].name.clone();
        let variant = Variant { rule, summary: faults::describe(faults, fault) };
        self.caught -= 1;
        let Some((source, is_valid)) = shown_by else { return self.equivalent.push(variant) };
        let category = match fault {
            Fault::Regrouped(Regrouping::Flipped(_)) | Fault::FarElse(_) => Category::Associativity,
            Fault::Regrouped(_) => Category::Precedence,
            _ if is_valid => Category::Valid,
            _ => Category::Structure,
        };
        let expect = if is_valid { Intent::Accept } else { Intent::Reject };
        self.survivors.push(Survivor { variant, case: Catch { category, expect, source } });
    }

    pub fn has_survivors(&self) -> bool {
        !self.survivors.is_empty()
    }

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
            self.equivalent.iter().for_each(|it| page.labelled("- ", &it.summary, DIM));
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
        if self.has_survivors() {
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
            self.source.trim_end().lines().for_each(|line| page.code(line, Style::new()))
        });
    }
}
