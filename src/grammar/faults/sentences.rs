//! Enumerates programs that pass through one part of a grammar, plainest first.
//!
//! The plainest program makes the shortest choice everywhere. The rest depart from it at one
//! choice, then at two, and so on.

use std::collections::VecDeque;

use super::edit::{children, each_part};
use crate::grammar::{Expr, RuleId, TerminalId};

const MAX_STEPS: usize = 20_000;
const MAX_CONTEXTS: usize = 24;
/// A token outweighs any number of rules; a rule still costs something, so that choices end.
const TOKEN: u64 = 1 << 16;
const NEVER: u64 = u64::MAX;

pub struct Sentences<'a> {
    bodies: Vec<&'a Expr>,
    /// The cost of each rule's shortest text.
    costs: Vec<u64>,
    /// Ways from the start to the part: at each step, the index of a child.
    routes: Vec<Vec<usize>>,
    /// How many of a route's last steps lie within the part's own rule.
    steps_in_rule: usize,
}

/// Which choices vary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Those in the part and in all that it calls.
    Part,
    /// Those in the part's rule, but not in what it calls.
    Rule,
    /// Those in every rule on the way to the part.
    Route,
    Program,
}

/// The choices, by their numbers in the order met, that do not take their first option.
type Departures = Vec<(usize, usize)>;

