//! The rules as position automata: one state for each place where a rule names a symbol.
//!
//! A move may step over rules that match nothing, so the parser never meets ε. Parts of a rule that
//! can match no text at all are left unreachable, so whatever the parser takes can be completed.

use std::ops::Range;

use super::bits::Sets;
use crate::grammar::{Expr, Greedy, RuleId, TerminalId};

/// An index into [`Automaton::states`]. A rule's own id is its start state.
pub type StateId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Terminal(TerminalId),
    Rule(RuleId),
}

impl From<Symbol> for Expr {
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Terminal(id) => Self::Terminal(id),
            Symbol::Rule(id) => Self::Rule(id),
        }
    }
}

/// The point just after a symbol, or the start of a rule.
#[derive(Debug)]
pub struct State {
    pub rule: RuleId,
    /// For a start state, the rule itself.
    pub symbol: Symbol,
    /// Which of the rule's symbols this is, counting from 0 in the order written.
    pub place: usize,
    pub can_end: bool,
    /// The symbol stands between an opener and something that must still come.
    pub nests: bool,
    /// Its rule may not end before some tokens that can follow its caller.
    pub is_greedy: bool,
    moves: Range<usize>,
}

#[derive(Debug)]
pub struct Automaton {
    pub states: Vec<State>,
    pub rules: usize,
    /// The terminal that stands for the end of the input.
    pub end: TerminalId,
    moves: Vec<StateId>,
    /// For each state, what its rule can take next; after those, what can follow each rule.
    ahead: Sets,
}

impl Automaton {
    pub fn new(bodies: &[&Expr], terminals: usize) -> Self {
        let mut builder = Builder {
            nullable: rules_that_match(bodies, false),
            productive: rules_that_match(bodies, true),
            states: (0..bodies.len())
                .map(|rule| state(rule, Symbol::Rule(rule), 0))
                .collect(),
            moves: Vec::new(),
            first_place: 0,
        };
        for (rule, body) in bodies.iter().enumerate() {
            builder.first_place = builder.states.len();
            let mut last = vec![rule];
            builder.add(rule, body, &mut last);
            last.into_iter()
                .for_each(|end| builder.states[end].can_end = true);
        }
        let Builder {
            mut states,
            mut moves,
            ..
        } = builder;
        moves.sort_unstable();
        moves.dedup();
        let mut at = 0;
        for group in moves.chunk_by(|a, b| a.0 == b.0) {
            states[group[0].0].moves = at..at + group.len();
            at += group.len();
        }
        // Start states come first, so walking backwards lets them have the last word.
        for &(from, to) in moves.iter().rev() {
            if from < bodies.len() {
                states[to].nests = false;
            } else if matches!(states[from].symbol, Symbol::Terminal(_)) {
                states[to].nests = !states[to].can_end;
            }
        }
        let ahead = look_ahead(&states, &moves, bodies.len(), terminals);
        let moves = moves.into_iter().map(|(_, to)| to).collect();
        Self {
            states,
            rules: bodies.len(),
            end: terminals,
            moves,
            ahead,
        }
    }

    /// An operator that can also follow the whole expression is spared, or the language would
    /// shrink.
    pub fn make_greedy(&mut self, greedy: &Greedy) {
        let [phrase, whole] = [greedy.phrase, greedy.whole].map(|rule| self.states.len() + rule);
        for &operator in &greedy.tighter {
            if !self.ahead.contains(whole, operator) {
                self.ahead.remove(phrase, operator);
            }
        }
        let own = self.states.iter_mut().filter(|it| it.rule == greedy.phrase);
        own.for_each(|state| state.is_greedy = true);
    }

    #[inline]
    pub fn next(&self, state: StateId) -> &[StateId] {
        &self.moves[self.states[state].moves.clone()]
    }

    /// Whether the state's own rule can go on with the terminal.
    #[inline]
    pub fn takes(&self, state: StateId, terminal: TerminalId) -> bool {
        self.ahead.contains(state, terminal)
    }

    pub fn taken(&self, state: StateId) -> impl Iterator<Item = TerminalId> {
        self.ahead.members(state)
    }

    /// Whether the state's rule can end here with the terminal coming after it.
    #[inline]
    pub fn ends_before(&self, state: StateId, terminal: TerminalId) -> bool {
        let state = &self.states[state];
        state.can_end
            && self
                .ahead
                .contains(self.states.len() + state.rule, terminal)
    }

    /// What can come after the rule, the end of the input included.
    pub fn follow(&self, rule: RuleId) -> impl Iterator<Item = TerminalId> {
        self.ahead.members(self.states.len() + rule)
    }

