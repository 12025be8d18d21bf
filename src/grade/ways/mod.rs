//! Finds out by experiment how a program takes its source, where no setting says so.
//!
//! Only open cases are run, one at a time and in a fixed order, so the result is always the same.

pub mod guesses;

use super::status;
use crate::answer::{Answer, Verdict};
use crate::case::{Case, Category};
use crate::lab::{Lab, Protocol};
use crate::run::{Call, Cutoff, Program, Runner, Session, Trial, Unready};
use guesses::Way;

/// How many valid cases are tried, and how many invalid ones.
const EACH: usize = 3;
/// A way is given up once the program has done just the same on this many cases.
const SAME_ON: usize = 4;
/// After this many ways in which the program meets a limit, no other is tried.
const MOST_STOPPED: usize = 2;

/// A way in which the program gets its source.
pub struct Found {
    /// If not, its output merely follows the source.
    pub tells_apart: bool,
    pub way: Way,
    pub program: Program,
    pub protocol: Protocol,
}

/// A program as it is started by default.
pub struct Search<'a, 's> {
    pub runner: &'a Runner,
    pub program: &'a Program,
    pub protocol: &'a Protocol,
    /// It keeps the runs that are made in it, so that grading need not repeat them.
    pub session: &'a Session<'s>,
}

/// The answers to the first cases of a few.
struct Seen<'a>(Vec<(&'a Case, Answer)>);

impl Search<'_, '_> {
    /// Whether the program is seen to work as it is.
    pub fn is_needless(&self, lab: &Lab) -> Result<bool, Unready> {
        let few = few(lab);
        let seen = Seen::of(self.session, self.protocol, &few, Seen::is_awake);
        Ok(unless_late(seen)?.is_none_or(|seen| seen.is_awake()))
    }

    /// The first way that works, if the default does not; or else the first that comes near.
    pub fn find(&self, lab: &Lab) -> Result<Option<Found>, Unready> {
        Ok(unless_late(self.among(&few(lab)))?.flatten())
    }

    fn among(&self, few: &[Case]) -> Result<Option<Found>, Unready> {
        let plain = Seen::of(self.session, self.protocol, few, Seen::is_awake)?;
        if few.is_empty() || plain.is_awake() {
            return Ok(None);
        }
        let said: Vec<&Answer> = plain.0.iter().map(|(_, answer)| answer).collect();
        let mut ways = guesses::inputs(&said, &self.program.sources());
        if plain.follows_source() {
            ways.retain(|way| matches!(way.call, Call::WithOutput(_)));
        }
        if !plain.is_stopped()
            && let Some(found) = self.by_listing(&Way::default(), self.program, few)?
        {
            return Ok(Some(found));
        }
        let (mut stopped, mut near) = (0, None);
        for way in ways {
            let Some((found, seen)) = self.attempt(way, few)? else {
                continue;
            };
            if seen.tells_apart() {
                return Ok(Some(found));
            } else if seen.is_stopped() {
                stopped += 1;
            } else if let Some(found) = self.by_listing(&found.way, &found.program, few)? {
                return Ok(Some(found));
            } else if seen.follows_source() && !plain.follows_source() {
                near.get_or_insert(found);
            }
            if stopped == MOST_STOPPED {
                break;
            }
        }
        Ok(near)
    }

