//! A syntax error, whichever parser found it, and the terminals that it speaks of.

use std::ops::Range;

use crate::text::Position;

/// A token with which no valid program can continue.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// In bytes. At the end of the input it is empty and just after the last token.
    pub span: Range<usize>,
    pub at: Position,
    /// It may fairly be reported from here, the last character of the last good token…
    pub from: Position,
    /// …to here, just past the offending token.
    pub to: Position,
    pub found: Found,
    pub expected: Vec<Terminal>,
    pub end_expected: bool,
    /// The course's number for it.
    pub code: Option<u16>,
    /// A word as written, and the keyword that was probably meant.
    pub suggestion: Option<(String, String)>,
}

impl SyntaxError {
    /// For a source that the grammar accepts and the course does not. Its place means nothing.
    pub fn beyond_the_grammar() -> Self {
        let at = Position { line: 1, column: 1 };
        Self {
            span: 0..0,
            at,
            from: at,
            to: at,
            found: Found::Token(String::new()),
            expected: Vec::new(),
            end_expected: false,
            code: None,
            suggestion: None,
        }
    }
}

/// What stands at an error, with its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    Token(String),
    End,
    Illegal(String),
    /// The opener of a comment that is never closed.
    UnclosedComment(String),
    UnclosedString(String),
}

/// Why a source gets no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Size,
    Depth,
    /// The grammar reads the source in too many ways to follow.
    Ambiguity,
}

/// Why a source has no tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unparsed {
    Invalid(Box<SyntaxError>),
    /// It may or may not be valid.
    Past(Limit, Position),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminal {
    Literal(String),
    /// The reader has checked that `regex` compiles and does not match the empty text.
    Pattern {
        name: String,
        regex: String,
    },
}

impl Terminal {
    /// A literal's text, or a pattern's name.
    pub fn name(&self) -> &str {
        match self {
            Self::Literal(name) | Self::Pattern { name, .. } => name,
        }
    }

    pub fn is_pattern(&self) -> bool {
        matches!(self, Self::Pattern { .. })
    }

    /// Whether this is a literal spelled like a name.
    pub fn is_keyword(&self) -> bool {
        matches!(self, Self::Literal(text) if text.starts_with(char::is_alphabetic))
    }
}

impl SyntaxError {
    /// An error at `span`, with nothing yet expected. The last good token ends at `previous_end`.
    pub fn new(source: &str, previous_end: usize, span: Range<usize>, found: Found) -> Self {
        // One past a line end is still on its line: reporting it a line late is a fault.
        let past = |end: usize| {
            let last = Position::of(source, end.saturating_sub(1));
            Position {
                column: last.column + 1,
                ..last
            }
        };
        let to = match found {
            Found::End => Position::of(source, source.len()).max(past(source.len())),
            Found::UnclosedComment(_) | Found::UnclosedString(_) => past(
                source[span.start..]
                    .find('\n')
                    .map_or(source.len(), |at| span.start + at + 1),
            ),
            Found::Token(_) | Found::Illegal(_) => past(span.end),
        };
        Self {
            at: Position::of(source, span.start),
            from: Position::of(source, previous_end.saturating_sub(1)),
            to,
            span,
            found,
            expected: Vec::new(),
            end_expected: false,
            code: None,
            suggestion: None,
        }
    }

    /// The same error in a text where its lines have moved.
    pub fn moved(self, lines: isize) -> Self {
        let shift = |at: Position| Position {
            line: at.line.saturating_add_signed(lines).max(1),
            ..at
        };
        Self {
            at: shift(self.at),
            from: shift(self.from),
            to: shift(self.to),
            ..self
        }
    }
}

impl Found {
    /// As the source writes it; empty at the end.
    pub fn text(&self) -> &str {
        match self {
            Self::End => "",
            Self::Token(text)
            | Self::Illegal(text)
            | Self::UnclosedComment(text)
            | Self::UnclosedString(text) => text,
        }
    }
}

impl Unparsed {
    pub fn error(self) -> Option<SyntaxError> {
        match self {
            Self::Invalid(error) => Some(*error),
            Self::Past(..) => None,
        }
    }
}
