//! Faulty parsers derived from a grammar, what they make of a case, and inputs that expose them.

mod catalogue;
mod edit;
mod regroup;
mod scanned;
mod search;
mod sentences;
mod tables;
#[cfg(test)]
mod tests;
mod variant;

pub use edit::{Change, Edit, children, each_part};
pub use regroup::Regrouping;
pub use scanned::{Precision, Reaction, ScannedCase};
pub use search::Witness;
pub use variant::Variant;

use super::{GroupKind, Level, Parser, RuleId, operators};

/// One way in which a parser can depart from its grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Edit(Edit),
    /// The parser stops after a whole program, whatever follows.
    NoEndCheck,
    Regrouped(Regrouping),
    /// This rule's `else` goes to the farthest statement that could have it.
    FarElse(RuleId),
}

/// The faults of one grammar.
pub struct Faults<'a> {
    pub parser: &'a Parser,
    /// The table that a [`Regrouping`] indexes.
    pub levels: Vec<Level>,
}

/// A faulty parser that no case catches.
#[derive(Debug)]
pub struct Survivor {
    pub fault: Fault,
    /// Inputs that would catch it, shortest first. With none, it seems to be right after all.
    pub witnesses: Vec<Witness>,
}

impl Fault {
    /// Whether the parser accepts the right language, and only its trees are wrong.
    pub fn is_about_trees(&self) -> bool {
        matches!(self, Self::Regrouped(_) | Self::FarElse(_))
    }

    pub fn demands_a_separator(&self) -> bool {
        matches!(
            self,
            Self::Edit(Edit {
                change: Change::TrailingRequired(_) | Change::Terminated(_),
                ..
            })
        )
    }

    /// The same leniency in a recursive-descent parser, where it is harder to catch: an `if` that
    /// can do without its `end` takes the next one, and fails just where the right parser does.
    fn made_greedy(&self) -> Option<Self> {
        let Self::Edit(edit) = self else { return None };
        (!edit.change.narrows()).then(|| {
            Self::Edit(Edit {
                greedy: true,
                ..edit.clone()
            })
        })
    }
}

impl<'a> Faults<'a> {
    pub fn new(parser: &'a Parser) -> Self {
        Self {
            parser,
            levels: operators(parser.grammar()),
        }
    }

    /// The rule in which a person would look for the fault.
    pub fn rule(&self, fault: &Fault) -> RuleId {
        match fault {
            Fault::Edit(edit) => edit.rule,
            Fault::NoEndCheck => 0,
            // A unary operator that reaches too far does so in its own rule.
            &Fault::Regrouped(Regrouping::Swapped { tight, .. })
                if self.levels[tight].kind == GroupKind::Prefix =>
            {
                self.levels[tight].rule
            }
            Fault::Regrouped(regrouping) => self.levels[regrouping.level()].rule,
            &Fault::FarElse(rule) => rule,
        }
    }

    /// Runs each fault against the cases, and searches for inputs that expose those that get
    /// through.
    pub fn survivors<'p>(
        &self,
        faults: &[Fault],
        scanned_cases: impl IntoIterator<Item = &'p ScannedCase>,
    ) -> Vec<Survivor> {
        let mut order = Vec::from_iter(scanned_cases);
        order.sort_by_key(|scanned| scanned.tokens.len());
        let mut survivors = Vec::new();
        for of_rule in faults.chunk_by(|a, b| self.rule(a) == self.rule(b)) {
            // A fault nearly always shows in a case that goes wrong within its rule.
            let rule = self.rule(&of_rule[0]);
            let mut order = order.clone();
            order.sort_by_key(|scanned| !scanned.fails_near(rule));
            let survivor = |fault: Fault| {
                let variant = self.variant(&fault);
                let is_caught = order
                    .iter()
                    .any(|scanned| scanned.catches(&variant.react(scanned)));
                let witnesses = (!is_caught).then(|| variant.witnesses())?;
                Some(Survivor { fault, witnesses })
            };
            survivors.extend(of_rule.iter().filter_map(|fault| {
                let greedy = fault.made_greedy().and_then(survivor);
                greedy
                    .filter(|it| !it.witnesses.is_empty())
                    .or_else(|| survivor(fault.clone()))
            }));
        }
        survivors
    }
}
