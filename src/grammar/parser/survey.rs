//! What the rules can be, and which of them a source puts to work: the facts that faults need.

use super::automaton::StateId;
use super::chart::Chart;
use super::{GroupKind, Machine, Symbol, Token};
use crate::grammar::{RuleId, TerminalId};

/// How many tokens before an error a faulty rule may already have gone astray.
const NEAR: usize = 2;

pub struct Survey {
    /// The index of the offending token.
    pub error: Option<usize>,
    /// The tokens before the error are a whole program.
    pub ends_at_error: bool,
    /// By rule: whether the parser began it.
    pub entered: Vec<bool>,
    /// By rule: whether it could take the offending token or one just before. Empty without an
    /// error.
    pub near_error: Vec<bool>,
    /// The rules that cannot go on at the error, outermost first.
    pub stuck: Vec<RuleId>,
    /// Those that wait for a terminal, each with the last that would do, such as a closing bracket.
    pub missing: Vec<(RuleId, TerminalId)>,
}

impl Machine {
    pub fn survey(&self, tokens: &[Token]) -> Survey {
        let automaton = &self.automaton;
        let (chart, ending) = self.run(tokens.iter().map(|token| token.terminal), |_| false);
        let error = ending.is_err().then_some(chart.position);
        let entered = (0..automaton.rules)
            .map(|rule| chart.has_called(rule))
            .collect();
        let near_error = error
            .map(|error| self.rules_near(&tokens[..error]))
            .unwrap_or_default();
        let (frontier, ends_at_error) = error.map(|_| chart.frontier()).unwrap_or_default();
        let missing = frontier
            .iter()
            .filter_map(|&state| self.awaited(state))
            .collect();
        Survey {
            error,
            ends_at_error,
            entered,
            near_error,
            missing,
            stuck: self.rules_stuck(frontier),
        }
    }

    /// The first error of a parser that, like recursive descent, gives each token to the rule begun
    /// last.
    pub fn first_greedy_error(&self, tokens: &[Token]) -> Option<usize> {
        let (chart, ending) = self.run(tokens.iter().map(|token| token.terminal), |_| true);
        ending.is_err().then_some(chart.position)
    }

    pub fn follow(&self, rule: RuleId) -> impl Iterator<Item = TerminalId> {
        self.automaton
            .follow(rule)
            .filter(|&terminal| terminal != self.automaton.end)
    }

    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.automaton.states[rule].can_end
    }

    /// Whether the rule names the terminal as a way to begin.
    pub fn is_led_by(&self, rule: RuleId, terminal: TerminalId) -> bool {
        let mut firsts = self.automaton.next(rule).iter();
        firsts.any(|&first| self.automaton.states[first].symbol == Symbol::Terminal(terminal))
    }

    /// Whether `part` alone can make up the whole of `whole`.
    pub fn can_be(&self, whole: Symbol, part: Symbol) -> bool {
        self.roles()
            .units
            .contains(self.automaton.index(whole), self.automaton.index(part))
    }

    /// The other symbols that alone can make up the whole of the rule.
    pub fn parts_of(&self, rule: RuleId) -> Vec<Symbol> {
        let symbol = |index: usize| {
            index
                .checked_sub(self.automaton.rules)
                .map_or(Symbol::Rule(index), Symbol::Terminal)
        };
        self.roles()
            .units
            .members(rule)
            .filter(|&index| index != rule)
            .map(symbol)
            .collect()
    }

    pub fn rules_with_else(&self) -> Vec<RuleId> {
        let elses = self
            .roles()
            .places
            .iter()
            .flatten()
            .filter(|role| role.kind == GroupKind::Else);
        let mut rules: Vec<_> = elses.map(|role| role.host).collect();
        rules.dedup();
        rules
    }

    fn awaited(&self, from: StateId) -> Option<(RuleId, TerminalId)> {
        let (states, last) = (&self.automaton.states, self.automaton.next(from).last()?);
        match states[*last].symbol {
            Symbol::Terminal(terminal) if !states[from].can_end => {
                Some((states[from].rule, terminal))
            }
            _ => None,
        }
    }

    /// The rules of the states that cannot end, and those that they have no choice but to call.
    fn rules_stuck(&self, mut states: Vec<StateId>) -> Vec<RuleId> {
        let (automaton, mut stuck, mut next) = (&self.automaton, Vec::new(), 0);
        while let Some(&state) = states.get(next) {
            next += 1;
            let rule = automaton.states[state].rule;
            if automaton.states[state].can_end || stuck.contains(&rule) {
                continue;
            }
            stuck.push(rule);
            if let Some(&last) = automaton.next(state).last()
                && let Symbol::Rule(called) = automaton.states[last].symbol
                && automaton
                    .next(state)
                    .iter()
                    .all(|&to| to == last || automaton.next(to).contains(&last))
            {
                states.push(called);
            }
        }
        stuck
    }

    fn rules_near(&self, good: &[Token]) -> Vec<bool> {
        let automaton = &self.automaton;
        let (mut chart, mut open) = (Chart::new(automaton, good.len()), Vec::new());
        for terminal in good.iter().filter_map(|token| token.terminal) {
            if chart.position + NEAR >= good.len() {
                open.extend(chart.frontier().0);
            }
            if chart.take(terminal, false).is_err() {
                break;
            }
        }
        open.extend(chart.frontier().0);
        let (mut near, mut begun) = (vec![false; automaton.rules], vec![false; automaton.rules]);
        while let Some(state) = open.pop() {
            near[automaton.states[state].rule] = true;
            for &next in automaton.next(state) {
                if let Symbol::Rule(called) = automaton.states[next].symbol {
                    open.extend((!std::mem::replace(&mut begun[called], true)).then_some(called));
                }
            }
        }
        near
    }
}
