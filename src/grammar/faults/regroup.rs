//! Groups a parsed source again under a wrong precedence table.
//!
//! Working on the groups rather than the rules makes this the same for every way of spelling a
//! level.

use std::collections::HashMap;

use crate::grammar::{Associativity, Group, GroupKind, Level, Parsed, RuleId, Symbol, TerminalId};

/// A fault in the precedence table. The numbers are indices of levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regrouping {
    Flipped(usize),
    Merged {
        loose: usize,
        tight: usize,
    },
    Swapped {
        loose: usize,
        tight: usize,
    },
    Moved {
        terminal: TerminalId,
        from: usize,
        to: usize,
    },
    /// This one operator of a level that groups to the left groups to the right.
    Recursive {
        terminal: TerminalId,
        level: usize,
    },
    /// The operator has a level of its own, looser than all others.
    Loosest {
        terminal: TerminalId,
        from: usize,
    },
    /// The right operand of `tight` runs on over the operators of `loose`.
    Greedy {
        loose: usize,
        tight: usize,
    },
    /// Every level that should group to the left, of which this is the first, groups to the right.
    AllRight(usize),
    /// This infix level and all after it are one.
    Flat {
        from: usize,
        right: bool,
    },
}

impl Regrouping {
    /// The level whose rule is at fault.
    pub fn level(self) -> usize {
        match self {
            Self::Flipped(level)
            | Self::AllRight(level)
            | Self::Recursive { level, .. }
            | Self::Greedy { tight: level, .. } => level,
            Self::Merged { loose, .. } | Self::Swapped { loose, .. } => loose,
            Self::Moved { from, .. } | Self::Loosest { from, .. } | Self::Flat { from, .. } => from,
        }
    }

    /// The loosest and the tightest level that the fault is sure to concern.
    pub(super) fn levels(self) -> (usize, usize) {
        match self {
            Self::Flipped(level) | Self::AllRight(level) | Self::Recursive { level, .. } => {
                (level, level)
            }
            Self::Loosest { from, .. } => (0, from),
            Self::Flat { from, .. } => (from, from + 1),
            Self::Moved { from, to, .. } => (from.min(to), from.max(to)),
            Self::Merged { loose, tight }
            | Self::Swapped { loose, tight }
            | Self::Greedy { loose, tight } => (loose, tight),
        }
    }

    /// The groups under this fault, unless they are the right ones.
    pub fn apply(self, levels: &[Level], parsed: &Parsed) -> Option<Vec<Group>> {
        let wrong = regroup(levels, parsed, |level, terminal| {
            self.pull(levels, level, terminal)
        })?;
        // A table cannot express every grammar; where it fails even without the fault, say nothing.
        let right = || {
            regroup(levels, parsed, |level, _| {
                pull(level, groups_right(&levels[level]))
            })
        };
        (wrong != parsed.groups && right()? == parsed.groups).then_some(wrong)
    }

    fn pull(self, levels: &[Level], level: usize, terminal: TerminalId) -> Pull {
        let like = |other: usize| pull(other, groups_right(&levels[other]));
        let right = groups_right(&levels[level]);
        match self {
            Self::Flipped(flipped) if level == flipped => pull(level, !right),
            Self::Merged { loose, tight } if level == tight => like(loose),
            Self::Swapped { loose, tight } if level == loose => pull(tight, right),
            Self::Swapped { loose, tight } if level == tight => pull(loose, right),
            Self::Moved {
                terminal: moved,
                from,
                to,
            } if (terminal, level) == (moved, from) => like(to),
            Self::Loosest {
                terminal: moved,
                from,
            } if (terminal, level) == (moved, from) => Pull { left: 0, right: 1 },
            Self::Recursive {
                terminal: one,
                level: own,
            } if (terminal, level) == (one, own) => pull(level, true),
            Self::Greedy { loose, tight } if level == tight => Pull {
                right: like(loose).left,
                ..like(level)
            },
            Self::AllRight(_) if levels[level].associativity == Associativity::Left => {
                pull(level, true)
            }
            Self::Flat { from, right }
                if level >= from && levels[level].kind == GroupKind::Infix =>
            {
                pull(from, right)
            }
            _ => like(level),
        }
    }
}

