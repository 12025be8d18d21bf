//! Theories that the program parses a faulty variant of the grammar.
//!
//! There are thousands of variants, so each is first tried on a few small failures, the *seeds*.
//! Only one that predicts a seed is run against the whole suite.

use super::evidence::{Agreement, Evidence};
use super::theory::Theory;
use super::{Cause, PreparedLab, Symptom};
use crate::grammar::faults::{Change, Fault, Reaction, ScannedCase, Variant};
use crate::grammar::{Expr, Grammar};

const SEEDED: [Symptom; 4] = [
    Symptom::Rejected,
    Symptom::Accepted,
    Symptom::Misplaced,
    Symptom::WrongTree,
];
/// How many rules may be compiled for one submission, which bounds the time on a huge grammar.
const MOST_RULES_COMPILED: usize = 400_000;

pub struct Search<'a, 'l> {
    prepared: &'a PreparedLab<'l>,
    evidence: &'a Evidence<'a>,
    seeded: Vec<bool>,
    /// The faults that have been run against the whole suite.
    tested: Vec<Fault>,
    rules_compiled: usize,
}

impl<'a, 'l> Search<'a, 'l> {
    pub fn new(prepared: &'a PreparedLab<'l>, evidence: &'a Evidence<'a>) -> Self {
        let seeded = vec![false; prepared.lab.cases.len()];
        Self {
            prepared,
            evidence,
            seeded,
            tested: Vec::new(),
            rules_compiled: 0,
        }
    }

    /// New theories for the failures that are still open.
    pub fn more(&mut self, open: &[bool]) -> Vec<Theory> {
        let seeds = self.seeds(open);
        if seeds.is_empty() {
            return Vec::new();
        }
        let (faults, scanned_cases) = (self.prepared.faults(), self.prepared.scanned_cases());
        let grammar = faults.parser.grammar();
        let [basic, further] = self.prepared.catalogue();
        let admitting = self.admitting(&seeds);
        let failures = open.iter().filter(|&&open| open).count();
        let mut theories = Vec::new();
        for (list, prior) in [(basic, 1.0), (further, 0.97), (&admitting, 0.94)] {
            for fault in list {
                let mut seeds = seeds
                    .iter()
                    .filter(|&&seed| self.could_explain(fault, seed))
                    .peekable();
                if seeds.peek().is_none() || self.rules_compiled > MOST_RULES_COMPILED {
                    continue;
                }
                let variant = faults.variant(fault);
                let predicts = seeds.any(|&seed| {
                    matches!(
                        self.agreement(&variant, seed, &scanned_cases[seed]),
                        Agreement::Explains(_)
                    )
                });
                self.rules_compiled += grammar.rules.len();
                if predicts {
                    // A program that reads a part in one function has the fault wherever it is
                    // used.
                    let throughout = match fault {
                        Fault::Edit(edit) => edit.made_throughout(grammar).map(Fault::Edit),
                        _ => None,
                    };
                    theories.extend(self.test(fault, prior, failures));
                    theories.extend(throughout.and_then(|it| self.test(&it, prior, failures)));
                }
            }
        }
        theories
    }

    /// For each symptom, the smallest failure not yet used and a middling one.
    fn seeds(&mut self, open: &[bool]) -> Vec<usize> {
        let mut seeds = Vec::new();
        for symptom in SEEDED {
            let is_fresh = |&case: &usize| {
                open[case] && !self.seeded[case] && self.evidence.symptom(case) == Some(symptom)
            };
            let mut fresh: Vec<_> = (0..open.len()).filter(is_fresh).collect();
            fresh.sort_by_key(|&case| self.prepared.lab.cases[case].source.len());
            seeds.extend(fresh.first().into_iter().chain(fresh.get(fresh.len() / 2)));
        }
        seeds.dedup();
        seeds.iter().for_each(|&seed| self.seeded[seed] = true);
        seeds
    }

    /// Faults made for the seeds: each lets in a token at or just before a seed's error.
    fn admitting(&self, seeds: &[usize]) -> Vec<Fault> {
        let (faults, mut strays) = (self.prepared.faults(), Vec::new());
        let accepted = seeds
            .iter()
            .filter(|&&seed| self.evidence.symptom(seed) == Some(Symptom::Accepted));
        for scanned in accepted.map(|&seed| &self.prepared.scanned_cases()[seed]) {
            let Some(error) = scanned.error else { continue };
            let near = scanned
                .tokens
                .iter()
                .take(error + 1)
                .skip(error.saturating_sub(1));
            for stray in near.filter_map(|token| token.terminal) {
                let rules = (0..faults.parser.grammar().rules.len())
                    .filter(|&rule| scanned.fails_near(rule));
                strays.extend(rules.map(|rule| (rule, stray)));
            }
        }
        strays.sort_unstable();
        strays.dedup();
        // Inner rules come first: a case seldom shows how far the fault reaches, and they reach
        // farthest.
        strays.reverse();
        strays
            .into_iter()
            .flat_map(|(rule, stray)| faults.admitting(rule, stray))
            .collect()
    }

