//! Derives a row of terminals: the plainest that passes through given sites, or a random one.

use super::dice::Dice;
use super::facts::GrammarFacts;
use super::plain::{NEVER, TOKEN};
use super::sites::{ROOT, SiteId};
use crate::grammar::{Expr, TerminalId};

/// No derivation is given more steps or tokens than this.
const STEP_LIMIT: usize = 60_000;
const TOKEN_LIMIT: usize = 2500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    pub terminal: TerminalId,
    /// Which part of the goal's last site this belongs to, from 1; 0 for the surroundings.
    pub part: usize,
}

/// What to make of the site at which a path ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// Each round is a part.
    Times(usize),
    /// All the items of a sequence, optional ones too. Each is a part.
    Every,
}

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// The sites to pass through, after the root.
    pub path: &'a [SiteId],
    pub ending: Ending,
    /// Conditions are comparisons, as in real programs, rather than as short as can be.
    pub compares: bool,
}

impl<'a> Goal<'a> {
    pub fn new(path: &'a [SiteId]) -> Self {
        Self {
            path,
            ending: Ending::Times(1),
            compares: true,
        }
    }
}

pub fn towards(facts: &GrammarFacts, dice: &mut Dice, goal: Goal) -> Option<Vec<Piece>> {
    let first = Task {
        site: ROOT,
        filled: true,
        path: Some(goal.path),
        aims: true,
        part: 0,
        fuel: 0,
    };
    Deriver {
        facts,
        dice,
        goal,
        size: 0,
        tasks: vec![first],
        pieces: Vec::new(),
    }
    .run()
}

/// A program that takes chances until it has `size` tokens, and then ends as plainly as it can.
pub fn random(facts: &GrammarFacts, dice: &mut Dice, size: usize) -> Option<Vec<Piece>> {
    let first = Task {
        site: ROOT,
        filled: true,
        path: None,
        aims: false,
        part: 0,
        fuel: 6,
    };
    Deriver {
        facts,
        dice,
        goal: Goal::new(&[]),
        size,
        tasks: vec![first],
        pieces: Vec::new(),
    }
    .run()
}

/// A site that is yet to be derived. These wait on a list, since a path may be far deeper than the
/// stack.
#[derive(Clone, Copy)]
struct Task<'a> {
    site: SiteId,
    filled: bool,
    /// The sites to pass through after this one.
    path: Option<&'a [SiteId]>,
    /// The path is the goal's, and not one to a comparison.
    aims: bool,
    part: usize,
    /// How many chances may still be taken, one inside another.
    fuel: usize,
}

struct Deriver<'a, 'b> {
    facts: &'a GrammarFacts<'a>,
    dice: &'b mut Dice,
    goal: Goal<'a>,
    size: usize,
    tasks: Vec<Task<'a>>,
    pieces: Vec<Piece>,
}

