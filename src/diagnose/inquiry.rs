//! One program's failures, taken up one by one until each belongs to a finding.

use std::collections::HashMap;
use std::sync::Arc;

use super::confirm::{Confirmed, is_same_fault};
use super::corpus::Corpus;
use super::detour::Remedy;
use super::habit::{Habit, Helped};
use super::input::Input;
use super::observation::{Observation, Symptom, names};
use super::prepared::{PreparedLab, Subject};
use super::shrink::Failing;
use super::theory::{Bearing, Cause, Theory};
use super::traits::Trait;
use super::wording::Account;
use crate::answer::Verdict;
use crate::case::{Case, Category};
use crate::judge::{Mark, Marking};
use crate::result::{Finding, Outcome};
use crate::run::Unready;
use crate::syntax::Found as Lexed;

/// With fewer passing programs than this, new inputs are built from the others too.
const FEWEST_HOSTS: usize = 20;
/// No failure may use up more than one part in so many of the runs, unless that leaves it too few.
const SHARE: usize = 5;
const FEWEST_RUNS: usize = 80;
/// Each run that meets a limit takes many times as long as another.
const MOST_STOPPED: usize = 24;

/// An input that cannot be shrunk below so many tokens fails for its size.
pub const LONG: usize = 32;

/// Runs the program on further cases.
pub type Ask<'a> = &'a dyn Fn(Vec<Case>) -> Result<Vec<Mark>, Unready>;

/// How many further runs are left.
#[derive(Clone, Copy)]
pub struct Budget {
    runs: usize,
    stopped: usize,
    /// Of the runs, those that the present step may not touch.
    reserved: usize,
}

pub struct Inquiry<'i> {
    pub(super) prepared: &'i PreparedLab<'i>,
    pub(super) corpus: Corpus<'i>,
    /// The lab's cases in their order, and then the further runs.
    pub(super) seen: Vec<Observation>,
    pub budget: Budget,
    /// Whether the failure in hand is of a case about grouping.
    pub(super) is_about_trees: bool,
    ask: Ask<'i>,
    by_source: HashMap<(String, bool), usize>,
    /// By observation: whether it belongs to a finding.
    is_explained: Vec<bool>,
    /// Further rejections whose twins were accepted.
    vouched: Vec<usize>,
    /// The first observation made for the failure in hand.
    first_own: usize,
}

pub struct Found<'i> {
    /// Without its cases and its cost.
    pub finding: Finding,
    /// Indices into the lab's cases. The one that it was found from comes first.
    pub cases: Vec<usize>,
    /// Whether the fault keeps the program from getting through valid programs.
    pub blocks: bool,
    pub is_of_spelling: bool,
    /// Whether the program refuses the input for a reason beyond the grammar.
    pub gives_reason: bool,
    /// The same for two failures that shrink to one input.
    pub key: String,
    pub(super) remedy: Option<Remedy<'i>>,
}

impl Found<'_> {
    /// One that rests on no experiment.
    pub(super) fn observed(finding: Finding, cases: Vec<usize>) -> Self {
        Self {
            key: finding.summary.clone(),
            finding,
            cases,
            blocks: false,
            is_of_spelling: false,
            gives_reason: false,
            remedy: None,
        }
    }
}

impl Budget {
    /// As many as the lab has cases, unless it has too few for one finding.
    pub fn new(cases: usize) -> Self {
        Self {
            runs: cases.max(FEWEST_RUNS),
            stopped: MOST_STOPPED,
            reserved: 0,
        }
    }

    pub(super) fn is_spent(self) -> bool {
        self.runs <= self.reserved || self.stopped == 0
    }
}

