//! Lists the wrong precedence tables that lie one slip away from a grammar's.

use super::Regrouping;
use crate::grammar::{Associativity, GroupKind, Level};

/// Each level flipped, and each slip between neighbouring levels.
pub fn basic(levels: &[Level]) -> Vec<Regrouping> {
    let mut all = Vec::new();
    for loose in settled(levels) {
        let chains = levels[loose].associativity != Associativity::None;
        all.extend((is_infix(&levels[loose]) && chains).then_some(Regrouping::Flipped(loose)));
        for tight in tighter(levels, loose).filter(|&tight| are_neighbours(levels, loose, tight)) {
            all.extend(between(levels, loose, tight));
        }
    }
    all
}

pub fn further(levels: &[Level]) -> Vec<Regrouping> {
    let mut all = Vec::new();
    for loose in settled(levels) {
        for tight in tighter(levels, loose) {
            if !are_neighbours(levels, loose, tight) {
                all.extend(between(levels, loose, tight));
            }
            if is_infix(&levels[loose]) && levels[tight].kind != GroupKind::Postfix {
                all.push(Regrouping::Greedy { loose, tight });
            }
        }
    }
    let infixes: Vec<_> = settled(levels)
        .filter(|&level| is_infix(&levels[level]))
        .collect();
    let groups_left = |level: usize| levels[level].associativity == Associativity::Left;
    for &level in &infixes {
        for &terminal in &levels[level].terminals {
            all.extend(groups_left(level).then_some(Regrouping::Recursive { terminal, level }));
            all.extend((level > 0).then_some(Regrouping::Loosest {
                terminal,
                from: level,
            }));
        }
    }
    if let (Some(&first), 2..) = (infixes.iter().find(|&&it| groups_left(it)), infixes.len()) {
        all.push(Regrouping::AllRight(first));
        for from in infixes.into_iter().filter(|&from| from <= first) {
            all.extend([false, true].map(|right| Regrouping::Flat { from, right }));
        }
    }
    all
}

fn between(levels: &[Level], loose: usize, tight: usize) -> Vec<Regrouping> {
    let mut all = vec![Regrouping::Swapped { loose, tight }];
    if is_infix(&levels[loose]) && is_infix(&levels[tight]) {
        all.push(Regrouping::Merged { loose, tight });
        for (from, to) in [(loose, tight), (tight, loose)] {
            let movable = levels[from]
                .terminals
                .iter()
                .filter(|_| levels[from].terminals.len() > 1);
            all.extend(movable.map(|&terminal| Regrouping::Moved { terminal, from, to }));
        }
    }
    all
}

/// Two infix levels are neighbours even with unary ones between them.
fn are_neighbours(levels: &[Level], loose: usize, tight: usize) -> bool {
    let next_infix = tighter(levels, loose).find(|&level| is_infix(&levels[level]));
    tight == loose + 1 || is_infix(&levels[loose]) && next_infix == Some(tight)
}

/// The tighter levels that can compete with this one for an operand.
fn tighter(levels: &[Level], loose: usize) -> impl Iterator<Item = usize> {
    settled(levels).filter(move |tight| {
        levels[loose].tighter.contains(tight)
            && (is_infix(&levels[loose]) || is_infix(&levels[*tight]))
    })
}

fn settled(levels: &[Level]) -> impl Iterator<Item = usize> {
    (0..levels.len()).filter(|&level| levels[level].associativity != Associativity::Ambiguous)
}

fn is_infix(level: &Level) -> bool {
    level.kind == GroupKind::Infix
}
