//! A grammar as data, in the shape in which its author wrote it.

use crate::syntax::Terminal;
use crate::text::Position;

/// An index into [`Grammar::rules`].
pub type RuleId = usize;
/// An index into [`Grammar::terminals`].
pub type TerminalId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar {
    /// The first rule is the start.
    pub rules: Vec<Rule>,
    /// The longest match wins. On a tie a literal beats a pattern, and an earlier pattern a later
    /// one.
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    pub open: String,
    /// Absent for a comment that runs up to the end of its line.
    pub close: Option<String>,
    pub nested: bool,
}
