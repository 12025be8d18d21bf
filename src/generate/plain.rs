//! What the plainest text for each site costs, and the cheapest way from one site to another.
//!
//! The plainest is not always the shortest: `begin end` is short, but an oddity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lexicon::{Kind, Lexicon};
use super::sites::{Site, SiteId, Sites};
use crate::grammar::{Expr, TerminalId};

pub type Cost = u32;

/// The cost of the commonest tokens. Passing through a rule costs 1, so that no loop is free.
pub const TOKEN: Cost = 100;
pub const NEVER: Cost = Cost::MAX;

pub struct Plain {
    /// By site: when it may be empty, and when it must not be.
    costs: Vec<[Cost; 2]>,
    /// By site: it could be empty, but that would leave a hole that a reader would notice.
    wanted: Vec<bool>,
    /// By site: what an alternative costs beyond its text, for being an unusual choice.
    surcharges: Vec<Cost>,
}

/// The cheapest surroundings for every site within one site.
pub struct Routes {
    from: SiteId,
    /// By site: the cost, and the site before it on the way.
    steps: Vec<(Cost, SiteId)>,
}

impl Plain {
    pub fn new(sites: &Sites, lexicon: &Lexicon) -> Self {
        let mut wanted = vec![false; sites.ids().len()];
        for sequence in sites.ids().filter(|&site| sites[site].is_sequence()) {
            holes(sites, lexicon, sequence)
                .into_iter()
                .for_each(|hole| wanted[hole] = true);
        }
        let is_lone_name = sites.settle(false, |site, known| match site.terminal() {
            Some(terminal) => lexicon.kind(terminal) == Kind::Name,
            None => {
                let solid = site.inner.iter().filter(|&&part| !sites[part].nullable);
                let is_one = !site.is_sequence() || solid.clone().count() == 1;
                is_one && solid.into_iter().any(|&part| known[part])
            }
        });
        let surcharge = |site| {
            if is_unusual(sites, lexicon, site, is_lone_name[site]) {
                4 * TOKEN
            } else {
                0
            }
        };
        let mut plain = Self {
            costs: Vec::new(),
            wanted,
            surcharges: sites.ids().map(surcharge).collect(),
        };
        plain.costs = sites.settle([NEVER; 2], |site, costs| {
            plain.cost_of(site, costs, sites, lexicon)
        });
        // In `block = "{" { block } "}"` some hole has to stay.
        let unfillable = |&site: &SiteId| plain.wanted[site] && plain.costs[site][1] == NEVER;
        let unfillable: Vec<SiteId> = sites.ids().filter(unfillable).collect();
        if !unfillable.is_empty() {
            unfillable
                .into_iter()
                .for_each(|site| plain.wanted[site] = false);
            plain.costs = sites.settle([NEVER; 2], |site, costs| {
                plain.cost_of(site, costs, sites, lexicon)
            });
        }
        plain
    }

    pub fn cost(&self, site: SiteId, filled: bool) -> Cost {
        self.costs[site][usize::from(filled)].saturating_add(self.surcharges[site])
    }

    pub fn is_wanted(&self, site: SiteId) -> bool {
        self.wanted[site]
    }

    /// The item that keeps a sequence of optional items from being empty: the last that is content.
    pub fn filler(&self, sites: &Sites, sequence: &Site) -> Option<SiteId> {
        filler(sites, sequence, &self.costs)
    }

    pub fn routes(&self, sites: &Sites, from: SiteId) -> Routes {
        let mut steps = vec![(NEVER, from); sites.ids().len()];
        let mut frontier = BinaryHeap::from([Reverse((0 as Cost, from))]);
        while let Some(Reverse((cost, site))) = frontier.pop() {
            if cost > steps[site].0 {
                continue;
            }
            let own = |part: SiteId| u64::from(self.cost(part, self.wanted[part]));
            let parts = &sites[site].inner;
            let whole: u64 = parts.iter().map(|&part| own(part)).sum();
            for &part in parts {
                let beside = if sites[site].is_sequence() {
                    whole - own(part)
                } else {
                    0
                };
                let beside = Cost::try_from(beside).unwrap_or(NEVER);
                let total = cost
                    .saturating_add(beside)
                    .saturating_add(1 + self.surcharges[part]);
                if total < steps[part].0 {
                    steps[part] = (total, site);
                    frontier.push(Reverse((total, part)));
                }
            }
        }
        Routes { from, steps }
    }

    fn cost_of(
        &self,
        site: &Site,
        costs: &[[Cost; 2]],
        sites: &Sites,
        lexicon: &Lexicon,
    ) -> [Cost; 2] {
        let least = |filled: usize| {
            let cost = |&part: &SiteId| costs[part][filled].saturating_add(self.surcharges[part]);
            site.inner.iter().map(cost).min().unwrap_or(NEVER)
        };
        match site.expr {
            Expr::Terminal(terminal) => [token_cost(lexicon, *terminal); 2],
            Expr::Rule(_) => [0, 1].map(|filled| least(filled).saturating_add(1)),
            Expr::Choice(_) => [0, 1].map(least),
            Expr::Optional(_) | Expr::Repeat(_) => [0, least(1)],
            Expr::Sequence(_) => {
                let sum = |filler: Option<SiteId>| {
                    let cost = |&item: &SiteId| {
                        costs[item][usize::from(self.wanted[item] || filler == Some(item))]
                    };
                    site.inner.iter().map(cost).fold(0, Cost::saturating_add)
                };
                let filled = filler(sites, site, costs).map_or(NEVER, |item| sum(Some(item)));
                [sum(None), if site.nullable { filled } else { sum(None) }]
            }
        }
    }
}

