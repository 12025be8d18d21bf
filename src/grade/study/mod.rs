//! Runs a program on sources whose answers we know, and keeps the settings under which it does
//! best.

mod guesses;

use std::path::Path;

use super::{run_cases, unready};
use crate::answer::{Answer, Verdict};
use crate::case::{Case, Category, LocationCheck};
use crate::grade::Failure;
use crate::judge::learn::{self, Sample};
use crate::judge::{self, Marking};
use crate::lab::{AnswerTable, Lab, Protocol, RunTable};
use crate::report::lab_file::Learned;
use crate::run::{Execution, Program, Runner, Unready};
use crate::text;

/// How many cases of each category show a program's habits.
const EACH: usize = 8;
/// How many valid cases, and invalid ones, show whether it gets its source at all.
const FEW: usize = 7;

struct Study<'a> {
    runner: &'a Runner,
    command: &'a [String],
}

/// What a program did with each of a lab's cases, when it was run in one way.
struct Attempt {
    run: RunTable,
    executions: Vec<Option<Execution>>,
}

pub fn study(runner: &Runner, lab: &Lab, command: &[String]) -> Result<Learned, Failure> {
    let study = Study { runner, command };
    let lab = lab.sample(EACH, |_| true);
    let few = lab.sample(FEW, |category| {
        matches!(category, Category::Valid | Category::MissingTerminal)
    });
    let Some(run) = study.input(&few)? else {
        return Ok(Learned::default());
    };
    let mut attempt = study.attempt(&lab, run)?;
    let mut learned = attempt.learn(&lab)?;
    // The verdict may be in the exit code, and the positions in a listing.
    if learned.placed == 0 && attempt.run.output_file.is_none() {
        for run in study.with_each_listing(&few, &attempt.run)? {
            attempt = study.attempt(&lab, run)?;
            learned = std::cmp::max_by_key(attempt.learn(&lab)?, learned, |learned| learned.placed);
        }
    }
    Ok(learned)
}

impl Study<'_> {
    /// The first way of running the program in which it tells valid sources from invalid ones.
    fn input(&self, few: &Lab) -> Result<Option<RunTable>, Failure> {
        let plain = self.attempt(few, RunTable::default())?;
        let said = plain.answers(few, &AnswerTable::default())?;
        let guesses = guesses::inputs(&said.iter().flatten().collect::<Vec<_>>(), self.command);
        let others = guesses.into_iter().map(|run| self.attempt(few, run));
        for attempt in std::iter::once(Ok(plain)).chain(others) {
            let attempt = attempt?;
            let run = attempt.run.clone();
            if attempt.verdicts(few)?.is_some() {
                return Ok(Some(run));
            }
            for run in self.with_each_listing(few, &run)? {
                if self.attempt(few, run.clone())?.verdicts(few)?.is_some() {
                    return Ok(Some(run));
                }
            }
        }
        Ok(None)
    }

    /// `run`, with each file that the program writes about an invalid source as its output.
    fn with_each_listing(&self, lab: &Lab, run: &RunTable) -> Result<Vec<RunTable>, Failure> {
        let source = lab
            .cases
            .iter()
            .find(|case| !case.is_valid())
            .map_or("", |case| &case.source);
        let program = self.prepare(run)?;
        let written = self
            .runner
            .files_written(&program, source)
            .map_err(refusal)?;
        let listings = written
            .into_iter()
            .filter(|name| !name.contains("__pycache__"))
            .take(4);
        Ok(listings
            .map(|name| RunTable {
                output_file: Some(name),
                ..run.clone()
            })
            .collect())
    }

    fn attempt(&self, lab: &Lab, mut run: RunTable) -> Result<Attempt, Failure> {
        let program = self.prepare(&run)?;
        let executions =
            run_cases(self.runner, &program, lab, |_, execution| execution).map_err(refusal)?;
        let streams = executions.iter().flatten().flat_map(|execution| {
            [&execution.stdout, &execution.stderr]
                .into_iter()
                .chain(&execution.file)
        });
        let foreign: Vec<u8> = streams
            .filter(|bytes| text::decode(bytes).is_err())
            .flatten()
            .copied()
            .take(1 << 16)
            .collect();
        // One stray byte is more likely half of a character that the program quoted.
        if foreign.iter().filter(|byte| !byte.is_ascii()).count() > 2 * lab.cases.len() {
            run.encoding = Some(text::guess_encoding(&foreign).name().to_lowercase());
        }
        Ok(Attempt { run, executions })
    }

    fn prepare(&self, run: &RunTable) -> Result<Program, Failure> {
        let mut protocol = Protocol::new(run.clone(), AnswerTable::default())?;
        protocol.trust(self.command);
        self.runner
            .prepare(Path::new("."), &protocol.recipe)
            .map_err(refusal)
    }
}

