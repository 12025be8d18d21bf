//! Text to grammar, in our own notation or as a handout prints it. `docs/grammars.md` has both.
//!
//! The text passes through `lex`, `split` (into rules), `marks` (is this `*` notation or a token?),
//! `body` (into trees), `spelling` (rules about characters), `resolve` (names) and `check`.

mod body;
mod check;
mod convention;
mod directive;
mod lex;
mod marks;
mod message;
mod resolve;
mod spelling;
mod split;
#[cfg(test)]
mod tests;
mod words;

pub use message::{Note, Problem};

use super::Grammar;
use crate::text::Position;
use message::{Fault, Remark};

const RULE_LIMIT: usize = 2000;
const BRACKET_LIMIT: usize = 50;

/// A grammar in which every rule is defined, can be reached and can be finished.
#[derive(Debug)]
pub struct Reading {
    pub grammar: Grammar,
    /// How each doubtful thing was read, in the order of the text.
    pub notes: Vec<Note>,
}

/// Reads a grammar. On failure there is at least one problem, and they are in the order of the
/// text.
pub fn read(text: &str) -> Result<Reading, Vec<Problem>> {
    let mut log = Log::default();
    let grammar = read_into(text, &mut log);
    log.notes.sort_by_key(|note| note.at);
    log.problems.sort_by_key(|problem| problem.at);
    grammar
        .map(|grammar| Reading {
            grammar,
            notes: log.notes,
        })
        .ok_or(log.problems)
}

fn read_into(text: &str, log: &mut Log) -> Option<Grammar> {
    let (lexemes, settings) = lex::lexemes(text, log);
    log.clean()?;
    let mut rules = split::rules(lexemes, log);
    log.clean()?;
    marks::decide(&mut rules, log);
    let (definitions, skipped) = body::definitions(rules, log);
    log.clean()?;
    let mut grammar = resolve::grammar(&definitions, &settings, log)?;
    grammar.comments.extend(skipped);
    check::productive(&grammar, log);
    log.clean()?;
    Some(check::without_unreachable(grammar, log))
}

/// What the stages have to say.
#[derive(Default)]
struct Log {
    notes: Vec<Note>,
    problems: Vec<Problem>,
    said: std::collections::HashSet<Remark>,
}

impl Log {
    /// A remark is made once, where it first applies.
    fn note(&mut self, at: Position, remark: Remark) {
        if self.said.insert(remark.clone()) {
            self.notes.push(Note { at, remark });
        }
    }

    fn problem(&mut self, at: Position, fault: Fault) {
        // The rest of a file with this many mistakes is not a grammar, and says nothing new.
        if self.problems.len() < 20 {
            self.problems.push(Problem { at, fault });
        }
    }

    fn clean(&self) -> Option<()> {
        self.problems.is_empty().then_some(())
    }
}
