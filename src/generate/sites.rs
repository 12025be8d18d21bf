//! Every part of every rule, numbered, with what can be known of it from its shape.

use std::collections::VecDeque;
use std::ops::Index;

use super::lexicon::{Kind, Lexicon};
use crate::grammar::{Expr, Grammar, RuleId, TerminalId};

/// An index into [`Sites`]. A site's number is less than those of its parts.
pub type SiteId = usize;

pub struct Site<'a> {
    pub expr: &'a Expr,
    pub rule: RuleId,
    /// Absent for a rule's whole body.
    pub parent: Option<SiteId>,
    /// The parts of this site; for the use of a rule, that rule's body.
    pub inner: Vec<SiteId>,
    pub nullable: bool,
    /// It can begin with a value or a keyword, so it is a thing in itself rather than a mere tail.
    pub is_content: bool,
    /// It can hold something other than separators.
    pub is_solid: bool,
}

pub struct Sites<'a> {
    all: Vec<Site<'a>>,
    /// By site: those that have it as a part.
    users: Vec<Vec<SiteId>>,
    /// By rule: its terminals and uses of rules, in the order written.
    symbols: Vec<Vec<SiteId>>,
}

/// The body of the start rule.
pub const ROOT: SiteId = 0;

impl Site<'_> {
    pub fn terminal(&self) -> Option<TerminalId> {
        if let Expr::Terminal(terminal) = self.expr {
            Some(*terminal)
        } else {
            None
        }
    }

    pub fn called(&self) -> Option<RuleId> {
        if let Expr::Rule(rule) = self.expr {
            Some(*rule)
        } else {
            None
        }
    }

    pub fn is_sequence(&self) -> bool {
        matches!(self.expr, Expr::Sequence(_))
    }

    pub fn is_choice(&self) -> bool {
        matches!(self.expr, Expr::Choice(_))
    }

    pub fn is_repeat(&self) -> bool {
        matches!(self.expr, Expr::Repeat(_))
    }

    pub fn is_optional(&self) -> bool {
        matches!(self.expr, Expr::Optional(_))
    }

    /// Whether it is in `[ ]` or `{ }`.
    pub fn may_be_skipped(&self) -> bool {
        self.is_optional() || self.is_repeat()
    }
}

impl<'a> Sites<'a> {
    pub fn new(grammar: &'a Grammar, lexicon: &Lexicon) -> Self {
        let symbols = vec![Vec::new(); grammar.rules.len()];
        let mut sites = Self {
            all: Vec::new(),
            users: Vec::new(),
            symbols,
        };
        let rules = grammar.rules.iter().enumerate();
        let bodies: Vec<SiteId> = rules
            .map(|(id, rule)| sites.add(&rule.body, id, None))
            .collect();
        sites.users = vec![Vec::new(); sites.all.len()];
        for (id, site) in sites.all.iter_mut().enumerate() {
            site.inner.extend(site.called().map(|rule| bodies[rule]));
            site.inner
                .iter()
                .for_each(|&part| sites.users[part].push(id));
        }

        let nullable = sites.settle(false, |site, known| match site.expr {
            Expr::Sequence(_) => site.inner.iter().all(|&part| known[part]),
            _ => site.may_be_skipped() || site.inner.iter().any(|&part| known[part]),
        });
        let content = sites.settle(false, |site, known| match site.terminal() {
            Some(terminal) if lexicon.kind(terminal) == Kind::Keyword => {
                !lexicon.literal(terminal).starts_with("el")
            }
            Some(terminal) => lexicon.kind(terminal).is_value(),
            None => {
                let first_solid = site
                    .inner
                    .iter()
                    .position(|&part| site.is_sequence() && !nullable[part]);
                site.inner
                    .iter()
                    .take(first_solid.map_or(usize::MAX, |at| at + 1))
                    .any(|&part| known[part])
            }
        });
        let solid = sites.settle(false, |site, known| match site.terminal() {
            Some(id) => {
                lexicon.kind(id) != Kind::LineEnd && !matches!(lexicon.literal(id), ";" | ",")
            }
            None => site.inner.iter().any(|&part| known[part]),
        });
        for (id, site) in sites.all.iter_mut().enumerate() {
            (site.nullable, site.is_content, site.is_solid) =
                (nullable[id], content[id], solid[id]);
        }
        sites
    }

    pub fn ids(&self) -> std::ops::Range<SiteId> {
        0..self.all.len()
    }

    /// The site of a rule's `place`-th symbol.
    pub fn symbol(&self, rule: RuleId, place: usize) -> Option<SiteId> {
        self.symbols[rule].get(place).copied()
    }

    /// The site itself, then each that it is part of within its rule.
    pub fn outwards(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        std::iter::successors(Some(site), |&site| self[site].parent)
    }

    /// The parts of a sequence; anything else is its own only item.
    pub fn items(&self, site: SiteId) -> Vec<SiteId> {
        if self[site].is_sequence() {
            self[site].inner.clone()
        } else {
            vec![site]
        }
    }

    /// The items of the same sequence that come before this one.
    pub fn before(&self, site: SiteId) -> &[SiteId] {
        let sequence = self[site]
            .parent
            .filter(|&parent| self[parent].is_sequence());
        let items = sequence.map_or(&[][..], |sequence| &self[sequence].inner);
        &items[..items.partition_point(|&item| item < site)]
    }

    /// Gives each site a value that depends on those of its parts, until none changes.
    pub fn settle<T: Copy + PartialEq>(
        &self,
        start: T,
        value: impl Fn(&Site, &[T]) -> T,
    ) -> Vec<T> {
        let (mut values, mut queued) = (vec![start; self.all.len()], vec![true; self.all.len()]);
        let mut queue: VecDeque<SiteId> = self.ids().rev().collect();
        while let Some(site) = queue.pop_front() {
            queued[site] = false;
            let new = value(&self[site], &values);
            if std::mem::replace(&mut values[site], new) != new {
                let users = self.users[site].iter();
                queue.extend(users.filter(|&&user| !std::mem::replace(&mut queued[user], true)));
            }
        }
        values
    }

    fn add(&mut self, expr: &'a Expr, rule: RuleId, parent: Option<SiteId>) -> SiteId {
        let id = self.all.len();
        let (nullable, is_content, is_solid) = Default::default();
        self.all.push(Site {
            expr,
            rule,
            parent,
            inner: Vec::new(),
            nullable,
            is_content,
            is_solid,
        });
        let parts = match expr {
            Expr::Terminal(_) | Expr::Rule(_) => {
                self.symbols[rule].push(id);
                &[]
            }
            Expr::Sequence(parts) | Expr::Choice(parts) => &parts[..],
            Expr::Optional(part) | Expr::Repeat(part) => std::slice::from_ref(&**part),
        };
        self.all[id].inner = parts
            .iter()
            .map(|part| self.add(part, rule, Some(id)))
            .collect();
        id
    }
}

impl<'a> Index<SiteId> for Sites<'a> {
    type Output = Site<'a>;

    fn index(&self, site: SiteId) -> &Site<'a> {
        &self.all[site]
    }
}
