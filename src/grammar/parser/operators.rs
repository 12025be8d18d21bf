//! The precedence table that a grammar implies.

use super::bits::Sets;
use super::{GroupKind, Machine, Symbol};
use crate::grammar::{Grammar, RuleId, TerminalId};

/// The operators of one kind that one rule applies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Level {
    /// The rule that holds the whole application: for a tail rule, the one that calls it.
    pub rule: RuleId,
    /// Never [`GroupKind::Else`].
    pub kind: GroupKind,
    pub associativity: Associativity,
    pub terminals: Vec<TerminalId>,
    /// The left and right operands, or the only one.
    pub operands: Vec<Symbol>,
    /// The other levels that can stand in an operand without brackets, as indices into the table.
    pub tighter: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    /// The operator does not chain.
    None,
    /// The grammar allows either grouping.
    Ambiguous,
}

/// A grammar's operator levels, loosest first.
pub fn operators(grammar: &Grammar) -> Vec<Level> {
    let bodies: Vec<_> = grammar.rules.iter().map(|rule| &rule.body).collect();
    let machine = Machine::new(&bodies, &grammar.terminals);
    let roles = machine.roles();
    let mut levels: Vec<Level> = Vec::new();
    for role in roles
        .places
        .iter()
        .flatten()
        .filter(|role| role.kind != GroupKind::Else)
    {
        let key = (role.host, role.kind, role.associativity);
        match levels
            .iter_mut()
            .find(|level| (level.rule, level.kind, level.associativity) == key)
        {
            Some(level) => {
                for terminal in &role.terminals {
                    level
                        .terminals
                        .extend((!level.terminals.contains(terminal)).then_some(terminal));
                }
            }
            None => levels.push(Level {
                rule: role.host,
                kind: role.kind,
                associativity: role.associativity,
                terminals: role.terminals.clone(),
                operands: role.operands.clone(),
                tighter: Vec::new(),
            }),
        }
    }
    let tighter = tighter_levels(&levels, &roles.units);
    let mut order: Vec<_> = (0..levels.len()).collect();
    order.sort_by_cached_key(|&level| std::cmp::Reverse(tighter.members(level).count()));
    (order.iter())
        .map(|&old| {
            let inside = |&new: &usize| order[new] != old && tighter.contains(old, order[new]);
            Level {
                tighter: (0..order.len()).filter(inside).collect(),
                ..levels[old].clone()
            }
        })
        .collect()
}

/// For each level, itself and the levels that can stand in its operands.
fn tighter_levels(levels: &[Level], units: &Sets) -> Sets {
    let mut sets = Sets::new(levels.len(), levels.len());
    let mut inclusions = Vec::new();
    let holds = |outer: &Level, inner: &Level| {
        let mut operands = outer.operands.iter();
        operands.any(|it| matches!(*it, Symbol::Rule(rule) if units.contains(rule, inner.rule)))
    };
    for (outer, level) in levels.iter().enumerate() {
        sets.insert(outer, outer);
        for (inner, other) in levels.iter().enumerate() {
            // An operator with no level of its own takes any operand, and so orders nothing.
            let is_unranked = level.associativity == Associativity::Ambiguous
                && level.rule != other.rule
                && holds(other, level);
            // Within one rule a sign binds before an infix operator, and a postfix before both.
            let binds_first = level.rule == other.rule && level.kind < other.kind;
            if binds_first || holds(level, other) && !is_unranked {
                inclusions.push((outer, inner));
            }
        }
    }
    sets.close(inclusions);
    sets
}
