//! Finds what keeps a grammar from being LL(1).

use std::collections::BTreeMap;

use super::parts::{PartId, Parts};
use super::{Conflict, Dilemma, LeftRecursion, MAX_EXAMPLES, Phrase, Way};
use crate::grammar::parser::Sets;
use crate::grammar::{Expr, RuleId, TerminalId};

/// One way on from a decision: the part taken, if any, and whether it goes by what follows.
type Branch = (Option<PartId>, bool);

pub fn left_recursions(parts: &Parts) -> Vec<LeftRecursion> {
    let mut starts_with = Sets::new(parts.all.len(), parts.bodies.len());
    let mut inclusions = Vec::new();
    for (id, part) in parts.all.iter().enumerate() {
        if let Expr::Rule(rule) = *part.expr {
            starts_with.insert(id, rule);
        }
        inclusions.extend(parts.starters(id).iter().map(|&starter| (id, starter)));
    }
    starts_with.close(inclusions);

    let mut found = Vec::new();
    let mut shown = vec![false; parts.bodies.len()];
    for (rule, &body) in parts.bodies.iter().enumerate() {
        if shown[rule] || !starts_with.contains(body, rule) {
            continue;
        }
        let useful = |id| starts_with.contains(id, rule);
        let path = parts.left_path(body, useful, |expr| *expr == Expr::Rule(rule));
        let mut cycle: Vec<RuleId> = path.iter().map(|&id| parts.all[id].rule).collect();
        cycle.dedup();
        cycle.iter().for_each(|&member| shown[member] = true);
        let example = (found.len() < MAX_EXAMPLES).then(|| parts.text_along(&path));
        found.push(LeftRecursion { cycle, example });
    }
    found
}

pub fn conflicts<'g>(parts: &Parts<'g>, rules_with_else: &[RuleId]) -> Vec<Conflict<'g>> {
    let mut found = Vec::new();
    for (id, part) in parts.all.iter().enumerate() {
        for (branches, on) in clashes(parts, id) {
            let way = |&(taken, by_follow): &Branch| Way {
                takes: taken.map(|taken| parts.all[taken].expr),
                by_follow,
            };
            let passes_over = branches.iter().any(|&(_, by_follow)| by_follow);
            let example =
                (found.len() < MAX_EXAMPLES).then(|| dilemma(parts, id, &branches, on[0]));
            found.push(Conflict {
                rule: part.rule,
                part: part.expr,
                ways: branches.iter().map(way).collect(),
                dangling_else: passes_over && on.len() == 1 && rules_with_else.contains(&part.rule),
                on: parts.lookahead(on),
                example,
            });
        }
    }
    found
}

/// Each set of branches that some tokens cannot choose between, with those tokens.
fn clashes(parts: &Parts, id: PartId) -> BTreeMap<Vec<Branch>, Vec<TerminalId>> {
    let part = &parts.all[id];
    let may_pass = match part.expr {
        Expr::Choice(_) => false,
        Expr::Optional(_) | Expr::Repeat(_) => true,
        _ => return BTreeMap::new(),
    };
    let mut predicted = Vec::<(TerminalId, Branch)>::new();
    for taken in part
        .children
        .iter()
        .copied()
        .map(Some)
        .chain(may_pass.then_some(None))
    {
        let first = taken
            .into_iter()
            .flat_map(|taken| parts.first.members(taken));
        predicted.extend(first.map(|terminal| (terminal, (taken, false))));
        if taken.is_none_or(|taken| parts.is_nullable(taken)) {
            let is_new = |&terminal: &_| taken.is_none_or(|it| !parts.first.contains(it, terminal));
            let follow = parts.follow.members(id).filter(is_new);
            predicted.extend(follow.map(|terminal| (terminal, (taken, true))));
        }
    }
    predicted.sort_by_key(|&(terminal, _)| terminal);
    let mut clashes = BTreeMap::<_, Vec<_>>::new();
    for same in predicted
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|same| same.len() > 1)
    {
        clashes
            .entry(same.iter().map(|&(_, branch)| branch).collect())
            .or_default()
            .push(same[0].0);
    }
    clashes
}

fn dilemma(parts: &Parts, id: PartId, branches: &[Branch], next: TerminalId) -> Dilemma {
    let reading = |branch: &Branch| match *branch {
        (Some(taken), false) => parts.text_starting_with(taken, next),
        _ => Phrase::default(),
    };
    let follower = branches
        .iter()
        .any(|&(_, by_follow)| by_follow)
        .then_some(next);
    Dilemma {
        before: parts.text_before(id, follower),
        next: (next != parts.end).then_some(next),
        readings: branches.iter().map(reading).collect(),
    }
}