    /// Numbers the rules and then the terminals.
    pub fn index(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Terminal(terminal) => self.rules + terminal,
        }
    }

    /// Every state but the start states.
    pub fn places(&self) -> Range<StateId> {
        self.rules..self.states.len()
    }
}

struct Builder {
    nullable: Vec<bool>,
    productive: Vec<bool>,
    states: Vec<State>,
    moves: Vec<(StateId, StateId)>,
    first_place: StateId,
}

impl Builder {
    /// Adds `expr` after the states in `last`, which become the states that it can end in.
    fn add(&mut self, rule: RuleId, expr: &Expr, last: &mut Vec<StateId>) {
        if !last.is_empty() && !can_match(expr, &self.productive, true) {
            last.clear();
        }
        match expr {
            &Expr::Terminal(id) => self.add_symbol(rule, Symbol::Terminal(id), last),
            &Expr::Rule(id) => self.add_symbol(rule, Symbol::Rule(id), last),
            Expr::Sequence(parts) => parts.iter().for_each(|part| self.add(rule, part, last)),
            Expr::Choice(alternatives) => {
                let before = std::mem::take(last);
                for alternative in alternatives {
                    let mut ends = before.clone();
                    self.add(rule, alternative, &mut ends);
                    last.append(&mut ends);
                }
            }
            Expr::Optional(inner) | Expr::Repeat(inner) => {
                let (before, old_moves, old_states) =
                    (last.clone(), self.moves.len(), self.states.len());
                self.add(rule, inner, last);
                if matches!(expr, Expr::Repeat(_)) {
                    for index in old_moves..self.moves.len() {
                        let (from, to) = self.moves[index];
                        if Some(&from) == before.first() {
                            let ends = last.iter().filter(|&&end| end >= old_states);
                            self.moves.extend(ends.map(|&end| (end, to)));
                        }
                    }
                }
                last.extend(before);
            }
        }
        last.sort_unstable();
        last.dedup();
    }

    fn add_symbol(&mut self, rule: RuleId, symbol: Symbol, last: &mut Vec<StateId>) {
        let new = self.states.len();
        self.states
            .push(state(rule, symbol, new - self.first_place));
        if last.is_empty() {
            return;
        }
        self.moves.extend(last.iter().map(|&from| (from, new)));
        if !matches!(symbol, Symbol::Rule(called) if self.nullable[called]) {
            last.clear();
        }
        last.push(new);
    }
}

fn state(rule: RuleId, symbol: Symbol, place: usize) -> State {
    State {
        rule,
        symbol,
        place,
        can_end: false,
        nests: false,
        is_greedy: false,
        moves: 0..0,
    }
}

/// Which rules match some text or, without `terminals`, the empty text.
fn rules_that_match(bodies: &[&Expr], terminals: bool) -> Vec<bool> {
    let mut known = vec![false; bodies.len()];
    let mut open: Vec<RuleId> = (0..bodies.len()).collect();
    loop {
        let before = open.len();
        open.reverse();
        open.retain(|&rule| {
            known[rule] = can_match(bodies[rule], &known, terminals);
            !known[rule]
        });
        if open.len() == before {
            return known;
        }
    }
}

fn can_match(expr: &Expr, rules: &[bool], terminals: bool) -> bool {
    match expr {
        Expr::Terminal(_) => terminals,
        &Expr::Rule(rule) => rules[rule],
        Expr::Sequence(parts) => parts.iter().all(|part| can_match(part, rules, terminals)),
        Expr::Choice(parts) => parts.iter().any(|part| can_match(part, rules, terminals)),
        Expr::Optional(_) | Expr::Repeat(_) => true,
    }
}

fn look_ahead(states: &[State], moves: &[(StateId, StateId)], rules: usize, end: usize) -> Sets {
    let follow = |rule: RuleId| states.len() + rule;
    let mut sets = Sets::new(states.len() + rules, end + 1);
    let mut inclusions = Vec::new();
    for &(from, to) in moves.iter().rev() {
        match states[to].symbol {
            Symbol::Terminal(terminal) => sets.insert(from, terminal),
            Symbol::Rule(called) => inclusions.push((from, called)),
        }
    }
    sets.insert(follow(0), end);
    for (id, state) in states.iter().enumerate().skip(rules) {
        if let Symbol::Rule(called) = state.symbol {
            inclusions.push((follow(called), id));
            if state.can_end {
                inclusions.push((follow(called), follow(state.rule)));
            }
        }
    }
    sets.close(inclusions);
    sets
}
