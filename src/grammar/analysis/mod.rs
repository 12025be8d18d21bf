//! What a predictive parser needs to know: FIRST and FOLLOW, left recursion and LL(1) conflicts.

mod conflicts;
mod examples;
mod parts;
#[cfg(test)]
mod tests;

use super::{Expr, Parser, RuleId, TerminalId};
use parts::Parts;

/// How many conflicts, and how many left recursions, get an example. Each costs a search.
const MAX_EXAMPLES: usize = 200;

#[derive(Debug)]
pub struct Analysis<'g> {
    /// By rule.
    pub sets: Vec<RuleSets>,
    /// Every left-recursive rule is in at least one.
    pub left_recursions: Vec<LeftRecursion>,
    pub conflicts: Vec<Conflict<'g>>,
}

#[derive(Debug)]
pub struct RuleSets {
    pub nullable: bool,
    pub first: Lookahead,
    pub follow: Lookahead,
}

/// A set of tokens that may come next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lookahead {
    pub terminals: Vec<TerminalId>,
    pub end: bool,
}

#[derive(Debug)]
pub struct LeftRecursion {
    /// Each rule can start with the next, and the last with the first.
    pub cycle: Vec<RuleId>,
    /// A text of the first rule that goes round the cycle once.
    pub example: Option<Phrase>,
}

/// A place where the next token does not settle which way to go.
#[derive(Debug)]
pub struct Conflict<'g> {
    pub rule: RuleId,
    /// The choice, option or repetition.
    pub part: &'g Expr,
    pub on: Lookahead,
    pub ways: Vec<Way<'g>>,
    /// The notation settles this one: an `else` belongs to the nearest `if`.
    pub dangling_else: bool,
    pub example: Option<Dilemma>,
}

#[derive(Clone, Copy, Debug)]
pub struct Way<'g> {
    /// None for passing over an option or leaving a repetition.
    pub takes: Option<&'g Expr>,
    /// The way matches nothing, and the token belongs to what follows.
    pub by_follow: bool,
}

/// Text that leads up to a conflict.
#[derive(Debug)]
pub struct Dilemma {
    pub before: Phrase,
    /// None for the end of the input.
    pub next: Option<TerminalId>,
    /// For each way, a short text of it that starts with `next`; empty if it goes by what follows.
    pub readings: Vec<Phrase>,
}

/// A run of tokens, short enough to read.
#[derive(Clone, Debug, Default)]
pub struct Phrase {
    pub terminals: Vec<TerminalId>,
    /// More tokens belong after these.
    pub cut: bool,
}

pub fn analyse(parser: &Parser) -> Analysis<'_> {
    let parts = Parts::new(parser.grammar());
    let sets_of = |&body: &usize| RuleSets {
        nullable: parts.is_nullable(body),
        first: parts.lookahead(parts.first.members(body)),
        follow: parts.lookahead(parts.follow.members(body)),
    };
    Analysis {
        sets: parts.bodies.iter().map(sets_of).collect(),
        left_recursions: conflicts::left_recursions(&parts),
        conflicts: conflicts::conflicts(&parts, &parser.machine().rules_with_else()),
    }
}
