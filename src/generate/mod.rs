//! Grammar to cases. No I/O.
//!
//! `facts` studies the grammar, `derive` finds rows of terminals, and `program` writes them as a
//! person would. Each module of `kinds` offers cases of one kind to the `suite`, which has the
//! grammar's parser confirm each and keeps the best that fit the budget.

mod derive;
mod dialect;
mod dice;
mod facts;
mod kinds;
mod label;
mod lexicon;
mod lists;
mod plain;
mod program;
mod sites;
mod style;
mod suite;
#[cfg(test)]
mod tests;
mod twins;
mod witness;

pub use lexicon::distinctive;
pub use style::{Feature, HOLE, NAME, Separators, Style};
pub use witness::spellings;

use crate::case::Draft;
use crate::grammar::Parser;
use facts::GrammarFacts;
use suite::Suite;
use twins::Twins;

/// The seed of the shipped suites, and of the suite that a grammar gets when it is used as a lab.
pub const DEFAULT_SEED: u64 = 0;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub seed: u64,
    pub style: &'a Style,
    /// Cases that will be run too. They are not repeated, and what they catch needs no other case.
    pub existing: &'a [Draft],
    /// The tokens whose patterns were only guessed. They appear in their most ordinary form alone.
    pub guessed: &'a [&'a str],
    /// The course's own programs, which show what declares a name.
    pub samples: &'a [&'a str],
}

/// The cases, in the order of their categories. The same options always give the same cases.
pub fn cases(parser: &Parser, options: &Options) -> Vec<Draft> {
    let facts = GrammarFacts::new(parser, options.style, options.samples);
    let mut suite = Suite::new(&facts, options);
    let Some(twins) = Twins::new(&mut suite) else {
        return Vec::new();
    };
    for offer in kinds::ALL {
        suite.renew_allowance();
        offer(&mut suite, &twins);
    }
    suite.renew_allowance();
    witness::top_up(&mut suite, &twins);
    suite.finish()
}