impl Routes {
    pub fn cost(&self, to: SiteId) -> Cost {
        self.steps[to].0
    }

    /// The sites on the way, without the first and with the last. To the first itself, a round
    /// trip.
    pub fn path(&self, to: SiteId) -> Option<Vec<SiteId>> {
        let back = |&site: &SiteId| Some(self.steps[site].1).filter(|&before| before != self.from);
        let reached = (self.cost(to) != NEVER).then_some(to)?;
        let mut path: Vec<SiteId> = std::iter::successors(Some(reached), back).collect();
        path.reverse();
        Some(path)
    }
}

fn filler(sites: &Sites, sequence: &Site, costs: &[[Cost; 2]]) -> Option<SiteId> {
    let items = || {
        sequence
            .inner
            .iter()
            .copied()
            .filter(|&item| sequence.nullable && costs[item][1] != NEVER)
    };
    // A list's use of itself would fill it with nothing but more of itself.
    let is_content =
        |&item: &SiteId| sites[item].is_content && sites[item].called() != Some(sequence.rule);
    items()
        .rfind(is_content)
        .or_else(|| items().min_by_key(|&item| costs[item][1]))
}

fn token_cost(lexicon: &Lexicon, terminal: TerminalId) -> Cost {
    match lexicon.kind(terminal) {
        _ if lexicon.lexemes(terminal).is_empty() => NEVER,
        Kind::Name | Kind::LineEnd => TOKEN,
        Kind::Integer => TOKEN * 6 / 5,
        Kind::Mark
            if "+ - * < > = ( ) [ ] { } , ; : ."
                .split(' ')
                .any(|mark| mark == lexicon.literal(terminal)) =>
        {
            TOKEN
        }
        _ => TOKEN * 7 / 4,
    }
}

/// The items of a sequence that stand between an opener and a closer, and so look odd when empty.
fn holes(sites: &Sites, lexicon: &Lexicon, sequence: SiteId) -> Vec<SiteId> {
    let Site {
        inner: items,
        rule,
        parent,
        ..
    } = &sites[sequence];
    let literal = |item: SiteId| {
        sites[item]
            .terminal()
            .map_or("", |terminal| lexicon.literal(terminal))
    };
    let frames = |item: SiteId| !literal(item).is_empty() || !sites[item].is_solid;
    let opens = |item| {
        [
            "begin",
            "{",
            "(",
            "[",
            "program",
            "main",
            "start",
            "початок",
            "начало",
        ]
        .contains(&literal(item))
    };
    let is_repeated = parent.is_some_and(|parent| sites[parent].is_repeat());
    let is_list_step = is_repeated
        || items
            .first()
            .is_some_and(|&first| sites[first].called() == Some(*rule));
    let (mut found, mut start) = (Vec::new(), 0_usize);
    for run in items.split(|&item| !sites[item].nullable) {
        let left = start.checked_sub(1).map(|at| items[at]);
        let right = items.get(start + run.len()).copied();
        start += run.len() + 1;
        let framed = left.or(right).is_some()
            && left.is_none_or(frames)
            && right.is_none_or(|right| frames(right) && !opens(right));
        let is_hole = |&&item: &&SiteId| {
            let goes_on = !is_repeated
                && sites[item].called() == Some(*rule)
                && left.is_none_or(|left| !sites[left].is_solid && right.is_none());
            let after_terminator = left.is_some_and(|left| matches!(literal(left), ";" | ","))
                && items.last() == Some(&item)
                && !is_list_step;
            let is_modifier =
                sites[item].may_be_skipped() && !literal(sites[item].inner[0]).is_empty();
            sites[item].is_content && !goes_on && !after_terminator && !is_modifier
        };
        found.extend(run.iter().rfind(is_hole).filter(|_| framed));
    }
    found
}

/// Whether this is an alternative that needs something declared, or that means little on its own.
fn is_unusual(sites: &Sites, lexicon: &Lexicon, site: SiteId, is_lone_name: bool) -> bool {
    let Some(choice) = sites[site].parent.filter(|&it| sites[it].is_choice()) else {
        return false;
    };
    let body_of = |site: SiteId| sites[site].called().map_or(site, |_| sites[site].inner[0]);
    let assigns = |&other: &SiteId| {
        let mut terminals = sites
            .items(body_of(other))
            .into_iter()
            .filter_map(|it| sites[it].terminal());
        terminals.any(|it| lexicon.literal(it) == ":=")
    };
    // A name that stands where an assignment could is a call.
    let is_call = is_lone_name && sites[choice].inner.iter().any(assigns);
    let body = body_of(site);
    let first = sites
        .items(body)
        .first()
        .and_then(|&first| sites[first].terminal());
    let leaves = [
        "call", "goto", "break", "continue", "return", "exit", "skip", "pass", "this", "input",
        "read", "?",
    ];
    is_call
        || first.is_some_and(|first| leaves.contains(&lexicon.literal(first)))
        || !sites[body].is_solid && !sites[body].nullable
}
