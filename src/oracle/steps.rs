//! The tokens of a source and the steps of its parse.

use parsegrade::Class;

use crate::syntax::SyntaxError;
use crate::text::Position;

/// A token, from a reference scanner or from a lab's grammar.
pub struct Word<'s> {
    pub at: Position,
    pub text: &'s str,
    pub class: Class,
    /// The name of the pattern that it matched, if it is no literal.
    pub pattern: Option<&'s str>,
}

/// One thing that a parser does.
pub struct Step<'s> {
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
