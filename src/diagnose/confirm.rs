//! Finds the theory of a smallest failure that holds on new inputs, if there is one.

use std::cmp::Reverse;

use super::avoid::Avoider;
use super::input::Input;
use super::inquiry::Inquiry;
use super::observation::{Observation, Symptom};
use super::prepared::Subject;
use super::shrink::Failing;
use super::theory::{Bearing, Cause, Theory};
use super::{candidates, vary};
use crate::result::Outcome;
use crate::run::Unready;

/// So many new inputs must fail as a theory says, and so many must pass.
const PROOFS: usize = 2;
/// So many that must fail are run for it. They are what shows a theory to be too wide.
const STRUCK: usize = 8;
/// And so many that must pass.
const SPARED: usize = 3;
/// Inputs are chosen to tell the leading theory from so many others.
const RIVALS: usize = 12;
/// How many theories of each kind are put to the test for one failure.
const MOST_TESTS: usize = 6;

pub struct Confirmed<'i> {
    pub theory: Theory<'i>,
    /// The smallest input, changed just enough to avoid the fault, and accepted.
    pub repaired: Option<String>,
}

/// A theory, and what the first so many observations say of it.
struct Tally<'i> {
    theory: Theory<'i>,
    /// Its place among the candidates.
    number: usize,
    counted: usize,
    explained: usize,
    /// On the smallest input.
    exactness: usize,
    /// What came of its own test, once that has held.
    held: Option<Option<String>>,
}

enum Test {
    Holds(Option<String>),
    Fails,
    /// No new input bears on it.
    Impossible,
}

