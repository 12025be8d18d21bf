//! Tokens and the steps of a trace, as users of the library see them.

use std::ops::Range;

/// A terminal, as the grammar names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    /// A keyword or a symbol, by its text.
    Literal(&'static str),
    /// A token defined by a pattern, by its name, such as `ident`.
    Pattern(&'static str),
    EndOfInput,
}

impl Terminal {
    /// A literal's text, a pattern's name, or `end of input`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Literal(name) | Self::Pattern(name) => name,
            Self::EndOfInput => "end of input",
        }
    }
}

/// The broad kind of a token, which decides the table that a compiler enters it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    Keyword,
    /// An operator or a punctuation mark.
    Symbol,
    Name,
    /// A number or a string.
    Constant,
    /// A line end, in a language where it separates statements.
    LineEnd,
    /// An illegal character, or a comment or string that is never closed.
    Invalid,
}

/// A piece of a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Its bytes in the source.
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    pub class: Class,
    /// Absent for an invalid token.
    pub terminal: Option<Terminal>,
}

/// One thing that a parser did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// It called the function for the rule of this name.
    Enter(&'static str),
    /// It returned from the rule entered last.
    Leave,
    Take(Token),
    /// It passed over a token while recovering.
    Skip(Token),
    /// It reported an error.
    Error(crate::Diagnostic),
}
