//! Runs a program on a lab's cases, and on the further sources that it takes to read its answers.
//!
//! Each further run is chosen from answers alone, in the order of the cases, so the result is the
//! same however many run at once.

use std::collections::BTreeSet;

use crate::answer::{Answer, Numbers, Verdict};
use crate::case::{Case, LocationCheck};
use crate::judge::learn::{self, Sample};
use crate::judge::{self, Mark, Marking};
use crate::lab::{Lab, Protocol, variation};
use crate::run::{Cutoff, Execution, Session, Trial, Unready};

/// How many errors are moved at once to see which numbers move with them, and how many times.
const MOVED_AT_ONCE: usize = 4;
const ROUNDS: usize = 4;
/// How many cases are tried with `done` before that is believed.
const TRIED_WITH_DONE: usize = 2;

pub struct Examiner<'a, 's> {
    pub session: &'a Session<'s>,
    pub protocol: &'a Protocol,
}

/// What a program's run on a lab has shown of it.
pub struct Knowledge {
    /// A valid case that it accepts, and those that show how it prints trees.
    known: Vec<(Case, Option<Answer>)>,
    numbers: Numbers,
    hangs: bool,
}

/// A line that the program prints on parsing a source, before it hangs or crashes.
pub struct Done {
    pub pattern: String,
    /// Whether the line says that parsing succeeded. If not, it is likely part of a tree.
    pub says_success: bool,
}

impl Examiner<'_, '_> {
    /// `case_done` is told of each of the lab's own cases.
    pub fn marking(&self, lab: &Lab, case_done: &(dyn Fn() + Sync)) -> Result<Marking, Unready> {
        let answers = self.run(&lab.cases, |case, execution| {
            case_done();
            Answer::read(case, &execution, &self.protocol.conventions)
        })?;
        self.follow_up(lab, answers)
    }

    /// Marks answers that have been read already.
    pub fn follow_up(
        &self,
        lab: &Lab,
        mut answers: Vec<Option<Answer>>,
    ) -> Result<Marking, Unready> {
        let conventions = &self.protocol.conventions;
        self.check_excuses(lab, &mut answers)?;
        let numbers = match self.reads_positions(lab) {
            true => self.numbers(lab, &answers)?,
            false => Numbers::default(),
        };
        self.reread(lab, &mut answers, &numbers);
        Ok(Marking {
            numbers,
            ..judge::mark(lab, answers, conventions)
        })
    }

    /// What `digest` makes of each case's run. `None` stands for a case that was given up.
    pub fn run<T: Send>(
        &self,
        cases: &[Case],
        digest: impl Fn(&Case, Execution) -> T + Sync,
    ) -> Result<Vec<Option<T>>, Unready> {
        self.run_on(cases, false, digest)
    }

    fn run_on<T: Send>(
        &self,
        cases: &[Case],
        briefly: bool,
        digest: impl Fn(&Case, Execution) -> T + Sync,
    ) -> Result<Vec<Option<T>>, Unready> {
        let trials: Vec<Trial> = (cases.iter())
            .map(|case| Trial {
                source: &case.source,
                group: case.category as usize,
                expects_valid: case.is_valid(),
                is_hidden: case.hidden,
            })
            .collect();
        let conventions = &self.protocol.conventions;
        let cutoff = conventions.done.as_ref().map(|done| Cutoff {
            pattern: done.as_str().to_owned(),
            encoding: conventions.encoding.map(|it| it.name().to_owned()),
        });
        let digest = |index: usize, execution| digest(&cases[index], execution);
        match briefly {
            true => self.session.run_briefly(&trials, cutoff.as_ref(), digest),
            false => self.session.run(&trials, cutoff.as_ref(), digest),
        }
    }

    /// What has to go with further cases for their answers to be read.
    pub fn knowledge(&self, lab: &Lab, marking: &Marking) -> Knowledge {
        let answered = || {
            lab.cases
                .iter()
                .zip(&marking.marks)
                .filter(|(case, _)| case.is_valid())
        };
        let control = answered()
            .filter(|(case, mark)| {
                mark.verdict() == Some(Verdict::Accept) && case.grouping().is_none()
            })
            .take(1);
        let calibrations = answered().filter(|(case, _)| case.calibration().is_some());
        Knowledge {
            known: control
                .chain(calibrations)
                .map(|(case, mark)| (case.clone(), mark.answer.clone()))
                .collect(),
            numbers: marking.numbers.clone(),
            hangs: marking
                .marks
                .iter()
                .any(|it| it.verdict() == Some(Verdict::Stopped)),
        }
    }

    /// Marks further cases as the lab's own were.
    pub fn further(
        &self,
        lab: &Lab,
        knowledge: &Knowledge,
        cases: Vec<Case>,
    ) -> Result<Vec<Mark>, Unready> {
        let conventions = &self.protocol.conventions;
        let mut answers = self.run_on(&cases, knowledge.hangs, |case, execution| {
            Answer::read(case, &execution, conventions)
        })?;
        let (asked, has_trees) = (cases.len(), cases.iter().any(|it| it.grouping().is_some()));
        let mut lab = lab.with_cases(cases);
        self.check_excuses(&lab, &mut answers)?;
        self.reread(&lab, &mut answers, &knowledge.numbers);
        for (case, answer) in knowledge
            .known
            .iter()
            .filter(|(case, _)| has_trees || case.grouping().is_none())
        {
            lab.cases.push(case.clone());
            answers.push(answer.clone());
        }
        lab.is_partial = true;
        let mut marks = judge::mark(&lab, answers, conventions).marks;
        marks.truncate(asked);
        Ok(marks)
    }