/// The groups if each `else` of the rule went to the farthest statement, unless that changes
/// nothing.
pub fn with_far_else(rule: RuleId, parsed: &Parsed) -> Option<Vec<Group>> {
    let mut groups = parsed.groups.clone();
    let opener = |token: usize| parsed.tokens[token].terminal;
    let has_else = |start: usize| {
        parsed
            .groups
            .iter()
            .any(|group| group.kind == GroupKind::Else && group.tokens.start == start)
    };
    for group in groups
        .iter_mut()
        .filter(|g| g.kind == GroupKind::Else && g.rule == rule)
    {
        let own = group.tokens.clone();
        let around = parsed
            .nodes
            .iter()
            .filter(|node| matches!(node.symbol, Symbol::Rule(_)));
        let farthest = around
            .filter(|node| node.tokens.end == own.end && node.tokens.start < own.start)
            .filter(|node| parsed.nodes[node.children.start].children.is_empty())
            .map(|node| node.tokens.start)
            .filter(|&start| opener(start) == opener(own.start) && !has_else(start))
            .min();
        group.tokens.start = farthest.unwrap_or(own.start);
    }
    (groups != parsed.groups).then_some(groups)
}

/// How strongly an operator holds the operand on each side.
#[derive(Clone, Copy)]
struct Pull {
    left: usize,
    right: usize,
}

fn pull(rank: usize, groups_right: bool) -> Pull {
    let left = 2 * (rank + 1);
    Pull {
        left,
        right: left + usize::from(!groups_right),
    }
}

fn groups_right(level: &Level) -> bool {
    level.kind == GroupKind::Infix && level.associativity == Associativity::Right
}

fn regroup(
    levels: &[Level],
    parsed: &Parsed,
    pull: impl Fn(usize, TerminalId) -> Pull,
) -> Option<Vec<Group>> {
    let mut groups = parsed.groups.clone();
    for (root, operators) in expressions(&parsed.groups) {
        let whole = &parsed.groups[root].tokens;
        let (mut start, mut open) = (whole.start, Vec::<(usize, usize)>::new());
        for index in operators {
            let Group {
                kind,
                operator,
                rule,
                ..
            } = groups[index];
            let terminal = parsed.tokens[operator].terminal?;
            let level = levels.iter().position(|level| {
                (level.rule, level.kind) == (rule, kind) && level.terminals.contains(&terminal)
            })?;
            let Pull { left, right } = pull(level, terminal);
            while let Some((ended, _)) =
                open.pop_if(|top| kind != GroupKind::Prefix && top.1 > left)
            {
                groups[ended].tokens.end = operator;
                start = groups[ended].tokens.start;
            }
            if kind == GroupKind::Postfix {
                groups[index].tokens = start..operator + 1;
            } else {
                groups[index].tokens = start..whole.end;
                open.push((index, right));
                start = operator + 1;
            }
        }
    }
    Some(groups)
}

/// Each outermost group, with all the groups that reach it through no bracket, in order.
fn expressions(groups: &[Group]) -> HashMap<usize, Vec<usize>> {
    let mut order: Vec<_> = (0..groups.len())
        .filter(|&at| groups[at].kind != GroupKind::Else)
        .collect();
    order.sort_by_key(|&at| std::cmp::Reverse(groups[at].tokens.len()));
    let (mut root_of_operand, mut expressions) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
    for index in order {
        let Group {
            tokens, operator, ..
        } = &groups[index];
        let root = *root_of_operand.get(tokens).unwrap_or(&index);
        root_of_operand.extend([
            (tokens.start..*operator, root),
            (operator + 1..tokens.end, root),
        ]);
        expressions.entry(root).or_default().push(index);
    }
    expressions
        .values_mut()
        .for_each(|operators| operators.sort_unstable());
    expressions
}