impl<'i> Inquiry<'i> {
    /// `is_explained` says of each case whether it belongs to a finding already.
    pub fn new(
        prepared: &'i PreparedLab<'i>,
        marking: &Marking,
        is_explained: Vec<bool>,
        budget: Budget,
        ask: Ask<'i>,
    ) -> Self {
        let lab = prepared.lab;
        let observe = |(subject, mark): (&Arc<Subject>, _)| Observation::new(subject.clone(), mark);
        let seen: Vec<Observation> = prepared
            .subjects()
            .iter()
            .zip(&marking.marks)
            .map(observe)
            .collect();
        let is_plain = |it: &&Observation| {
            !it.case().hidden
                && it.case().is_valid()
                && it.case().category != Category::Lexical
                && it.subject.is_current()
        };
        let mut hosts: Vec<_> = seen
            .iter()
            .filter(is_plain)
            .filter(|it| it.is_accepted())
            .map(|it| it.subject.clone())
            .collect();
        if hosts.len() < FEWEST_HOSTS {
            let cases = lab
                .programs
                .iter()
                .filter_map(|it| lab.case_of(it.clone(), Category::Valid));
            hosts.extend(
                cases
                    .filter(Case::is_valid)
                    .map(|it| Arc::new(prepared.subject(it))),
            );
        }
        let open = seen
            .iter()
            .enumerate()
            .filter(|(_, it)| !it.case().hidden && it.subject.is_current() && it.verdict.is_some());
        Self {
            prepared,
            corpus: Corpus::new(prepared.parser(), hosts),
            by_source: open.map(|(index, it)| (key(it.case()), index)).collect(),
            first_own: seen.len(),
            seen,
            budget,
            is_about_trees: false,
            ask,
            is_explained,
            vouched: Vec::new(),
        }
    }

    /// The next fault that an experiment can be made on.
    pub fn next_fault(&mut self) -> Result<Option<Found<'i>>, Unready> {
        self.budget.reserved = 0;
        let Some(start) = self
            .next_failure()
            .filter(|_| !self.budget.is_spent() && self.budget.runs >= FEWEST_RUNS / 4)
        else {
            return Ok(None);
        };
        let (lab, case) = (self.prepared.lab, &self.prepared.lab.cases[start]);
        (self.first_own, self.is_about_trees) = (
            self.seen.len(),
            case.grouping().is_some() && self.seen[start].is_accepted(),
        );
        let allowed = (lab.size / SHARE)
            .max(FEWEST_RUNS)
            .min(self.budget.runs - super::shrink::NEAREST);
        // Half of them are for shrinking.
        self.budget.reserved = self.budget.runs - allowed / 2;
        let twin = case.twin.map(|it| &lab.cases[it]).filter(|it| !it.hidden);
        let failing = self.shrink(Failing {
            input: Input::of(self.prepared.parser(), case, twin),
            seen: start,
        })?;
        self.budget.reserved -= (allowed - allowed / 2).min(self.budget.reserved);
        let confirmed = self.confirm(&failing)?;
        let (theory, repaired) = confirmed
            .map(|Confirmed { theory, repaired }| (theory, repaired))
            .unzip();
        // A trait of the shape may be only one of the ways in which a demand for brackets shows.
        let is_doubtful = |it: &Theory| matches!(it.cause, Cause::Trait(found, _) if !found.is_lexical() && !found.is_a_limit());
        if case.is_valid()
            && !self.seen[start].is_accepted()
            && theory.as_ref().is_none_or(is_doubtful)
        {
            self.budget.reserved = 0;
            for seen in [failing.seen, start] {
                let source = self.seen[seen].case().source.clone();
                if let Some(helped) = self.habit(&source, theory.is_none())? {
                    return Ok(Some(self.of_habit(helped, start, seen)));
                }
            }
        }
        let passing = match repaired.flatten() {
            Some(repaired) => Some(repaired),
            None => self.nearest_pass(&failing)?,
        };

