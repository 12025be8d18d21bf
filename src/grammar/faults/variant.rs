//! A parser with one fault.

use super::regroup::with_far_else;
use super::{Edit, Fault, Faults, Reaction, ScannedCase};
use crate::grammar::parser::Machine;
use crate::grammar::{Expr, Token};

pub struct Variant<'a> {
    pub(super) faults: &'a Faults<'a>,
    pub(super) fault: Fault,
    /// For an edit, the rule's new body and the rules compiled with it.
    pub(super) edited: Option<(Expr, Machine)>,
}

impl Faults<'_> {
    pub fn variant<'a>(&'a self, fault: &Fault) -> Variant<'a> {
        let edited = match fault {
            Fault::Edit(edit) => {
                let body = edit.body(self.parser.grammar());
                let machine = self
                    .parser
                    .machine()
                    .with_rules(&self.bodies(Some((edit, &body))));
                Some((body, machine))
            }
            _ => None,
        };
        Variant {
            faults: self,
            fault: fault.clone(),
            edited,
        }
    }

    /// Whether the fault could make any difference to the case. Much quicker than finding out.
    pub fn touches(&self, fault: &Fault, scanned: &ScannedCase) -> bool {
        match fault {
            Fault::Edit(Edit { rule, change, .. }) => {
                // A rule that matches nothing is stepped over without being entered.
                let is_used = scanned.enters(*rule) || self.parser.machine().is_nullable(*rule);
                change.widens() && scanned.error.is_some() || change.narrows() && is_used
            }
            Fault::NoEndCheck => scanned.ends_at_error,
            Fault::Regrouped(_) | Fault::FarElse(_) => scanned.graded_tree(self.parser).is_some(),
        }
    }

    pub(super) fn bodies<'a>(&'a self, edited: Option<(&Edit, &'a Expr)>) -> Vec<&'a Expr> {
        let mut bodies: Vec<_> = self
            .parser
            .grammar()
            .rules
            .iter()
            .map(|rule| &rule.body)
            .collect();
        if let Some((edit, body)) = edited {
            bodies[edit.rule] = body;
        }
        bodies
    }
}

impl Variant<'_> {
    /// Whether this parser would take the case's first tokens for a program and look no further.
    pub fn stops_early(&self, scanned: &ScannedCase) -> bool {
        self.fault == Fault::NoEndCheck && scanned.ends_at_error
    }

    /// Whether the fault would stay hidden on this invalid case in a parser that never backs up.
    pub fn is_masked_by_greed(&self, scanned: &ScannedCase) -> bool {
        let greedy = self
            .edited
            .as_ref()
            .and_then(|(_, it)| it.first_greedy_error(&scanned.tokens));
        greedy.is_some() && greedy == scanned.error
    }

    /// The index of the first token that this parser cannot take.
    pub fn first_error(&self, tokens: &[Token]) -> Option<usize> {
        let machine = self
            .edited
            .as_ref()
            .map_or(self.faults.parser.machine(), |(_, it)| it);
        machine.first_error(tokens.iter().map(|token| token.terminal))
    }

    pub fn react(&self, scanned: &ScannedCase) -> Reaction {
        if !self.faults.touches(&self.fault, scanned) {
            return Reaction::Right;
        }
        if let (Fault::Edit(edit), Some((_, machine))) = (&self.fault, &self.edited) {
            let error = match edit.greedy {
                true => machine.first_greedy_error(&scanned.tokens),
                false => machine.first_error(scanned.tokens.iter().map(|token| token.terminal)),
            };
            return match error {
                error if error == scanned.error => Reaction::Right,
                Some(at) => Reaction::Rejects(at),
                None => Reaction::Accepts,
            };
        }
        let parsed = || scanned.graded_tree(self.faults.parser);
        let groups = match self.fault {
            Fault::Regrouped(wrong) => parsed().and_then(|it| wrong.apply(&self.faults.levels, it)),
            Fault::FarElse(rule) => parsed().and_then(|parsed| with_far_else(rule, parsed)),
            // Many parsers scan the whole text first, and so still notice an illegal character.
            _ if scanned.tokens.iter().all(|token| token.terminal.is_some()) => {
                return Reaction::Accepts;
            }
            _ => None,
        };
        let shows =
            |wrong: &Vec<_>| parsed().is_some_and(|it| scanned.shows_difference(&it.groups, wrong));
        groups
            .filter(shows)
            .map_or(Reaction::Right, Reaction::Groups)
    }
}
