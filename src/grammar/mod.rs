//! Any grammar: reading it, analysing it, parsing with it, and its faulty variants. No I/O.
//!
//! Nothing here shares parsing code with the reference parsers, so each can check the other.

#[cfg(test)]
mod agreement;
mod analysis;
pub mod faults;
mod model;
mod parser;
mod read;
mod show;

pub use analysis::{Analysis, Conflict, LeftRecursion, Phrase, RuleSets, Way, analyse};
pub use model::{Comment, Expr, Grammar, Rule, RuleId, TerminalId};
pub use parser::{
    Associativity, Group, GroupKind, Level, Node, Parsed, Parser, Symbol, Token, operators,
};
pub use read::{Note, read};

pub use crate::syntax::Terminal;