        let (parser, minimal) = (self.prepared.parser(), &self.seen[failing.seen]);
        // No rule is to blame for a name that was not declared, though every input may seem to say so.
        let has_lone_name = || {
            names(parser, &minimal.case().source)
                .values()
                .any(|uses| uses.len() == 1)
        };
        let is_of_names = self.is_about_a_name(minimal) && has_lone_name();
        let gives_reason = is_of_names || self.is_rare(minimal, FEWEST_HOSTS);
        let marks = passing
            .as_ref()
            .map(|it| self.marks_of(minimal, it))
            .unwrap_or_default();
        let rule = theory.as_ref().and_then(Theory::rule);
        let is_long = minimal.case().is_valid() && minimal.subject.scanned.tokens.len() > LONG;
        let belongs = |index: usize| {
            let seen = &self.seen[index];
            let is_predicted = |it: &Theory| {
                matches!(it.bearing(seen), Bearing::Explains(_) | Bearing::Disturbs)
                    && is_same_fault(seen, minimal)
            };
            let has_marks = || {
                !marks.is_empty()
                    && marks
                        .iter()
                        .all(|&it| seen.subject.shows(parser, it).is_some())
            };
            let is_kin = || match minimal.symptom {
                _ if minimal.site.is_some() || is_of_names || gives_reason && theory.is_none() => {
                    true
                }
                _ if is_long => seen.subject.scanned.tokens.len() > LONG,
                Some(Symptom::Silenced(_)) if !minimal.case().is_valid() => {
                    kind_of_error(seen) == kind_of_error(minimal)
                }
                Some(symptom) if symptom.is_of_a_tree() && symptom != Symptom::WrongTree => true,
                _ if theory.is_some() => false,
                Some(Symptom::Rejected | Symptom::Silenced(_)) => has_marks(),
                Some(Symptom::Accepted) => {
                    kind_of_error(seen) == kind_of_error(minimal)
                        && seen.subject.scanned.stuck == minimal.subject.scanned.stuck
                }
                _ => true,
            };
            // A parser that lets an error pass may still stumble later.
            let is_let_pass = || {
                let is_lexical = !matches!(
                    minimal.case().errors().first().map(|it| &it.found),
                    Some(Lexed::Token(_) | Lexed::End)
                );
                let is_there =
                    is_lexical || rule.is_some_and(|it| seen.subject.scanned.fails_near(it));
                let is_late = seen
                    .place
                    .zip(seen.case().errors().first())
                    .is_some_and(|(place, error)| place.line >= error.at.line);
                (minimal.symptom, seen.symptom)
                    == (Some(Symptom::Accepted), Some(Symptom::Misplaced))
                    && is_late
                    && is_there
                    && (!is_lexical || kind_of_error(seen) == kind_of_error(minimal))
            };
            seen.subject.is_current()
                && (is_let_pass()
                    || theory.as_ref().is_some_and(is_predicted)
                    || seen.is_like(minimal) && is_kin())
        };
        let others =
            (0..lab.cases.len()).filter(|&it| it != start && self.is_open(it) && belongs(it));
        let cases = [start].into_iter().chain(others).collect();
        let account = Account {
            prepared: self.prepared,
            minimal,
            passing,
            theory: theory.as_ref().filter(|_| !is_of_names),
            gives_reason,
        };
        let row: Vec<_> = minimal
            .subject
            .scanned
            .tokens
            .iter()
            .map(|it| it.terminal)
            .collect();
        let finding = account.finding();
        let found = Found {
            key: match (&theory, &finding.rule) {
                (Some(_), _) => finding.summary.clone(),
                (None, Some(rule)) => format!("{:?} {rule} {}", minimal.symptom, minimal.manner),
                (None, None) => format!("{:?} {row:?} {:?}", minimal.symptom, minimal.site),
            },
            finding,
            cases,
            blocks: minimal.case().is_valid() && !minimal.is_accepted(),
            is_of_spelling: matches!(
                theory.as_ref().map(|it| &it.cause),
                Some(Cause::Trait(Trait::Lexeme(..), _) | Cause::Scanner(_))
            ),
            gives_reason: is_of_names || gives_reason && theory.is_none(),
            remedy: theory.map(Remedy::Theory),
        };
        self.is_explained.resize(self.seen.len(), true);
        Ok(Some(self.closed(found)))
    }

    /// `shown` is the observation whose source the habit has `mended`.
    fn of_habit(&mut self, helped: Helped, start: usize, shown: usize) -> Found<'i> {
        let Helped {
            habit,
            mended,
            is_strict,
        } = helped;
        let (lab, parser) = (self.prepared.lab, self.prepared.parser());
        let account = Account {
            prepared: self.prepared,
            minimal: &self.seen[shown],
            passing: Some(mended),
            theory: None,
            gives_reason: false,
        };
        let mut finding = account.finding();
        finding.summary += &habit.words();
        if let Some((rule, summary)) = habit.demand(parser.grammar()).filter(|_| is_strict) {
            let (rule, definition) = (
                Some(parser.grammar().rules[rule].name.clone()),
                Some(parser.grammar().show_rule(rule)),
            );
            finding = Finding {
                summary,
                rule,
                definition,
                confirmed: true,
                ..finding
            };
        }
        let is_layout = matches!(habit, Habit::Layout(_));
        let belongs = |&index: &usize| {
            let (seen, case) = (&self.seen[index], &lab.cases[index]);
            let may_help = || {
                habit
                    .rewrite(parser, &Input::valid(case.source.clone()))
                    .is_some()
            };
            let is_kin =
                case.category != Category::Lexical || !is_layout || seen.is_like(&self.seen[shown]);
            index != start
                && self.is_open(index)
                && case.is_valid()
                && !seen.is_accepted()
                && is_kin
                && may_help()
        };
        let cases = [start]
            .into_iter()
            .chain((0..lab.cases.len()).filter(belongs))
            .collect();
        let found = Found {
            blocks: true,
            is_of_spelling: is_layout,
            remedy: Some(Remedy::Habit(habit)),
            ..Found::observed(finding, cases)
        };
        self.is_explained.resize(self.seen.len(), true);
        self.closed(found)
    }

    /// The failures that no experiment was made on, put together where they are alike.
    pub fn remainder(&mut self, is_explained: &[bool]) -> Vec<Found<'i>> {
        let lab = self.prepared.lab;
        self.is_explained[..is_explained.len()].copy_from_slice(is_explained);
        let mut waiting: Vec<usize> = (0..lab.cases.len())
            .filter(|&it| {
                self.is_open(it) && self.seen[it].symptom.is_some() && lab.cases[it].scored
            })
            .collect();
        waiting.sort_by_key(|&it| {
            (
                !lab.cases[it].is_valid(),
                lab.cases[it].hidden,
                lab.cases[it].source.len(),
            )
        });
        let mut all = Vec::new();
        for &start in &waiting {
            if !self.is_open(start) {
                continue;
            }
            let first = &self.seen[start];
            let requirement = |index: usize| {
                lab.cases[index]
                    .evidence
                    .as_ref()
                    .map(|it| &it.requirement.id)
            };
            let is_of_verdict =
                matches!(first.symptom, Some(Symptom::Accepted | Symptom::Rejected));
            let is_alike = |&it: &usize| {
                self.is_open(it)
                    && self.seen[it].is_like(first)
                    && (!is_of_verdict || requirement(it) == requirement(start))
            };
            let account = Account {
                prepared: self.prepared,
                minimal: first,
                passing: None,
                theory: None,
                gives_reason: false,
            };
            let finding = account.without_experiment();
            let cases = waiting.iter().copied().filter(is_alike).collect();
            let found = Found {
                blocks: first.case().is_valid() && !first.is_accepted(),
                ..Found::observed(finding, cases)
            };
            all.push(self.closed(found));
        }
        let unrun: Vec<usize> = (0..lab.cases.len())
            .filter(|&it| self.is_open(it) && self.seen[it].outcome == Outcome::NotRun)
            .collect();
        let summary = "some cases were not run".to_owned();
        all.extend((!unrun.is_empty()).then(|| Found {
            blocks: true,
            ..Found::observed(
                Finding {
                    summary,
                    ..Finding::default()
                },
                unrun,
            )
        }));
        all
    }

    /// The index of each case's observation, unless the runs are used up.
    pub(super) fn run(&mut self, cases: Vec<Case>) -> Result<Vec<Option<usize>>, Unready> {
        let mut new: Vec<Case> = Vec::new();
        for case in cases
            .iter()
            .filter(|it| !self.by_source.contains_key(&key(it)))
        {
            if !self.budget.is_spent() && !new.iter().any(|it| key(it) == key(case)) {
                self.budget.runs -= 1;
                new.push(case.clone());
            }
        }
        let marks = if new.is_empty() {
            Vec::new()
        } else {
            (self.ask)(new.clone())?
        };
        for (case, mark) in new.into_iter().zip(marks) {
            match mark.verdict() {
                // The grader's own time has run out.
                None => self.budget.runs = 0,
                Some(verdict) => {
                    self.budget.stopped = self
                        .budget
                        .stopped
                        .saturating_sub(usize::from(verdict == Verdict::Stopped));
                    self.by_source.insert(key(&case), self.seen.len());
                    self.seen.push(Observation::new(
                        Arc::new(self.prepared.subject(case)),
                        &mark,
                    ));
                }
            }
        }
        Ok(cases
            .iter()
            .map(|it| self.by_source.get(&key(it)).copied())
            .collect())
    }

    /// Whether the program accepts each source, valid or not.
    pub(super) fn accepts(&mut self, sources: Vec<String>) -> Result<Vec<bool>, Unready> {
        let cases: Vec<_> = sources
            .into_iter()
            .map(|it| self.prepared.lab.case_of(it, Category::Valid))
            .collect();
        let mut seen = self
            .run(cases.iter().flatten().cloned().collect())?
            .into_iter();
        let is_accepted = |case: &Option<Case>| {
            case.as_ref()
                .and_then(|_| seen.next()?)
                .is_some_and(|it| self.seen[it].is_accepted())
        };
        Ok(cases.iter().map(is_accepted).collect())
    }

    pub(super) fn was_run_before(&self, source: &str, minimal: usize) -> bool {
        let index = self
            .by_source
            .get(&(source.to_owned(), self.is_about_trees));
        index.is_some_and(|&it| it < self.prepared.lab.cases.len() || it <= minimal)
    }

    pub(super) fn vouch_for(&mut self, index: usize) {
        self.vouched.push(index);
    }

    /// A further rejection whose twin was not run may be for any reason, and so refutes nothing.
    pub(super) fn bears_witness(&self, index: usize) -> bool {
        let (seen, is_further) = (&self.seen[index], index >= self.prepared.lab.cases.len());
        let is_doubtful = is_further
            && !seen.case().is_valid()
            && seen.verdict == Some(Verdict::Reject)
            && !self.vouched.contains(&index);
        !seen.case().hidden && seen.subject.is_current() && !is_doubtful
    }

    pub(super) fn is_unexplained(&self, index: usize) -> bool {
        self.is_explained.get(index) != Some(&true)
    }

    fn is_open(&self, index: usize) -> bool {
        self.is_unexplained(index) && self.seen[index].outcome != Outcome::Pass
    }

    /// Valid programs come first, since a fault that they show can hide every other.
    fn next_failure(&self) -> Option<usize> {
        let lab = self.prepared.lab;
        let is_fit = |&index: &usize| {
            let (seen, case) = (&self.seen[index], &lab.cases[index]);
            let can_be_rerun = seen.symptom.is_some_and(|it| it < Symptom::NoTree)
                && case.category != Category::Recovery;
            let is_own = case.twin.is_none_or(|twin| {
                self.seen[twin].outcome != seen.outcome || lab.cases[twin].hidden
            });
            self.is_open(index)
                && can_be_rerun
                && is_own
                && case.calibration().is_none()
                && self.bears_witness(index)
        };
        (0..lab.cases.len()).filter(is_fit).min_by_key(|&index| {
            let (seen, case) = (&self.seen[index], &lab.cases[index]);
            let is_refusal = case.is_valid() && !seen.is_accepted();
            (
                !is_refusal,
                case.category != Category::Valid || !is_refusal,
                seen.symptom,
                matches!(
                    case.category,
                    Category::Lexical | Category::MisspelledKeyword
                ),
                seen.subject.scanned.tokens.len(),
                case.source.len(),
            )
        })
    }

    /// Gives a finding the cases that fail since their twins do, and takes all of its cases away.
    fn closed(&mut self, mut found: Found<'i>) -> Found<'i> {
        let cases = &self.prepared.lab.cases;
        found
            .cases
            .iter()
            .for_each(|&it| self.is_explained[it] = true);
        let is_refused =
            |twin: usize| !self.seen[twin].is_accepted() && found.cases.contains(&twin);
        let follows = |&it: &usize| {
            let leans = cases[it].twin.map_or(
                found.blocks && self.seen[it].outcome == Outcome::Unproven,
                is_refused,
            );
            self.is_open(it) && !self.seen[it].is_accepted() && leans
        };
        let dependents: Vec<usize> = (0..cases.len()).filter(follows).collect();
        dependents
            .iter()
            .for_each(|&it| self.is_explained[it] = true);
        found.cases.extend(dependents);
        found
    }

    /// The twin of an invalid input, or else the run that passed and differs least.
    fn nearest_pass(&mut self, failing: &Failing) -> Result<Option<String>, Unready> {
        self.budget.reserved = 0;
        let (good, source) = (&failing.input.good, failing.input.source());
        if *good != source && self.prepared.parser().check(good).is_ok() {
            return Ok(self.accepts(vec![good.clone()])?[0].then(|| good.clone()));
        }
        if let Some(near) = self.least_change_that_passes(failing)? {
            return Ok(Some(near));
        }
        let passes = |(index, it): &(usize, &Observation)| {
            it.outcome == Outcome::Pass && it.case().is_valid() && self.bears_witness(*index)
        };
        let near = self
            .seen
            .iter()
            .enumerate()
            .filter(passes)
            .filter(|(index, it)| {
                *index >= self.first_own || it.case().source.len() <= 2 * source.len()
            });
        let source = &self.seen[failing.seen].case().source;
        let distance = |it: &&String| {
            strsim::generic_levenshtein(
                &Vec::from_iter(it.split_whitespace()),
                &Vec::from_iter(source.split_whitespace()),
            )
        };
        Ok(near
            .map(|(_, it)| &it.case().source)
            .min_by_key(|it| (distance(it), it.len().abs_diff(source.len())))
            .cloned())
    }

    /// The traits that a failing input has, and its nearest passing one lacks.
    fn marks_of(&self, minimal: &Observation, passing: &str) -> Vec<Trait> {
        let (parser, lab) = (self.prepared.parser(), self.prepared.lab);
        let other = lab
            .case_of(passing.to_owned(), Category::Valid)
            .map(|it| self.prepared.subject(it));
        let own = [
            minimal.subject.surface(parser).all(),
            minimal.subject.shape(parser).all(),
        ]
        .concat();
        let is_new = |it: &Trait| {
            other
                .as_ref()
                .is_some_and(|other| other.shows(parser, *it).is_none())
        };
        let kinds: [fn(&Trait) -> bool; 2] = [
            |it| matches!(it, Trait::Token(_)),
            |it| matches!(it, Trait::Pair(..) | Trait::Nested(..)),
        ];
        let of_kind = |is_such: fn(&Trait) -> bool| {
            own.iter()
                .copied()
                .filter(|it| is_such(it) && is_new(it))
                .collect::<Vec<_>>()
        };
        kinds
            .into_iter()
            .map(of_kind)
            .find(|it| !it.is_empty())
            .unwrap_or_default()
    }

    pub(super) fn is_about_a_name(&self, seen: &Observation) -> bool {
        seen.complains_of_a_name()
            || seen.quotes_a_name(self.prepared.parser()) && self.is_rare(seen, 2)
    }

    /// Whether a wrong rejection is in words that the program uses for under one syntax error in
    /// so many, and that may so be its own reason.
    fn is_rare(&self, minimal: &Observation, one_in: usize) -> bool {
        let right: Vec<_> = self
            .seen
            .iter()
            .filter(|it| {
                it.outcome == Outcome::Pass
                    && it.verdict == Some(Verdict::Reject)
                    && !it.case().hidden
            })
            .collect();
        let alike = right.iter().filter(|it| it.has_manner_of(minimal)).count();
        minimal.symptom == Some(Symptom::Rejected)
            && !minimal.manner.is_empty()
            && right.len() >= FEWEST_HOSTS
            && alike * one_in < right.len()
            && !minimal.complains_of_syntax()
    }
}

/// A source is run apart for its tree and for its verdict.
fn key(case: &Case) -> (String, bool) {
    (case.source.clone(), case.grouping().is_some())
}

fn kind_of_error(seen: &Observation) -> Option<impl PartialEq> {
    seen.case()
        .errors()
        .first()
        .map(|it| std::mem::discriminant(&it.found))
}
