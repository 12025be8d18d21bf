//! From a program's failures to the few faults that explain them.
//!
//! Each *theory* predicts how some cases come out. It gains by the failures that it predicts and
//! loses by the passes that it rules out. The best one takes its failures away, and the rest are
//! explained in the same way. Theories come from the grammar's faulty variants, from faulty
//! scanners, from misplaced positions, and from traits that only the failing cases share.

mod audit;
mod describe;
mod evidence;
mod misscan;
pub mod output;
mod prepared;
mod shape;
mod surface;
mod theory;
mod traits;
mod variants;
mod wording;

pub use audit::audit;
pub use prepared::PreparedLab;
pub use wording::findings;

use evidence::{Evidence, Symptom};
use misscan::Misscan;
use theory::Theory;
use traits::{Lexeme, Opener, Trait};

use crate::grammar::RuleId;
use crate::grammar::faults::Fault;
use crate::judge::Marking;

const MOST_ROUNDS: usize = 16;
const MOST_GUESSES: usize = 3;
const MOST_SUSPECTS: usize = 3;

#[derive(Debug)]
pub struct Finding {
    pub cause: Cause,
    pub rule: Option<RuleId>,
    /// Present if the cause fits badly: the rules most likely to be at fault, likeliest first.
    pub suspects: Option<Vec<RuleId>>,
    /// Indices into the lab's cases. Those that show the fault most plainly come first.
    pub cases: Vec<usize>,
    /// How many of them do.
    pub plain: usize,
    /// Some case came out right though the cause says that it should not.
    pub has_exceptions: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Grammar(Fault),
    Scanner(Misscan),
    /// Every position is out by this many lines, or columns.
    LinesOff(isize),
    ColumnsOff(isize),
    /// Cases with the trait show the symptom.
    Trait(Trait, Symptom),
}

/// The faults that best explain a program's failures, best first.
fn explain(prepared: &PreparedLab, marking: &Marking) -> Vec<Finding> {
    let marks = &marking.marks;
    let evidence = Evidence::new(prepared.lab, marks, marking.prints_no_tree);
    let mut open: Vec<_> = (0..marks.len())
        .map(|case| evidence.symptom(case).is_some())
        .collect();
    // A program with one verdict for everything shows nothing about its rules.
    if marking.one_verdict.is_some() || !open.contains(&true) {
        return Vec::new();
    }
    let mut theories = traits::theories(prepared, &evidence);
    theories.extend(misscan::theories(prepared, &evidence));
    theories.extend(theory::shifts(&evidence));
    let mut search = variants::Search::new(prepared, &evidence);
    let mut findings: Vec<Finding> = Vec::new();
    for _ in 0..MOST_ROUNDS {
        theories.extend(search.more(&open));
        let guesses = findings
            .iter()
            .filter(|finding| finding.suspects.is_some())
            .count();
        let Some(best) = choose(&theories, &open, guesses < MOST_GUESSES) else {
            break;
        };
        let suspects = (!best.fits(&open)).then(|| suspects(best, &theories, &open));
        let mut take = |case: &usize| std::mem::take(&mut open[*case]);
        let mut cases: Vec<_> = best
            .explains
            .iter()
            .map(|&(case, _)| case)
            .filter(&mut take)
            .collect();
        let plain = cases.len();
        cases.extend(best.disturbs.iter().copied().filter(&mut take));
        // A symptom such as a lost operand says enough by itself, and one loose account of it will
        // do.
        if let (Cause::Trait(_, symptom), true) = (&best.cause, best.against > 0.0)
            && !matches!(symptom, Symptom::Rejected | Symptom::Accepted)
        {
            cases.extend(evidence.cases_with(*symptom).filter(take));
        }
        let (cause, rule, has_exceptions) = (best.cause.clone(), best.rule, best.against > 0.0);
        let finding = Finding {
            cause,
            rule,
            suspects,
            cases,
            plain,
            has_exceptions,
        };
        match findings
            .iter_mut()
            .find(|earlier| finding.is_more_of(earlier, &evidence))
        {
            Some(earlier) => earlier.cases.extend(finding.cases),
            None => findings.push(finding),
        }
    }
    for finding in &mut findings {
        let dependents = (0..marks.len()).filter(|&case| {
            evidence
                .blamed_twin(case)
                .is_some_and(|twin| finding.cases.contains(&twin))
        });
        let dependents: Vec<_> = dependents.collect();
        finding.cases.extend(dependents);
    }
    findings.sort_by_key(|finding| finding.suspects.is_some());
    findings
}

impl Finding {
    /// Whether this is only what an earlier finding, being inexact, left over.
    fn is_more_of(&self, earlier: &Self, evidence: &Evidence) -> bool {
        let symptom = |finding: &Self| {
            finding
                .cases
                .first()
                .and_then(|&case| evidence.symptom(case))
        };
        let alike =
            self.rule.is_some() && (self.rule, symptom(self)) == (earlier.rule, symptom(earlier));
        match (&self.cause, &earlier.cause) {
            (Cause::Trait(Trait::Glued(_, one), _), Cause::Trait(Trait::Glued(_, other), _)) => {
                one == other
            }
            (Cause::Trait(one, _), Cause::Trait(other, _)) if one == other => *one > Trait::Invalid,
            (Cause::Trait(..), _) => alike,
            (Cause::Grammar(Fault::Edit(one)), Cause::Grammar(Fault::Edit(other))) => {
                alike && one.path == other.path
            }
            _ => alike && self.suspects.is_some(),
        }
    }
}

/// A theory that fits wins, unless one that does not accounts for far more.
fn choose<'t>(theories: &'t [Theory], open: &[bool], may_guess: bool) -> Option<&'t Theory> {
    let scored = theories.iter().filter_map(|theory| {
        let score = theory.score(open);
        let score = if theory.fits(open) {
            score
        } else {
            score * 0.4 * f64::from(may_guess)
        };
        (score > 0.0).then_some((theory, score))
    });
    // Of equals the first wins, since each source lists its likelier theories first.
    scored
        .reduce(|best, next| if next.1 > best.1 + 1e-9 { next } else { best })
        .map(|best| best.0)
}

/// The rules of the theories that best predict the same failures.
fn suspects(best: &Theory, theories: &[Theory], open: &[bool]) -> Vec<RuleId> {
    let mut same = vec![false; open.len()];
    best.explains
        .iter()
        .for_each(|&(case, _)| same[case] = open[case]);
    let mut ranked: Vec<_> = theories
        .iter()
        .filter_map(|theory| Some((theory.rule?, theory.score(&same))))
        .collect();
    ranked.retain(|&(_, score)| score > best.score(&same) / 4.0);
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut rules = Vec::from_iter(best.rule);
    for (rule, _) in ranked {
        rules.extend((rules.len() < MOST_SUSPECTS && !rules.contains(&rule)).then_some(rule));
    }
    rules
}
