//! A possible cause, and how well it predicts what the program did.

use std::collections::BTreeSet;

use super::evidence::{Agreement, Evidence};
use super::{Cause, Symptom};
use crate::grammar::RuleId;

/// A faulty grammar is only a model of a faulty program, so it may be wrong about a few cases.
const TOLERANCE: f64 = 0.2;

pub struct Theory {
    pub cause: Cause,
    pub rule: Option<RuleId>,
    /// How likely the cause is beforehand. Near 1, since it is there to break ties.
    pub prior: f64,
    /// The weight of evidence that it takes to be more than a guess.
    pub needs: f64,
    /// How much may speak against it, as a share of what speaks for it.
    pub tolerance: f64,
    /// The failures that it predicts, each with a weight near 1 for how exactly.
    pub explains: Vec<(usize, f64)>,
    /// The failures in which it has a hand, though they came out otherwise than it predicts.
    pub disturbs: Vec<usize>,
    /// What each of those adds to its score.
    pub reach: f64,
    /// The weight of the cases that speak against it.
    pub against: f64,
}

impl Theory {
    pub fn new(cause: Cause, rule: Option<RuleId>, prior: f64) -> Self {
        let (explains, disturbs) = (Vec::new(), Vec::new());
        Self {
            cause,
            rule,
            prior,
            needs: 0.0,
            tolerance: TOLERANCE,
            explains,
            disturbs,
            reach: 0.0,
            against: 0.0,
        }
    }

    pub fn weigh(&mut self, case: usize, agreement: Agreement) {
        match agreement {
            Agreement::Explains(weight) => self.explains.push((case, weight)),
            Agreement::Disturbs => self.disturbs.push(case),
            Agreement::Against(weight) => self.against += weight,
            Agreement::Silent => {}
        }
    }

    /// The weight of the open failures that it explains, lessened by the cases against it.
    pub fn score(&self, open: &[bool]) -> f64 {
        let all: f64 = self.explains.iter().map(|&(_, weight)| weight).sum();
        let gain = self.gain(open);
        let more = self.reach * self.disturbs.iter().filter(|&&case| open[case]).count() as f64;
        if gain == 0.0 {
            0.0
        } else {
            self.prior * (gain + more) * all / (all + 3.0 * self.against)
        }
    }

    pub fn fits(&self, open: &[bool]) -> bool {
        let gain = self.gain(open);
        gain >= self.needs && self.against <= self.tolerance * gain
    }

    fn gain(&self, open: &[bool]) -> f64 {
        self.explains
            .iter()
            .filter(|&&(case, _)| open[case])
            .map(|&(_, weight)| weight)
            .sum()
    }
}

/// Theories that every position is out by the same amount.
pub fn shifts(evidence: &Evidence) -> Vec<Theory> {
    let cases = || 0..evidence.lab.cases.len();
    let misplaced = evidence.cases_with(Symptom::Misplaced);
    let offsets: BTreeSet<_> = misplaced
        .filter_map(|case| evidence.offset(case))
        .take(8)
        .collect();
    let shifts = [(1, 0), (-1, 0), (0, 1), (0, -1)]
        .into_iter()
        .filter(|_| !offsets.is_empty());
    let theory = |(lines, columns): (isize, isize)| {
        let cause = if lines == 0 {
            Cause::ColumnsOff(columns)
        } else {
            Cause::LinesOff(lines)
        };
        let mut theory = Theory {
            needs: 3.0,
            ..Theory::new(cause, None, 1.1)
        };
        cases().for_each(|case| theory.weigh(case, evidence.shifted(case, lines, columns)));
        theory
    };
    shifts.chain(offsets.iter().copied()).map(theory).collect()
}