impl<'a> Sentences<'a> {
    pub fn new(bodies: Vec<&'a Expr>, rule: RuleId, path: &[usize]) -> Self {
        let costs = vec![NEVER; bodies.len()];
        let mut this = Self {
            costs,
            bodies,
            routes: Vec::new(),
            steps_in_rule: path.len(),
        };
        let mut order: Vec<_> = (0..this.bodies.len()).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            order.reverse();
            for &rule in &order {
                let cost = this.cost(this.bodies[rule]).saturating_add(1);
                changed |= std::mem::replace(&mut this.costs[rule], cost) != cost;
            }
        }
        this.routes = this.routes_to(rule);
        this.routes.iter_mut().for_each(|route| route.extend(path));
        this
    }

    /// At most `limit` programs, some of which may be the same.
    pub fn take(&self, limit: usize, scope: Scope) -> impl Iterator<Item = Vec<TerminalId>> {
        let mut queue: VecDeque<_> = self
            .routes
            .iter()
            .map(|route| (route, Vec::new()))
            .collect();
        let mut queued = queue.len();
        std::iter::from_fn(move || {
            let (route, departures): (_, Departures) = queue.pop_front()?;
            let Some((terminals, options)) = self.derive(route, &departures, scope) else {
                return Some(None);
            };
            let later = departures.last().map_or(0, |&(choice, _)| choice + 1);
            let further =
                (later..options.len()).flat_map(|at| (1..options[at]).map(move |to| (at, to)));
            for departure in further.take(limit.saturating_sub(queued)) {
                queue.push_back((route, [&departures[..], &[departure]].concat()));
                queued += 1;
            }
            Some(Some(terminals))
        })
        .flatten()
    }

    /// One program, and how many options each of its open choices had.
    fn derive(
        &self,
        route: &[usize],
        departures: &[(usize, usize)],
        scope: Scope,
    ) -> Option<(Vec<TerminalId>, Vec<usize>)> {
        let (mut terminals, mut options) = (Vec::new(), Vec::new());
        let mut pending = vec![(
            self.bodies[0],
            Some(route),
            matches!(scope, Scope::Route | Scope::Program),
        )];
        let opens_at = if scope == Scope::Rule {
            self.steps_in_rule
        } else {
            0
        };
        for _ in 0..MAX_STEPS {
            let Some((expr, route, open)) = pending.pop() else {
                return Some((terminals, options));
            };
            let open = open || route.is_some_and(|route| route.len() == opens_at);
            let route = route.and_then(<[_]>::split_first);
            let mut choose = |count: usize| {
                let departure = departures
                    .iter()
                    .find(|&&(at, _)| open && at == options.len());
                options.extend(open.then_some(count));
                departure.map_or(0, |&(_, option)| option)
            };
            let rest = route.map(|(_, rest)| rest);
            match (expr, route) {
                (&Expr::Terminal(id), _) => terminals.push(id),
                (&Expr::Rule(rule), _) => {
                    let stays_open =
                        matches!(scope, Scope::Part | Scope::Program) || rest.is_some();
                    pending.push((self.bodies[rule], rest, open && stays_open));
                }
                (Expr::Sequence(parts), _) => {
                    let along = |at| rest.filter(|_| route.is_some_and(|(&step, _)| step == at));
                    pending.extend(
                        (0..parts.len())
                            .rev()
                            .map(|at| (&parts[at], along(at), open)),
                    );
                }
                (Expr::Repeat(inner), Some(_)) => {
                    let once = [
                        (&**inner, None, open),
                        (&**inner, rest, open),
                        (&**inner, None, open),
                    ];
                    pending.extend(&once[[1..2, 0..2, 1..3][choose(3)].clone()]);
                }
                (_, Some((&step, _))) => pending.push((&children(expr)[step], rest, open)),
                (Expr::Choice(parts), None) => {
                    let best = (0..parts.len()).min_by_key(|&at| self.cost(&parts[at]))?;
                    let part = &parts[(best + choose(parts.len())) % parts.len()];
                    pending.push((
                        Some(part).filter(|part| self.cost(part) < NEVER)?,
                        None,
                        open,
                    ));
                }
                (Expr::Optional(inner), None) => {
                    let taken = (self.cost(expr) == self.cost(inner)) != (choose(2) == 1);
                    pending.extend(taken.then_some((&**inner, None, open)));
                }
                (Expr::Repeat(inner), None) => {
                    pending.extend(std::iter::repeat_n((&**inner, None, open), choose(3)));
                }
            }
        }
        None
    }

    fn cost(&self, expr: &Expr) -> u64 {
        match expr {
            Expr::Terminal(_) => TOKEN,
            &Expr::Rule(rule) => self.costs[rule],
            Expr::Sequence(parts) => parts
                .iter()
                .fold(0, |sum, part| sum.saturating_add(self.cost(part))),
            Expr::Choice(parts) => parts
                .iter()
                .map(|part| self.cost(part))
                .min()
                .unwrap_or(NEVER),
            // An empty statement is an oddity, so a short real one is plainer.
            Expr::Optional(inner) if is_choice_of_rules(inner) => self.cost(inner).min(6 * TOKEN),
            Expr::Optional(_) | Expr::Repeat(_) => 0,
        }
    }

    /// A short way into the rule through each place that calls it. Where the caller can end with
    /// it, what follows depends on the caller's caller, so those places are gone through too.
    fn routes_to(&self, target: RuleId) -> Vec<Vec<usize>> {
        let shortest = self.shortest_routes();
        let (mut routes, mut inner, mut next) = (Vec::new(), vec![(target, Vec::new())], 0);
        routes.extend((target == 0).then(Vec::new));
        while let Some((called, below)) = inner
            .get(next)
            .filter(|_| routes.len() < MAX_CONTEXTS)
            .cloned()
        {
            next += 1;
            for (rule, route) in shortest.iter().enumerate() {
                let Some(route) = route else { continue };
                each_part(self.bodies[rule], &mut |path, part, _| {
                    if *part != Expr::Rule(called) {
                        return;
                    }
                    let below = [path, &[0], &below].concat();
                    routes.push([&route[..], &below].concat());
                    let is_last = self.cost_beside(self.bodies[rule], path, usize::gt) < TOKEN;
                    if is_last && inner.iter().all(|&(seen, _)| seen != rule) {
                        inner.push((rule, below));
                    }
                });
            }
        }
        routes.truncate(MAX_CONTEXTS);
        routes
    }

    /// For each rule, the way in that brings the least with it.
    fn shortest_routes(&self) -> Vec<Option<Vec<usize>>> {
        let mut best: Vec<Option<(u64, Vec<usize>)>> = vec![None; self.bodies.len()];
        let mut settled = vec![false; self.bodies.len()];
        best[0] = Some((0, Vec::new()));
        let nearest = |best: &[Option<(u64, _)>], settled: &[bool]| {
            let open = (0..best.len()).filter(|&rule| !settled[rule]);
            open.filter_map(|rule| Some((best[rule].as_ref()?.0, rule)))
                .min()
        };
        while let Some((around, rule)) = nearest(&best, &settled) {
            settled[rule] = true;
            let route = best[rule]
                .clone()
                .map(|(_, route)| route)
                .unwrap_or_default();
            each_part(self.bodies[rule], &mut |path, part, _| {
                let &Expr::Rule(called) = part else { return };
                let cost =
                    around.saturating_add(self.cost_beside(self.bodies[rule], path, usize::ne));
                if !settled[called] && best[called].as_ref().is_none_or(|known| cost < known.0) {
                    best[called] = Some((cost, [&route, path, &[0]].concat()));
                }
            });
        }
        best.into_iter().map(|best| Some(best?.1)).collect()
    }

    /// The cost of all that must come with the part at `path`, on the sides that `is_beside` picks.
    fn cost_beside(
        &self,
        mut expr: &Expr,
        path: &[usize],
        is_beside: fn(&usize, &usize) -> bool,
    ) -> u64 {
        let mut sum = 0_u64;
        for &step in path {
            if let Expr::Sequence(parts) = expr {
                let others = (0..parts.len()).filter(|at| is_beside(at, &step));
                sum = others.fold(sum, |sum, at| sum.saturating_add(self.cost(&parts[at])));
            }
            expr = &children(expr)[step];
        }
        sum
    }
}

fn is_choice_of_rules(expr: &Expr) -> bool {
    matches!(expr, Expr::Choice(parts) if parts.iter().all(|part| matches!(part, Expr::Rule(_))))
}
