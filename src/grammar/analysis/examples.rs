//! Short texts that show a conflict or a left recursion.

use std::collections::{HashMap, VecDeque};

use super::Phrase;
use super::parts::{PartId, Parts};
use crate::grammar::{Expr, TerminalId};

/// A shortest text can be exponentially long.
const MAX_TOKENS: usize = 24;

impl Parts<'_> {
    /// A way down from a part to one that it can start with, through parts that are `useful`.
    pub fn left_path(
        &self,
        from: PartId,
        useful: impl Fn(PartId) -> bool,
        is_goal: impl Fn(&Expr) -> bool,
    ) -> Vec<PartId> {
        let steps = |id| {
            self.starters(id)
                .iter()
                .copied()
                .filter(|&id| useful(id))
                .collect()
        };
        search(from, steps, |id| is_goal(self.all[id].expr))
    }

    /// The shortest text that goes down a path from [`Self::left_path`].
    pub fn text_along(&self, path: &[PartId]) -> Phrase {
        let after = path
            .windows(2)
            .rev()
            .flat_map(|step| self.around(step[0], step[1]).1);
        self.shortest_text(path.last().into_iter().chain(after).copied())
    }

    pub fn text_starting_with(&self, id: PartId, terminal: TerminalId) -> Phrase {
        let useful = |id| self.first.contains(id, terminal);
        self.text_along(&self.left_path(id, useful, |expr| *expr == Expr::Terminal(terminal)))
    }

    /// A text from the start of some rule up to a part; if asked, one after which `follower` can
    /// follow it.
    pub fn text_before(&self, id: PartId, follower: Option<TerminalId>) -> Phrase {
        let mut path = follower.map_or(vec![id], |follower| self.path_up_to(id, follower));
        while let Some(&top) = path
            .last()
            .filter(|&&top| top != self.bodies[self.all[top].rule])
        {
            path.push(self.all[top].parents[0]);
        }
        let before = path
            .windows(2)
            .rev()
            .flat_map(|step| self.around(step[1], step[0]).0);
        self.shortest_text(before.copied())
    }

    /// A way up through parts that `id` can end, to one within which `follower` comes next.
    fn path_up_to(&self, id: PartId, follower: TerminalId) -> Vec<PartId> {
        let provider = |id: PartId| {
            self.all[id].parents.iter().copied().find(|&parent| {
                self.successors(parent, id)
                    .iter()
                    .any(|&next| self.first.contains(next, follower))
            })
        };
        let steps = |id: PartId| {
            self.all[id]
                .parents
                .iter()
                .copied()
                .filter(|&up| self.can_end_with(up, id))
                .collect()
        };
        let is_goal = |id| provider(id).is_some() || follower == self.end && id == self.bodies[0];
        search(id, steps, is_goal)
    }

    fn shortest_text(&self, run: impl DoubleEndedIterator<Item = PartId>) -> Phrase {
        let mut pending: Vec<PartId> = run.rev().collect();
        let mut terminals = Vec::new();
        while let Some(id) = pending.pop() {
            let part = &self.all[id];
            match part.expr {
                _ if part.length == 0 => {}
                _ if terminals.len() == MAX_TOKENS => {
                    return Phrase {
                        terminals,
                        cut: true,
                    };
                }
                &Expr::Terminal(terminal) => terminals.push(terminal),
                Expr::Choice(_) => pending.extend(part.shortest),
                _ => pending.extend(part.children.iter().rev()),
            }
        }
        Phrase {
            terminals,
            cut: false,
        }
    }
}

/// A path with the fewest steps, both ends included; empty if there is none.
fn search(
    from: PartId,
    steps: impl Fn(PartId) -> Vec<PartId>,
    is_goal: impl Fn(PartId) -> bool,
) -> Vec<PartId> {
    let mut came_from = HashMap::from([(from, None)]);
    let mut queue = VecDeque::from([from]);
    while let Some(id) = queue.pop_front() {
        if is_goal(id) {
            let mut path: Vec<_> = std::iter::successors(Some(id), |id| came_from[id]).collect();
            path.reverse();
            return path;
        }
        for next in steps(id) {
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some(id)
            });
        }
    }
    Vec::new()
}