    /// The same way with the files that the program writes, if its verdict is in them.
    fn by_listing(
        &self,
        way: &Way,
        program: &Program,
        few: &[Case],
    ) -> Result<Option<Found>, Unready> {
        let conventions = &self.protocol.conventions;
        let reads_words = conventions.accept.is_some() || conventions.reject.is_some();
        if !reads_words || !conventions.output_files.is_empty() {
            return Ok(None);
        }
        for run in guesses::listings(self.runner, program, &way.run, few)? {
            if let Some((found, seen)) = self.attempt(Way { run, ..*way }, few)?
                && seen.tells_apart()
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Gives nothing if the program cannot be run in this way at all.
    fn attempt<'c>(&self, way: Way, few: &'c [Case]) -> Result<Option<(Found, Seen<'c>)>, Unready> {
        let Ok(protocol) = self.protocol.with_way(&way.run) else {
            return Ok(None);
        };
        let started = self
            .runner
            .restart(self.program, &protocol.recipe, way.call);
        let tried = started.and_then(|program| {
            let is_deaf = |seen: &Seen| seen.0.len() >= SAME_ON && !seen.follows_source();
            let is_enough = |seen: &Seen| seen.tells_apart() || is_deaf(seen);
            let seen = Seen::of(&self.runner.session(&program), &protocol, few, is_enough)?;
            Ok((program, seen))
        });
        match tried {
            Ok((program, seen)) => Ok(Some((
                Found {
                    tells_apart: seen.tells_apart(),
                    way,
                    program,
                    protocol,
                },
                seen,
            ))),
            Err(ours @ (Unready::Interrupted | Unready::OutOfTime | Unready::Machine(_))) => {
                Err(ours)
            }
            Err(_) => Ok(None),
        }
    }
}

impl<'a> Seen<'a> {
    /// Runs the cases until that `is_enough`, or one of them meets a limit.
    fn of(
        session: &Session,
        protocol: &Protocol,
        cases: &'a [Case],
        is_enough: impl Fn(&Self) -> bool,
    ) -> Result<Self, Unready> {
        let conventions = &protocol.conventions;
        let cutoff = conventions.done.as_ref().map(|done| Cutoff {
            pattern: done.as_str().to_owned(),
            encoding: conventions.encoding.map(|it| it.name().to_owned()),
        });
        let mut seen = Self(Vec::new());
        for case in cases {
            let trial = Trial {
                source: &case.source,
                group: case.category as usize,
                expects_valid: case.is_valid(),
                is_hidden: case.hidden,
            };
            let execution = session.run_ahead(&trial, cutoff.as_ref())?;
            seen.0
                .push((case, Answer::read(case, &execution, conventions)));
            if seen.is_stopped() || is_enough(&seen) {
                break;
            }
        }
        Ok(seen)
    }

    fn any(&self, test: impl Fn(bool, Verdict) -> bool) -> bool {
        (self.0.iter()).any(|(case, answer)| test(case.is_valid(), answer.verdict))
    }

    fn accepts_one(&self) -> bool {
        self.any(|is_valid, verdict| is_valid && verdict == Verdict::Accept)
    }

    /// Whether it accepts a valid source, and not every source.
    fn is_awake(&self) -> bool {
        self.accepts_one() && self.any(|_, verdict| verdict != Verdict::Accept)
    }

    fn tells_apart(&self) -> bool {
        self.accepts_one() && self.any(|is_valid, verdict| !is_valid && verdict == Verdict::Reject)
    }

    fn is_stopped(&self) -> bool {
        self.any(|_, verdict| verdict == Verdict::Stopped)
    }

    fn follows_source(&self) -> bool {
        !status::is_constant(self.0.iter().map(|(_, answer)| answer))
    }
}

/// Open cases, valid and invalid by turns, from the shortest to those of middling length. There
/// are none unless there are both kinds.
fn few(lab: &Lab) -> Vec<Case> {
    let [valid, invalid] = [true, false].map(|is_valid| {
        let open = lab
            .scored()
            .filter(|it| !it.hidden && it.is_valid() == is_valid);
        let mut cases: Vec<&Case> = open.collect();
        // These are what even a weak parser gets right.
        let is_plain =
            |it: &&Case| matches!(it.category, Category::Valid | Category::MissingTerminal);
        if cases.iter().any(is_plain) {
            cases.retain(is_plain);
        }
        cases.sort_by_key(|case| case.source.len());
        let step = (cases.len() / (2 * EACH)).max(1);
        cases
            .into_iter()
            .step_by(step)
            .take(EACH)
            .collect::<Vec<_>>()
    });
    if valid.is_empty() || invalid.is_empty() {
        return Vec::new();
    }
    let by_turns = (0..EACH).flat_map(|at| [valid.get(at), invalid.get(at)]);
    by_turns.flatten().map(|&case| case.clone()).collect()
}

/// Past the deadline there are no experiments, and grading says what went unrun.
fn unless_late<T>(result: Result<T, Unready>) -> Result<Option<T>, Unready> {
    match result {
        Err(Unready::OutOfTime) => Ok(None),
        other => other.map(Some),
    }
}