    fn reads_positions(&self, lab: &Lab) -> bool {
        self.protocol.conventions.position.is_none()
            && (lab.checks.location != LocationCheck::None || lab.checks.recovery)
    }

    fn reread(&self, lab: &Lab, answers: &mut [Option<Answer>], numbers: &Numbers) {
        for (case, answer) in lab
            .cases
            .iter()
            .zip(answers)
            .filter(|_| self.reads_positions(lab))
        {
            answer
                .iter_mut()
                .for_each(|it| it.reread(case, numbers, &self.protocol.conventions));
        }
    }

    /// A `done` pattern with which the program is seen to accept sources that it now hangs or
    /// crashes on.
    pub fn done(&self, samples: &[Sample]) -> Result<Option<Done>, Unready> {
        let is_stuck = |it: &&Sample| {
            it.case.is_valid() && matches!(it.answer.verdict, Verdict::Crash | Verdict::Stopped)
        };
        let mut stuck: Vec<Case> = samples
            .iter()
            .filter(is_stuck)
            .map(|it| it.case.clone())
            .collect();
        stuck.sort_by_key(|case| case.source.len());
        stuck.truncate(TRIED_WITH_DONE);
        let is_wanted = !stuck.is_empty() && self.protocol.conventions.done.is_none();
        let Some((pattern, says_success)) = is_wanted.then(|| learn::done(samples)).flatten()
        else {
            return Ok(None);
        };
        let Ok(protocol) = self
            .protocol
            .with_answer(|table| table.done = Some(pattern.clone()))
        else {
            return Ok(None);
        };
        let answers = Examiner {
            protocol: &protocol,
            ..*self
        }
        .answers(&stuck)?;
        let helps = answers
            .iter()
            .flatten()
            .any(|answer| answer.verdict == Verdict::Accept);
        Ok(helps.then_some(Done {
            pattern,
            says_success,
        }))
    }

    pub fn answers(&self, cases: &[Case]) -> Result<Vec<Option<Answer>>, Unready> {
        self.run(cases, |case, execution| {
            Answer::read(case, &execution, &self.protocol.conventions)
        })
    }

    /// A program whose only complaints are ignored has accepted if it parsed the whole source. It
    /// did if it notices a wrong last token, and complains of that as syntax.
    fn check_excuses(&self, lab: &Lab, answers: &mut [Option<Answer>]) -> Result<(), Unready> {
        let excused = lab.cases.iter().zip(answers).filter_map(|(case, answer)| {
            let answer = answer.as_mut().filter(|answer| answer.is_excused)?;
            Some((variation::spoiled_at_end(&lab.oracle, case)?, answer))
        });
        let (spoiled, excused): (Vec<Case>, Vec<&mut Answer>) = excused.unzip();
        for (answer, noticed) in excused.into_iter().zip(self.answers(&spoiled)?) {
            let has_finished =
                noticed.is_some_and(|it| it.verdict == Verdict::Reject && !it.is_excused);
            answer.settle_excuse(has_finished);
        }
        Ok(())
    }

    /// Moves the errors of a few cases, whose messages between them have every kind of number.
    fn numbers(&self, lab: &Lab, answers: &[Option<Answer>]) -> Result<Numbers, Unready> {
        let answered = lab
            .cases
            .iter()
            .zip(answers)
            .filter_map(|(case, answer)| Some((case, answer.as_ref()?)));
        let is_usable = |(case, answer): &(&Case, &Answer)| {
            !case.hidden
                && case.placed_errors().len() == 1
                && matches!(answer.verdict, Verdict::Reject)
        };
        let mut waiting: Vec<_> = answered.filter(is_usable).collect();
        // An error on the first lines cannot be moved without blank ones, or without its
        // neighbours.
        waiting.sort_by_key(|(case, _)| (case.errors()[0].from.line < 3, case.source.len()));
        let mut numbers = Numbers::default();
        for _ in 0..ROUNDS {
            let (mut questions, mut chosen) = (BTreeSet::new(), Vec::new());
            waiting.retain(|&(case, answer)| {
                if chosen.len() == MOVED_AT_ONCE {
                    return true;
                }
                let Some(question) = answer
                    .lines
                    .iter()
                    .find_map(|lines| numbers.open_question(lines))
                else {
                    return false;
                };
                if questions.contains(&question) {
                    return true;
                }
                if let Some(moved) = variation::moved(&lab.oracle, case) {
                    questions.insert(question);
                    chosen.push((case, answer, moved));
                }
                false
            });
            let cases: Vec<Case> = chosen
                .iter()
                .flat_map(|(.., moved)| moved)
                .map(|(case, _)| case.clone())
                .collect();
            for ((case, answer, moved), later) in chosen.iter().zip(self.answers(&cases)?.chunks(2))
            {
                let [Some(one), Some(other)] = later else {
                    continue;
                };
                for (stream, lines) in answer.lines.iter().enumerate() {
                    let moved = [
                        (&one.lines[stream][..], &moved[0].1),
                        (&other.lines[stream][..], &moved[1].1),
                    ];
                    numbers.observe(lines, moved, case.source.lines().count() + 1);
                }
            }
        }
        Ok(numbers)
    }
}

/// The cases that are not hidden, with their answers: what may be quoted to the student.
pub fn open_samples<'a>(lab: &'a Lab, marking: &'a Marking) -> Vec<Sample<'a>> {
    let answered = lab
        .cases
        .iter()
        .zip(&marking.marks)
        .filter(|(case, _)| !case.hidden);
    answered
        .filter_map(|(case, mark)| {
            Some(Sample {
                case,
                answer: mark.answer.as_ref()?,
            })
        })
        .collect()
}
