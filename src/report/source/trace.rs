//! A trace: the rules that a parser enters and the tokens that it takes, indented by depth.

use parsegrade::Step;
use serde_json::{Value, json};

use super::SyntaxError;
use super::tokens::{self, Word};
use crate::report::escape;

/// One line of a trace.
pub struct Line<'s> {
    /// How many rules are open around it.
    pub depth: usize,
    pub event: Event<'s>,
}

pub enum Event<'s> {
    Enter(&'s str),
    Take(Word<'s>),
    Skip(Word<'s>),
    Error(SyntaxError),
}

/// Deeper lines give their depth as a number, or a deep trace would be nearly all blanks.
const DEEPEST_INDENT: usize = 100;

impl<'s> Line<'s> {
    /// The line for a reference parser's step, if it has one. `depth` is kept up to date.
    pub fn of_step(source: &'s str, step: Step, depth: &mut usize) -> Option<Self> {
        let here = *depth;
        let event = match step {
            Step::Enter(rule) => {
                *depth += 1;
                Event::Enter(rule)
            }
            Step::Leave => {
                *depth -= 1;
                return None;
            }
            Step::Take(token) => Event::Take(Word::new(source, &token)),
            Step::Skip(token) => Event::Skip(Word::new(source, &token)),
            Step::Error(error) => Event::Error(SyntaxError::from(&error)),
            _ => return None,
        };
        Some(Self { depth: here, event })
    }

    pub fn render(&self) -> String {
        let token =
            |word: &Word| format!("{} `{}` at {}", word.kind(), tokens::show(word.text), word.at);
        let text = match &self.event {
            Event::Enter(rule) => escape::terminal(rule),
            Event::Take(word) => token(word),
            Event::Skip(word) => format!("skipped {}", token(word)),
            Event::Error(error) => {
                format!("error at {}: {}", error.at, escape::terminal(&error.complaint()))
            }
        };
        let indent = "  ".repeat(self.depth.min(DEEPEST_INDENT));
        match self.depth {
            ..=DEEPEST_INDENT => format!("{indent}{text}\n"),
            depth => format!("{indent}[{depth}] {text}\n"),
        }
    }

    pub fn json(&self) -> Value {
        match &self.event {
            Event::Enter(rule) => json!({ "depth": self.depth, "enter": rule }),
            Event::Take(word) => json!({ "depth": self.depth, "take": word.json() }),
            Event::Skip(word) => json!({ "depth": self.depth, "skip": word.json() }),
            Event::Error(error) => json!({ "depth": self.depth, "error": error.json() }),
        }
    }
}
