//! A grammar as data, in the shape in which its author wrote it.

use crate::syntax::Terminal;
use crate::text::Position;

/// An index into [`Grammar::rules`].
pub type RuleId = usize;
/// An index into [`Grammar::terminals`].
pub type TerminalId = usize;

/// The patterns of the two tokens that a change of indentation gives. They are characters for
/// private use, which stand for those tokens only where a program is not yet laid out in lines.
pub const INDENT: &str = "\u{e000}";
pub const DEDENT: &str = "\u{e001}";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grammar {
    /// The first rule is the start.
    pub rules: Vec<Rule>,
    /// The longest match wins. On a tie a literal beats a pattern, and an earlier pattern a later
    /// one.
    pub terminals: Vec<Terminal>,
    pub comments: Vec<Comment>,
    pub ignore_case: bool,
    /// The literals that match in either case even without `ignore_case`.
    pub caseless: Vec<String>,
    /// Tokens that a tool's lexer gives but no rule takes. Each is an error wherever it stands.
    pub reserved: Vec<Terminal>,
    /// Patterns of text to pass over that is neither white space nor a plain comment.
    pub skipped: Vec<String>,
    pub greedy: Vec<Greedy>,
}

/// A loose prefix with its operand, which runs on over every tighter operator: `a * not b + c` ends
/// with `not (b + c)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Greedy {
    pub phrase: RuleId,
    /// The rule of the whole expression.
    pub whole: RuleId,
    pub tighter: Vec<TerminalId>,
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
