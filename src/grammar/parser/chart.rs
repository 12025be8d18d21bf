//! Earley's algorithm over the automata, with a token of lookahead and Leo's shortcut through right
//! recursion.
//!
//! A *call* is a rule begun at some token, shared by all who wait for it there. An *item* is a
//! state that a call has reached. Both live in flat arenas, so nothing here recurses.

use super::automaton::{Automaton, StateId, Symbol};
use super::{Limit, MAX_DEPTH};
use crate::grammar::{RuleId, TerminalId};

/// An index into one of the arenas. Half a `usize`, since a large source makes millions of them.
pub type Link = u32;
pub const NONE: Link = Link::MAX;

/// The levels that a program's own frame may take up before any real nesting begins.
const FRAME_DEPTH: usize = 8;
/// An ordinary grammar takes some ten steps a token; only heavy ambiguity comes near these.
const FREE_STEPS: usize = 20_000_000;
const STEPS_A_TOKEN: usize = 200;

#[derive(Clone, Copy)]
pub struct Item {
    pub state: Link,
    pub call: Link,
    /// The item before this one in its call.
    pub previous: Link,
    /// The item that ended the rule just taken, or `NONE` after a token.
    pub child: Link,
    /// Another item of the same call at the same token.
    pub sibling: Link,
    /// There is a second way to reach this item.
    pub merged: bool,
    /// This item ended a call, and so did another at the same token.
    pub rivalled: bool,
}

#[derive(Clone, Copy)]
pub struct Call {
    /// The index of the call's first token.
    pub origin: Link,
    /// The outermost call that must end when this one does.
    pub top: Link,
    pub waiter: Link,
    depth: Link,
    /// The newest item of this call, and the newest item that ended it.
    newest: Link,
    ended_by: Link,
}

/// What a caller becomes once the rule that it called has ended.
#[derive(Clone, Copy)]
pub struct Waiter {
    pub state: Link,
    pub call: Link,
    pub previous: Link,
    next: Link,
}

/// Why the chart could not take a token.
pub enum Stop {
    Unexpected,
    Past(Limit),
}

pub struct Chart<'a> {
    automaton: &'a Automaton,
    pub items: Vec<Item>,
    pub calls: Vec<Call>,
    pub waiters: Vec<Waiter>,
    /// How many tokens have been taken.
    pub position: usize,
    /// An `else` was kept from a farther statement, so a failure may be only this chart's.
    pub pruned: bool,
    /// Where the items and the calls of the current token begin.
    first_item: usize,
    first_call: usize,
    /// The newest call of each rule.
    newest_call: Vec<Link>,
    /// The calls begun at this token and not yet looked into, with their start states.
    begun: Vec<(StateId, Link)>,
    scanned: Vec<Waiter>,
    steps: usize,
}

impl<'a> Chart<'a> {
    pub fn new(automaton: &'a Automaton, tokens: usize) -> Self {
        let room = tokens.min(1 << 16) * 3 + 8;
        let mut chart = Self {
            automaton,
            items: Vec::with_capacity(room),
            calls: Vec::with_capacity(room),
            waiters: Vec::with_capacity(room),
            position: 0,
            pruned: false,
            first_item: 0,
            first_call: 0,
            newest_call: vec![NONE; automaton.rules],
            begun: Vec::new(),
            scanned: Vec::new(),
            steps: 0,
        };
        chart.begin(0, 0);
        chart.begun.clear();
        chart.add(
            Waiter {
                state: 0,
                call: 0,
                previous: NONE,
                next: NONE,
            },
            NONE,
        );
        chart
    }

    /// Takes a token. With `nearest`, only the statement begun last may have it.
    pub fn take(&mut self, terminal: TerminalId, nearest: bool) -> Result<(), Stop> {
        self.end_calls(terminal)?;
        let current = self.first_item..self.items.len();
        let owner = if nearest {
            self.nearest_origin(terminal)
        } else {
            0
        };
        for index in current {
            let Item { state, call, .. } = self.items[index];
            if !self.automaton.takes(state as usize, terminal) {
                continue;
            }
            if self.calls[call as usize].origin < owner {
                self.pruned = true;
                continue;
            }
            self.step(state as usize, call, index as Link, terminal);
        }
        while let Some((start, call)) = self.begun.pop() {
            if self.calls[call as usize].depth as usize > MAX_DEPTH + FRAME_DEPTH {
                return Err(Stop::Past(Limit::Depth));
            }
            self.step(start, call, NONE, terminal);
        }
        if self.scanned.is_empty() {
            return Err(Stop::Unexpected);
        }
        self.find_tops();
        self.position += 1;
        (self.first_item, self.first_call) = (self.items.len(), self.calls.len());
        while let Some(scanned) = self.scanned.pop() {
            self.add(scanned, NONE);
        }
        Ok(())
    }

    /// Takes the end of the input, and gives the item that ends the start rule.
    pub fn finish(&mut self) -> Result<Link, Stop> {
        self.end_calls(self.automaton.end)?;
        Some(self.calls[0].ended_by)
            .filter(|&item| self.is_current(item))
            .ok_or(Stop::Unexpected)
    }

