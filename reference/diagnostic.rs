//! What a parser says about a source that it does not accept. All of it is data, none of it prose.

use std::ops::Range;

use crate::Terminal;

/// How deep statements, brackets or declarations may nest.
pub const MAX_NESTING: usize = 1000;
/// How many errors one parse reports.
pub const MAX_ERRORS: usize = 100;

/// A syntax error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The bytes of the offending token, or of the opener of an unclosed comment or string. At the
    /// end of input it is empty, and just after the last token.
    pub span: Range<usize>,
    /// Where the token before it ends, or 0.
    pub previous_end: usize,
    /// Counts from 1.
    pub line: usize,
    /// Counts characters, from 1.
    pub column: usize,
    pub found: Found,
    /// Every terminal with which the program could have gone on.
    pub expected: Vec<Terminal>,
    /// The grammar's name for the rule being parsed.
    pub rule: &'static str,
    /// The error's number, in a language whose course numbers them.
    pub code: Option<u16>,
    pub suggestion: Option<Suggestion>,
}

/// What stood at the place of an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Found {
    /// A token, as written.
    Token(String),
    EndOfInput,
    IllegalCharacter(char),
    UnclosedComment,
    UnclosedString,
}

/// A name, at an error or just before it, that looks like a slip for a keyword.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    pub written: String,
    pub keyword: &'static str,
}

/// Why a parser gave up before the end of its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The construct that opens here is more than [`MAX_NESTING`] levels deep.
    Nesting { line: usize, column: usize },
    /// There are more than [`MAX_ERRORS`] errors.
    Errors,
}