    fn could_explain(&self, fault: &Fault, seed: usize) -> bool {
        let scanned = &self.prepared.scanned_cases()[seed];
        let suits = match (fault, self.evidence.symptom(seed)) {
            (_, Some(Symptom::WrongTree)) => fault.is_about_trees(),
            (Fault::Edit(edit), Some(Symptom::Rejected)) => edit.change.narrows(),
            (Fault::Edit(edit), _) => edit.change.widens() && scanned.fails_near(edit.rule),
            _ => !fault.is_about_trees(),
        };
        suits && self.prepared.faults().touches(fault, scanned)
    }

    /// Runs the variant against every case, unless it soon turns out to be hopeless.
    fn test(&mut self, fault: &Fault, prior: f64, failures: usize) -> Option<Theory> {
        if self.tested.contains(fault) {
            return None;
        }
        self.tested.push(fault.clone());
        let (variant, rule) = (
            self.prepared.faults().variant(fault),
            self.prepared.faults().rule(fault),
        );
        let mut theory = Theory::new(
            Cause::Grammar(fault.clone()),
            Some(rule),
            prior * likelihood(self.prepared.lab.oracle.grammar(), fault),
        );
        let mut cases: Vec<_> = self.prepared.scanned_cases().iter().enumerate().collect();
        cases.sort_by_key(|&(case, scanned)| {
            (
                self.evidence.symptom(case).is_some(),
                scanned.error.is_some(),
            )
        });
        for (case, scanned) in cases {
            theory.weigh(case, self.agreement(&variant, case, scanned));
            if theory.against > 2.0 + (failures as f64 / 2.0).min(12.0) {
                return None;
            }
        }
        Some(theory)
    }

    fn agreement(&self, variant: &Variant, case: usize, scanned: &ScannedCase) -> Agreement {
        if !self.evidence.has_verdict(case) {
            return Agreement::Silent;
        }
        let agreement = match variant.react(scanned) {
            // Whether an illegal character after the end is noticed depends on the scanner.
            Reaction::Right
                if variant.stops_early(scanned)
                    && self.evidence.symptom(case) == Some(Symptom::Accepted) =>
            {
                Agreement::Explains(1.0)
            }
            Reaction::Right => Agreement::Silent,
            Reaction::Accepts => self.evidence.accepts(case),
            Reaction::Rejects(at) => self.evidence.rejects(case, &scanned.tokens, at),
            Reaction::Groups(groups) => self.evidence.groups(case, scanned, &groups),
        };
        match agreement {
            Agreement::Against(_) if variant.is_masked_by_greed(scanned) => Agreement::Silent,
            agreement => agreement,
        }
    }
}

/// Settles which of several faults that predict the same is named.
fn likelihood(grammar: &Grammar, fault: &Fault) -> f64 {
    let Fault::Edit(edit) = fault else {
        return 1.02;
    };
    let is_value =
        |expr: &Expr| matches!(*expr, Expr::Terminal(id) if grammar.terminals[id].is_pattern());
    match edit.change {
        // A rule that is wrong wherever it is used is likelier wrong itself than its only caller
        // is.
        Change::MadeOptional if edit.path.is_empty() => match edit.part(grammar) {
            // A choice with no error for its last branch is the commonest case of all.
            Expr::Choice(_) => 1.02,
            _ => 1.01,
        },
        Change::AlsoTakes(Expr::Rule(_)) => 0.9,
        // Nobody writes code to skip a name or a number, or to take one for a keyword or a sign.
        Change::AlsoTakes(ref other)
            if is_value(other)
                && matches!(edit.part(grammar), part @ Expr::Terminal(_) if !is_value(&part)) =>
        {
            0.4
        }
        Change::Preceded(ref stray) | Change::Followed(ref stray) if is_value(stray) => 0.4,
        Change::TrailingAllowed(_) | Change::TrailingRequired(_) | Change::Lost => 1.01,
        Change::MadeRepeatable if edit.path.is_empty() => 0.98,
        Change::Dropped | Change::Replaced(_) => 0.99,
        _ => 1.0,
    }
}