impl<'i> Inquiry<'i> {
    pub(super) fn confirm(&mut self, failing: &Failing) -> Result<Option<Confirmed<'i>>, Unready> {
        let (prepared, category) = (self.prepared, self.seen[failing.seen].case().category);
        let subject = |input: Input| {
            Some((
                prepared.subject(prepared.lab.case_of(input.source(), category)?),
                input,
            ))
        };
        let pool = vary::variations(&self.corpus, &failing.input, !self.is_about_trees);
        let pool: Vec<(Subject, Input)> = pool
            .into_iter()
            .filter_map(subject)
            .filter(|(it, input)| it.case.is_valid() == input.faults.is_empty())
            .collect();
        for list in [candidates::plain, candidates::of_shape] {
            let seen = &self.seen[failing.seen];
            let theories = list(prepared, seen)
                .into_iter()
                .map(|cause| Theory::new(prepared, cause));
            let tally = |(number, theory): (usize, Theory<'i>)| match theory.bearing(seen) {
                Bearing::Explains(exactness) => Some(Tally {
                    theory,
                    number,
                    counted: 0,
                    explained: 0,
                    exactness,
                    held: None,
                }),
                _ => None,
            };
            let mut rivals: Vec<Tally> = theories.enumerate().filter_map(tally).collect();
            let mut tests = 0;
            loop {
                rivals.retain_mut(|it| self.count(it, failing.seen));
                rivals.sort_by_key(|it| (Reverse((it.explained, it.exactness)), it.number));
                let is_over = tests == MOST_TESTS || self.budget.is_spent();
                let best = rivals
                    .iter()
                    .take(if is_over { usize::MAX } else { 1 })
                    .position(|it| it.held.is_some());
                if let Some(Tally { theory, held, .. }) = best.map(|at| rivals.swap_remove(at)) {
                    return Ok(Some(Confirmed {
                        theory,
                        repaired: held.flatten(),
                    }));
                }
                if is_over || rivals.is_empty() {
                    break;
                }
                let outcome = self.test(&rivals[..rivals.len().min(RIVALS)], failing, &pool)?;
                tests += usize::from(!matches!(outcome, Test::Impossible));
                match outcome {
                    Test::Holds(repaired) => rivals[0].held = Some(repaired),
                    Test::Fails | Test::Impossible => _ = rivals.remove(0),
                }
            }
        }
        Ok(None)
    }

    /// Takes in the observations that are new to a theory. False if one refutes it.
    fn count(&self, tally: &mut Tally, minimal: usize) -> bool {
        for index in std::mem::replace(&mut tally.counted, self.seen.len())..self.seen.len() {
            let seen = &self.seen[index];
            if !self.bears_witness(index) {
                continue;
            }
            match tally.theory.bearing(seen) {
                Bearing::Refutes => return false,
                Bearing::Explains(_)
                    if self.is_unexplained(index) && is_same_fault(seen, &self.seen[minimal]) =>
                {
                    tally.explained += 1
                }
                _ => {}
            }
        }
        true
    }

    /// Tests the first of these theories.
    fn test(
        &mut self,
        rivals: &[Tally],
        failing: &Failing,
        pool: &[(Subject, Input)],
    ) -> Result<Test, Unready> {
        let (theory, lab) = (&rivals[0].theory, self.prepared.lab);
        // Where the rivals disagree with it most, and elsewhere at even steps.
        let pick = |strikes: bool| {
            let is_wanted = |(it, _): &&(Subject, Input)| {
                theory.strikes(it) == strikes && !self.was_run_before(&it.case.source, failing.seen)
            };
            let mut all: Vec<_> = pool.iter().filter(is_wanted).collect();
            let doubters = |it: &Subject| {
                rivals
                    .iter()
                    .filter(|rival| rival.theory.strikes(it) != strikes)
                    .count()
            };
            let disputed = (0..all.len())
                .min_by_key(|&at| Reverse(doubters(&all[at].0)))
                .map(|at| all.remove(at));
            let step = all
                .len()
                .div_ceil(if strikes { STRUCK - 1 } else { SPARED })
                .max(1);
            disputed
                .into_iter()
                .chain(all.into_iter().step_by(step))
                .collect::<Vec<_>>()
        };
        let (struck, mut spared) = (pick(true), pick(false));
        if struck.len() < PROOFS {
            return Ok(Test::Impossible);
        }
        spared.truncate(SPARED);
        let is_refusal = failing.input.faults.is_empty()
            && matches!(
                self.seen[failing.seen].symptom,
                Some(Symptom::Rejected | Symptom::Silenced(_))
            );
        let avoider = Avoider::new(theory, &self.corpus);
        // Each input has a control, which shows that it does not fail for some other reason.
        let control = |input: &Input| match is_refusal {
            true => avoider.rewrite(input.clone(), true).map(|it| it.good),
            false => (!input.faults.is_empty()
                && lab.oracle.errors(&input.good).is_ok_and(|it| it.is_empty()))
            .then(|| input.good.clone()),
        };
        let repaired = control(&failing.input).filter(|_| is_refusal);
        let controls: Vec<Option<String>> =
            struck.iter().map(|(_, input)| control(input)).collect();
        let is_far_reaching = avoider.leaves_the_grammar();
        if let Some(source) = repaired.clone() {
            // A theory that the program takes what the grammar does not needs to be seen to be so.
            let is_telling = !is_far_reaching
                || lab.oracle.errors(&source).is_ok_and(|it| !it.is_empty())
                || matches!(theory.cause, Cause::Grammar(ref it) if it.demands_a_separator());
            if !is_telling || !self.accepts(vec![source])?[0] {
                return Ok(if is_telling {
                    Test::Fails
                } else {
                    Test::Impossible
                });
            }
        } else if is_far_reaching && is_refusal {
            return Ok(Test::Impossible);
        }

        let mut accepted = self
            .accepts(controls.iter().flatten().cloned().collect())?
            .into_iter();
        let controlled: Vec<Option<bool>> = controls
            .iter()
            .map(|it| it.as_ref().and_then(|_| accepted.next()))
            .collect();
        let sound = struck
            .iter()
            .zip(&controlled)
            .filter(|(_, control)| **control != Some(false));
        let failed = self.run(sound.map(|((it, _), _)| it.case.clone()).collect())?;
        let mut proofs = 0;
        for index in failed.into_iter().flatten() {
            self.vouch_for(index);
            match theory.bearing(&self.seen[index]) {
                Bearing::Refutes => return Ok(Test::Fails),
                Bearing::Explains(_) => {
                    proofs +=
                        usize::from(is_same_fault(&self.seen[index], &self.seen[failing.seen]))
                }
                _ => {}
            }
        }
        let passed = self.run(spared.iter().map(|(it, _)| it.case.clone()).collect())?;
        let passes = passed
            .into_iter()
            .flatten()
            .filter(|&it| self.seen[it].outcome == Outcome::Pass)
            .count();
        let passes = passes + controlled.iter().filter(|it| **it == Some(true)).count();
        Ok(if proofs.min(passes) >= PROOFS {
            Test::Holds(repaired)
        } else {
            Test::Fails
        })
    }
}

/// Crashes at different places are different faults.
pub fn is_same_fault(one: &Observation, other: &Observation) -> bool {
    one.site == other.site || one.site.is_none() || other.site.is_none()
}
