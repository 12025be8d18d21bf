//! A grammar as a graph of its subexpressions, each with its shortest length, FIRST and FOLLOW.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Lookahead;
use crate::grammar::parser::Sets;
use crate::grammar::{Expr, Grammar, RuleId, TerminalId};

/// An index into [`Parts::all`].
pub type PartId = usize;

pub struct Parts<'g> {
    pub all: Vec<Part<'g>>,
    /// Each rule's whole right side.
    pub bodies: Vec<PartId>,
    /// The terminal that stands for the end of the input.
    pub end: TerminalId,
    pub first: Sets,
    pub follow: Sets,
}

pub struct Part<'g> {
    pub rule: RuleId,
    pub expr: &'g Expr,
    /// A rule's name has that rule's right side as its one child.
    pub children: Vec<PartId>,
    /// Only a whole right side can have several, or none.
    pub parents: Vec<PartId>,
    /// How many tokens the shortest text has.
    pub length: u64,
    /// For a choice, the child that gives the shortest text.
    pub shortest: Option<PartId>,
}

impl<'g> Parts<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut all = Vec::new();
        let rules = grammar.rules.iter().enumerate();
        let bodies: Vec<PartId> = rules
            .map(|(id, rule)| add(&mut all, id, &rule.body))
            .collect();
        for id in 0..all.len() {
            if let Expr::Rule(rule) = *all[id].expr {
                all[id].children.push(bodies[rule]);
            }
            all[id]
                .children
                .clone()
                .into_iter()
                .for_each(|child| all[child].parents.push(id));
        }
        measure(&mut all);
        let end = grammar.terminals.len();
        let [first, follow] = [(); 2].map(|()| Sets::new(all.len(), end + 1));
        let mut parts = Self {
            all,
            bodies,
            end,
            first,
            follow,
        };
        parts.find_first();
        parts.find_follow();
        parts
    }

    pub fn is_nullable(&self, id: PartId) -> bool {
        self.all[id].length == 0
    }

    /// The children with which a part's text can start.
    pub fn starters(&self, id: PartId) -> &[PartId] {
        let part = &self.all[id];
        match part.expr {
            Expr::Sequence(_) => self.up_to_a_solid_one(&part.children),
            _ => &part.children,
        }
    }

    /// The siblings that must stand before and after a child.
    pub fn around(&self, parent: PartId, child: PartId) -> (&[PartId], &[PartId]) {
        let Part { expr, children, .. } = &self.all[parent];
        match (expr, children.binary_search(&child)) {
            (Expr::Sequence(_), Ok(at)) => (&children[..at], &children[at + 1..]),
            _ => (&[], &[]),
        }
    }

    /// The parts that can come straight after a child, within its parent.
    pub fn successors(&self, parent: PartId, child: PartId) -> &[PartId] {
        match self.all[parent].expr {
            Expr::Repeat(_) => &self.all[parent].children,
            _ => self.up_to_a_solid_one(self.around(parent, child).1),
        }
    }

    pub fn can_end_with(&self, parent: PartId, child: PartId) -> bool {
        self.around(parent, child)
            .1
            .iter()
            .all(|&later| self.is_nullable(later))
    }

    pub fn lookahead(&self, members: impl IntoIterator<Item = TerminalId>) -> Lookahead {
        let mut terminals: Vec<_> = members.into_iter().collect();
        let end = terminals.pop_if(|last| *last == self.end).is_some();
        Lookahead { terminals, end }
    }

    fn up_to_a_solid_one<'a>(&self, run: &'a [PartId]) -> &'a [PartId] {
        run.iter()
            .position(|&id| !self.is_nullable(id))
            .map_or(run, |solid| &run[..=solid])
    }

    fn find_first(&mut self) {
        let mut inclusions = Vec::new();
        for id in 0..self.all.len() {
            if let Expr::Terminal(terminal) = *self.all[id].expr {
                self.first.insert(id, terminal);
            }
            inclusions.extend(self.starters(id).iter().map(|&starter| (id, starter)));
        }
        self.first.close(inclusions);
    }

    fn find_follow(&mut self) {
        let mut follow = Sets::new(self.all.len(), self.end + 1);
        let mut inclusions = Vec::new();
        follow.insert(self.bodies[0], self.end);
        for (parent, part) in self.all.iter().enumerate() {
            for &child in &part.children {
                for &next in self.successors(parent, child) {
                    self.first
                        .members(next)
                        .for_each(|terminal| follow.insert(child, terminal));
                }
                inclusions.extend(self.can_end_with(parent, child).then_some((child, parent)));
            }
        }
        follow.close(inclusions);
        self.follow = follow;
    }
}

/// Numbers a part before its children, so that siblings are in rising order.
fn add<'g>(all: &mut Vec<Part<'g>>, rule: RuleId, expr: &'g Expr) -> PartId {
    let id = all.len();
    let (children, parents) = (Vec::new(), Vec::new());
    all.push(Part {
        rule,
        expr,
        children,
        parents,
        length: 0,
        shortest: None,
    });
    let inner = match expr {
        Expr::Terminal(_) | Expr::Rule(_) => &[],
        Expr::Sequence(items) | Expr::Choice(items) => &items[..],
        Expr::Optional(inner) | Expr::Repeat(inner) => std::slice::from_ref(&**inner),
    };
    all[id].children = inner.iter().map(|child| add(all, rule, child)).collect();
    id
}

/// Settles parts in order of length, so a choice's shortest child never leads back to the choice.
fn measure(all: &mut [Part]) {
    let needs = |part: &Part| match part.expr {
        Expr::Terminal(_) | Expr::Optional(_) | Expr::Repeat(_) => 0,
        Expr::Rule(_) | Expr::Choice(_) => 1,
        Expr::Sequence(items) => items.len(),
    };
    let mut waiting: Vec<usize> = all.iter().map(needs).collect();
    let mut ready = BinaryHeap::new();
    for (id, part) in all
        .iter_mut()
        .enumerate()
        .filter(|(id, _)| waiting[*id] == 0)
    {
        part.length = matches!(part.expr, Expr::Terminal(_)).into();
        ready.push(Reverse((part.length, id)));
    }
    while let Some(Reverse((length, id))) = ready.pop() {
        for parent in all[id].parents.clone() {
            if waiting[parent] > 0 {
                waiting[parent] -= 1;
                all[parent].length = all[parent].length.saturating_add(length);
                all[parent].shortest = Some(id);
                ready.extend(
                    (waiting[parent] == 0).then_some(Reverse((all[parent].length, parent))),
                );
            }
        }
    }
}