impl<'a> Deriver<'a, '_> {
    fn run(mut self) -> Option<Vec<Piece>> {
        for _ in 0..STEP_LIMIT {
            let Some(task) = self.tasks.pop() else {
                return Some(self.pieces);
            };
            match task.path {
                _ if self.pieces.len() > TOKEN_LIMIT => break,
                Some([]) if task.aims => self.arrive(task),
                Some([next, rest @ ..]) => self.pass(task, *next, rest),
                _ => self.expand(task)?,
            }
        }
        None
    }

    fn previous(&self) -> &str {
        self.pieces
            .last()
            .map_or("", |piece| self.facts.lexicon.literal(piece.terminal))
    }

    fn arrive(&mut self, task: Task<'a>) {
        let site = &self.facts.sites[task.site];
        let parts = match self.goal.ending {
            Ending::Times(rounds) => vec![task.site; rounds],
            Ending::Every => site.inner.clone(),
        };
        for (index, &site) in parts.iter().enumerate().rev() {
            self.tasks.push(Task {
                site,
                filled: true,
                path: None,
                part: index + 1,
                ..task
            });
        }
    }

    fn pass(&mut self, task: Task<'a>, next: SiteId, rest: &'a [SiteId]) {
        let (sites, plain) = (&self.facts.sites, &self.facts.plain);
        let onward = Task {
            site: next,
            filled: true,
            path: Some(rest),
            ..task
        };
        if !sites[task.site].is_sequence() {
            return self.tasks.push(onward);
        }
        let filler = plain
            .filler(sites, &sites[task.site])
            .filter(|&filler| sites[filler].called().is_some());
        for &item in sites[task.site].inner.iter().rev() {
            // An optional section is not missed when the one before it is there.
            let spared = sites[item].is_optional()
                && sites[next].nullable
                && sites.before(item).last() == Some(&next);
            let filled = plain.is_wanted(item) && !spared || filler == Some(item);
            self.tasks.push(if item == next {
                onward
            } else {
                Task {
                    site: item,
                    filled,
                    path: None,
                    ..task
                }
            });
        }
    }

    fn expand(&mut self, task: Task<'a>) -> Option<()> {
        let (sites, plain) = (&self.facts.sites, &self.facts.plain);
        let site = &sites[task.site];
        let filled = task.filled && plain.cost(task.site, true) != NEVER;
        let daring = task.fuel > 0 && self.pieces.len() < self.size;
        let part = |site, filled, fuel| Task {
            site,
            filled,
            fuel,
            path: None,
            ..task
        };
        match site.expr {
            Expr::Terminal(terminal) => self.pieces.push(Piece {
                terminal: *terminal,
                part: task.part,
            }),
            Expr::Rule(_) => {
                let comparisons = self
                    .facts
                    .comparisons
                    .get(&task.site)
                    .filter(|_| self.goal.compares);
                let path = comparisons
                    .and_then(|paths| self.dice.pick(paths))
                    .map(Vec::as_slice);
                let fuel = if path.is_some() && self.facts.is_loop_condition(task.site) {
                    0
                } else {
                    task.fuel
                };
                self.tasks.push(Task {
                    path,
                    aims: false,
                    ..part(site.inner[0], filled, fuel)
                });
            }
            Expr::Sequence(_) => {
                let filler = plain.filler(sites, site).filter(|_| filled);
                let item = |&item| {
                    part(
                        item,
                        plain.is_wanted(item) || filler == Some(item),
                        task.fuel,
                    )
                };
                self.tasks.extend(site.inner.iter().rev().map(item));
            }
            Expr::Choice(_) => {
                let cost = |&alternative: &SiteId| plain.cost(alternative, filled);
                let least = site
                    .inner
                    .iter()
                    .map(cost)
                    .min()
                    .filter(|&least| least != NEVER)?;
                let dares = daring && !self.dice.one_in(3);
                let most = if dares {
                    NEVER
                } else {
                    least.saturating_add(TOKEN * 2 / 5)
                };
                let open = |alternative: &SiteId| {
                    cost(alternative) < most
                        && (sites[*alternative].is_solid || cost(alternative) == least)
                };
                let open: Vec<SiteId> = site.inner.iter().copied().filter(open).collect();
                // Of a name and a number, a name comes first and a number ends a comparison.
                let chosen = *match self.previous() {
                    _ if dares => self.dice.pick(&open),
                    "<" | ">" => open.iter().max_by_key(|alternative| cost(alternative)),
                    "=" | ":=" | "+" | "-" | "*" | "/" | "," | ":" => self.dice.pick(&open),
                    _ => open.iter().min_by_key(|alternative| cost(alternative)),
                }?;
                let spent = usize::from(cost(&chosen) > least.saturating_add(TOKEN));
                self.tasks
                    .push(part(chosen, filled, task.fuel.saturating_sub(spent)));
            }
            Expr::Optional(_) | Expr::Repeat(_) => {
                let body = &sites[site.inner[0]];
                let is_list = site.is_repeat() && self.facts.lists.has_lines(task.site);
                let extra = match daring && body.is_solid && plain.cost(task.site, true) != NEVER {
                    true if is_list => self.dice.below(task.fuel.min(4)),
                    true => usize::from(self.dice.one_in(if body.is_content {
                        3
                    } else {
                        3 + self.facts.levels.len()
                    })),
                    false => 0,
                };
                let rounds = if site.is_repeat() {
                    usize::from(filled) + extra
                } else {
                    usize::from(filled).max(extra)
                };
                let is_large = plain.cost(task.site, true) > 8 * TOKEN;
                let fuel =
                    task.fuel
                        .saturating_sub(if is_list && !is_large { 1 } else { 2 * extra });
                self.tasks
                    .extend(std::iter::repeat_n(part(site.inner[0], true, fuel), rounds));
            }
        }
        Some(())
    }
}
