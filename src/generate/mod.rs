//! Grammar to cases. No I/O.
//!
//! `kit` studies the grammar, `derive` finds rows of terminals, and `program` writes them as a
//! person would. Each module of `probes` offers cases of one kind to the `suite`, which has the
//! grammar's parser confirm each and keeps the best that fit the budget.

mod derive;
mod dice;
mod kit;
mod label;
mod lexicon;
mod lists;
mod plain;
mod probes;
mod program;
mod sites;
mod suite;
#[cfg(test)]
mod tests;
mod twins;
mod witness;

use parsegrade::Language;

pub use lexicon::distinctive;
pub use witness::spellings;

use crate::grammar::Parser;
use crate::lab::Draft;
use kit::Kit;
use suite::Suite;
use twins::Twins;

/// The seed of the shipped suites, and of the suite that a grammar gets when it is used as a lab.
pub const DEFAULT_SEED: u64 = 0;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub seed: u64,
    /// The most cases that there may be, counting `existing`.
    pub budget: usize,
    /// Cases that will be run too. They are not repeated, and what they catch needs no other case.
    pub existing: &'a [Draft],
    pub never_graded: &'a [Feature],
    /// The tokens whose patterns were only guessed. They appear in their most ordinary form alone.
    pub guessed: &'a [&'a str],
    /// Whether to make cases with several faults.
    pub recovery: bool,
}

/// Something that a grammar allows, but on which a course's texts differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Comments,
    /// `_` in a name.
    Underscore,
    /// Keywords in another case than the grammar's.
    KeywordCase,
    /// `''`, in a string or as one.
    DoubledQuote,
    TextAcrossLines,
}

impl Options<'_> {
    /// The options for a built-in language, or for any other grammar.
    pub fn new(language: Option<Language>) -> Self {
        let never_graded: &[Feature] = match language {
            Some(Language::Simple) => &[Feature::Comments, Feature::Underscore],
            Some(Language::Pascal) => &[Feature::KeywordCase, Feature::DoubledQuote],
            Some(Language::Bal) => &[Feature::TextAcrossLines],
            _ => &[],
        };
        let budget = if language == Some(Language::MicroLang2) { 450 } else { 1000 };
        Self {
            seed: DEFAULT_SEED,
            budget,
            existing: &[],
            never_graded,
            guessed: &[],
            recovery: language.is_none(),
        }
    }
}

/// The cases, in the order of their categories. The same options always give the same cases.
pub fn cases(parser: &Parser, options: &Options) -> Vec<Draft> {
    let kit = Kit::new(parser);
    let mut suite = Suite::new(&kit, options);
    let Some(twins) = Twins::new(&mut suite) else { return Vec::new() };
    for probe in probes::ALL {
        suite.renew_allowance();
        probe(&mut suite, &twins);
    }
    suite.renew_allowance();
    witness::top_up(&mut suite, &twins);
    suite.finish()
}