    /// The states from which the next token could be taken, and whether the input could end.
    pub fn frontier(&self) -> (Vec<StateId>, bool) {
        let (mut states, mut ended) = (Vec::new(), vec![false; self.calls.len()]);
        let mut open: Vec<_> = self.items[self.first_item..]
            .iter()
            .map(|item| (item.state, item.call))
            .collect();
        while let Some((state, call)) = open.pop() {
            states.push(state as usize);
            if self.automaton.states[state as usize].can_end
                && !std::mem::replace(&mut ended[call as usize], true)
            {
                let mut link = self.calls[call as usize].waiter;
                while let Some(waiter) = self.waiters.get(link as usize) {
                    open.push((waiter.state, waiter.call));
                    link = waiter.next;
                }
            }
        }
        states.sort_unstable();
        states.dedup();
        (states, ended[0])
    }

    pub fn has_called(&self, rule: RuleId) -> bool {
        self.newest_call[rule] != NONE
    }

    /// Ends every call that can end before the terminal, and moves its waiters on.
    fn end_calls(&mut self, terminal: TerminalId) -> Result<(), Stop> {
        let mut index = self.first_item;
        while let Some(&Item { state, call, .. }) = self.items.get(index) {
            if self.automaton.ends_before(state as usize, terminal) {
                self.end_call(self.calls[call as usize].top as usize, index as Link);
                if self.steps > FREE_STEPS + STEPS_A_TOKEN * self.position {
                    return Err(Stop::Past(Limit::Ambiguity));
                }
            }
            index += 1;
        }
        Ok(())
    }

    fn end_call(&mut self, call: usize, by: Link) {
        let Call {
            ended_by,
            waiter: mut link,
            ..
        } = self.calls[call];
        if self.is_current(ended_by) {
            self.items[ended_by as usize].rivalled = true;
            return;
        }
        self.calls[call].ended_by = by;
        while let Some(&waiter) = self.waiters.get(link as usize) {
            self.add(waiter, by);
            link = waiter.next;
        }
    }

    fn add(
        &mut self,
        Waiter {
            state,
            call,
            previous,
            ..
        }: Waiter,
        child: Link,
    ) {
        self.steps += 1;
        let sibling = self.calls[call as usize].newest;
        let mut link = sibling;
        while self.is_current(link) {
            let twin = &mut self.items[link as usize];
            if twin.state == state {
                twin.merged = true;
                return;
            }
            link = twin.sibling;
        }
        // Keeping an item costs memory, which runs out sooner than time.
        self.steps += 4;
        self.calls[call as usize].newest = self.items.len() as Link;
        let (merged, rivalled) = (false, false);
        self.items.push(Item {
            state,
            call,
            previous,
            child,
            sibling,
            merged,
            rivalled,
        });
    }

    /// Makes every move out of a state that begins with the terminal.
    fn step(&mut self, from: StateId, call: Link, previous: Link, terminal: TerminalId) {
        let automaton = self.automaton;
        for &to in automaton.next(from) {
            let mut waiter = Waiter {
                state: to as Link,
                call,
                previous,
                next: NONE,
            };
            match automaton.states[to].symbol {
                Symbol::Terminal(wanted) if wanted == terminal => self.scanned.push(waiter),
                Symbol::Rule(rule) if automaton.takes(rule, terminal) => {
                    let newest = self.newest_call[rule];
                    if newest == NONE || (newest as usize) < self.first_call {
                        let depth = self.calls[call as usize].depth;
                        self.begin(rule, depth + Link::from(automaton.states[to].nests));
                    }
                    let called = &mut self.calls[self.newest_call[rule] as usize];
                    waiter.next = std::mem::replace(&mut called.waiter, self.waiters.len() as Link);
                    self.waiters.push(waiter);
                }
                _ => {}
            }
        }
    }

    fn begin(&mut self, rule: StateId, depth: Link) {
        let (top, origin) = (self.calls.len() as Link, self.position as Link);
        self.calls.push(Call {
            origin,
            top,
            waiter: NONE,
            depth,
            newest: NONE,
            ended_by: NONE,
        });
        self.newest_call[rule] = top;
        self.begun.push((rule, top));
    }

    /// A call whose only waiter has nothing left to do ends that waiter's call too.
    fn find_tops(&mut self) {
        for call in self.first_call.max(1)..self.calls.len() {
            let waiter = self.waiters[self.calls[call].waiter as usize];
            let state = waiter.state as usize;
            let must_end =
                self.automaton.next(state).is_empty() && !self.automaton.states[state].is_greedy;
            if waiter.next == NONE && must_end {
                self.calls[call].top = self.calls[waiter.call as usize].top;
            }
        }
    }

    fn nearest_origin(&self, terminal: TerminalId) -> Link {
        self.items[self.first_item..]
            .iter()
            .filter(|item| self.automaton.takes(item.state as usize, terminal))
            .map(|item| self.calls[item.call as usize].origin)
            .max()
            .unwrap_or(0)
    }

    fn is_current(&self, item: Link) -> bool {
        item != NONE && item as usize >= self.first_item
    }
}
