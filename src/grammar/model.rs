//! A grammar as data, in the shape in which its author wrote it.

use crate::text::Position;

/// An index into [`Grammar::rules`].
pub type RuleId = usize;
/// An index into [`Grammar::terminals`].
pub type TerminalId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar {
    /// The first rule is the start.
    pub rules: Vec<Rule>,
    /// The longest match wins. On a tie a literal beats a pattern, and an earlier pattern a later one.
    pub terminals: Vec<Terminal>,
    pub comments: Vec<Comment>,
    pub ignore_case: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub name: String,
    pub body: Expr,
    pub at: Position,
}

/// The right side of a rule. The empty sequence is ε, and `x+` is `x { x }`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Terminal(TerminalId),
    Rule(RuleId),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Optional(Box<Expr>),
    Repeat(Box<Expr>),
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    pub open: String,
    /// Absent for a comment that runs up to the end of its line.
    pub close: Option<String>,
    pub nested: bool,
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
