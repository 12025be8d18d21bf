//! The result of auditing a suite.

use serde::Serialize;

use crate::case::{Category, Intent};

#[derive(Serialize)]
pub struct Audit {
    pub format: u32,
    #[serde(skip)]
    pub title: String,
    pub cases: usize,
    /// How many faulty parsers were run.
    pub variants: usize,
    pub caught: usize,
    /// How many were not run, since their only fault is in trees and the lab checks none.
    pub unchecked: usize,
    pub survivors: Vec<Survivor>,
    /// Those that get through, but that no input was found to tell from the right parser.
    pub equivalent: Vec<Variant>,
    /// The operators whose grouping the grammar leaves open, so that no case can grade it.
    pub ungraded: Vec<String>,
}

#[derive(Serialize)]
pub struct Variant {
    pub rule: String,
    pub summary: String,
}

#[derive(Serialize)]
pub struct Survivor {
    #[serde(flatten)]
    pub variant: Variant,
    /// A case that would catch it.
    pub case: Catch,
}

#[derive(Serialize)]
pub struct Catch {
    pub category: Category,
    pub expect: Intent,
    pub source: String,
}
