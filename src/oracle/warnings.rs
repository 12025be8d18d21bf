//! What an instructor must know of a grammar before marks are given by it.

use std::fmt;
use std::path::PathBuf;

use super::Oracle;
use crate::grammar::{self, Note, Ungraded};
use crate::text::Position;

/// A reading that may be wrong, or a grouping that is not graded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub path: PathBuf,
    pub at: Position,
    /// Code is in `backticks`.
    pub message: String,
    /// Lines to add to the grammar, which follow the message.
    pub lines: Vec<String>,
}

impl Oracle {
    /// What every command that marks prints first. Harmless remarks are in `notes`.
    pub fn warnings(&self) -> Vec<Warning> {
        let doubt = |note: &Note| Warning {
            path: self.path_of(note).to_owned(),
            at: note.at,
            message: note.to_string(),
            lines: Vec::new(),
        };
        self.doubts
            .iter()
            .map(doubt)
            .chain(self.ungraded())
            .collect()
    }

    /// The warning about operators whose grouping is not graded, if there are any.
    pub fn ungraded(&self) -> Option<Warning> {
        // A built-in language has none, and its grammar need not be read to learn that.
        let grammar = self.is_from_file.then(|| self.grammar())?;
        let Ungraded {
            rule,
            operators,
            lines,
        } = grammar::ungraded(grammar)?;
        let (rule, operators) = (&grammar.rules[rule], operators.join(" "));
        let message = match lines.is_empty() {
            true => format!(
                "`{operators}` were not recognised as operators, so their grouping is not graded; \
                 write each level as `Sum = Term {{ \"+\" Term }} .`"
            ),
            false => format!(
                "the grammar allows more than one grouping of `{operators}`, so that grouping is \
                 not graded; to grade it, add lines such as these, loosest level first:"
            ),
        };
        Some(Warning {
            path: self.path.clone(),
            at: rule.at,
            message,
            lines,
        })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.path.display(), self.at, self.message)?;
        self.lines
            .iter()
            .try_for_each(|line| write!(f, "\n    {line}"))
    }
}