impl Attempt {
    fn learn(&self, lab: &Lab) -> Result<Learned, Failure> {
        let Some(by_verdict) = self.verdicts(lab)? else {
            return Ok(Learned::default());
        };
        let answers = self.answers(lab, &by_verdict)?;
        let rejections = lab.cases.iter().filter(|case| !case.is_valid()).count();
        let counted = |position: Option<String>| {
            [None, Some(0), Some(1)].map(|first_column| AnswerTable {
                position: position.clone(),
                first_column,
                ..by_verdict.clone()
            })
        };
        let mut best = self.best(lab, counted(None))?;
        // Only a program whose positions the usual spellings miss gets a pattern of its own.
        if 4 * best.0.0 < 3 * rejections {
            let own = self.best(
                lab,
                learn::positions(&samples(lab, &answers))
                    .into_iter()
                    .map(Some)
                    .flat_map(counted),
            )?;
            if 2 * own.0.0 > rejections && own.0.0 > best.0.0 + rejections / 10 {
                best = own;
            }
        }
        let ((placed, _), answer) = best;
        let marking = self.marking(lab, &answer)?;
        let agrees = |(case, mark): &(&Case, &judge::Mark)| {
            mark.verdict()
                == Some(if case.is_valid() {
                    Verdict::Accept
                } else {
                    Verdict::Reject
                })
        };
        let has_place = marking.marks.iter().any(|mark| mark.place().is_some());
        Ok(Learned {
            run: self.run.clone(),
            answer,
            agreement: Some((
                lab.cases.iter().zip(&marking.marks).filter(agrees).count(),
                lab.cases.len(),
            )),
            placed: if has_place && 3 * placed >= rejections {
                placed
            } else {
                0
            },
            rejections,
            prints_trees: !marking.prints_no_tree,
        })
    }

    /// The first of the tables that place most errors rightly, and of those most to the very
    /// column.
    fn best(
        &self,
        lab: &Lab,
        tables: impl IntoIterator<Item = AnswerTable>,
    ) -> Result<((usize, usize), AnswerTable), Failure> {
        let mut best = ((0, 0), None);
        for table in tables {
            let marking = self.marking(lab, &table)?;
            let places = || {
                lab.cases
                    .iter()
                    .zip(&marking.marks)
                    .filter_map(|(case, mark)| Some((case.errors().first()?, mark.place()?)))
            };
            let placed = places()
                .filter(|(error, place)| place.fits(error, LocationCheck::Line))
                .count();
            let exact = places()
                .filter(|(error, place)| *place == error.at.into())
                .count();
            if best.1.is_none() || (placed, exact) > best.0 {
                best = ((placed, exact), Some(table));
            }
        }
        Ok((best.0, best.1.unwrap_or_default()))
    }

    fn verdicts(&self, lab: &Lab) -> Result<Option<AnswerTable>, Failure> {
        Ok(learn::verdict(&samples(
            lab,
            &self.answers(lab, &AnswerTable::default())?,
        )))
    }

    fn marking(&self, lab: &Lab, table: &AnswerTable) -> Result<Marking, Failure> {
        Ok(judge::mark(lab, self.answers(lab, table)?))
    }

    fn answers(&self, lab: &Lab, table: &AnswerTable) -> Result<Vec<Option<Answer>>, Failure> {
        let conventions = Protocol::new(self.run.clone(), table.clone())?.conventions;
        let read = |(case, execution): (_, &Option<Execution>)| {
            Some(Answer::read(case, execution.as_ref()?, &conventions))
        };
        Ok(lab.cases.iter().zip(&self.executions).map(read).collect())
    }
}

fn samples<'a>(lab: &'a Lab, answers: &'a [Option<Answer>]) -> Vec<Sample<'a>> {
    lab.cases
        .iter()
        .zip(answers)
        .filter_map(|(case, answer)| {
            Some(Sample {
                case,
                answer: answer.as_ref()?,
            })
        })
        .collect()
}

fn refusal(unready: Unready) -> Failure {
    match unready {
        Unready::Interrupted => Failure::Interrupted,
        other => Failure::Refused(unready::note(&other).text),
    }
}
