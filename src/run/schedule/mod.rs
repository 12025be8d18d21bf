//! Decides which cases get how much time, so that a program that hangs is cheap but fairly marked.
//!
//! Cases run in a fixed order at the full limit until a time-out is confirmed alone, or several
//! floods are seen. The rest then run in waves on a short limit, set by what finished runs needed.
//! Some of the cases that it cut off appeal at the full limit, and one that wins lengthens the
//! limit for the others. After a wave in which nothing finishes, the classes of cases in which
//! nothing ever has are given up.
//!
//! Each decision reads only cases earlier in the order, so none depends on how many run at once.

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::time::Duration;

use super::job::{Cost, TimeLimit};
use super::pool::{Pool, lock};
use super::{Ending, Execution, Limits, Trial, Unready};

/// How many runs may pass the output or memory limit before the limit is shortened.
const FLOODS: usize = 4;
const FIRST_WAVE: usize = 12;
const WAVE: usize = 48;
/// How many valid cases, and how many invalid ones, appeal in a round.
const APPEALS: usize = 2;
/// The short limit is this many times what finished runs needed, plus [`SLACK`].
const MARGIN: u32 = 3;
const SLACK: Duration = Duration::from_millis(50);
/// The slack in a class that is still without a finished run when many others have finished.
const SLACK_IF_NONE_FINISHED: Duration = Duration::from_millis(15);

/// What else may run beside a case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    Shared,
    /// Nothing, and no other submission either.
    Exclusive,
}

/// Runs the trial with this index.
pub type Attempt<'a> =
    &'a (dyn Fn(usize, TimeLimit, Sharing) -> Result<(Execution, Cost), Unready> + Sync);

/// The digest of each trial, or `None` where it was given up.
pub fn run<T: Send>(
    pool: &Pool,
    trials: &[Trial],
    limits: Limits,
    attempt: Attempt,
    digest: &(dyn Fn(usize, Execution) -> T + Sync),
) -> Result<Vec<Option<T>>, Unready> {
    let records = trials.iter().map(|_| Mutex::new(None)).collect();
    let full = TimeLimit::full(limits.cpu);
    let mut schedule = Schedule {
        pool,
        trials,
        full,
        attempt,
        digest,
        records,
        needs: BTreeMap::new(),
    };
    let order = order(trials);
    let decided = schedule.until_trouble(&order).and_then(|calm| {
        let trouble = order[..calm].last().and_then(|&case| schedule.seen(case));
        Ok((
            schedule.in_waves(&order[calm..])?,
            trouble.map(|(ending, _)| ending),
        ))
    });
    let (cut, trouble) = match decided {
        Err(Unready::OutOfTime) => Default::default(),
        other => other?,
    };

    let results = schedule
        .records
        .into_iter()
        .enumerate()
        .map(|(case, record)| {
            let Record {
                ending,
                cost,
                result,
            } = lock(&record).take()?;
            match (result, cut.get(&case)) {
                (_, Some(Fate::GivenUp)) => None,
                (Ok(digested), None) => Some(digested),
                (Ok(digested), Some(Fate::Cut)) if is_trouble(ending) => Some(digested),
                (Ok(_), Some(Fate::Cut)) => Some(digest(case, bare_timeout())),
                (Err(timeout), None) => Some(digest(case, timeout)),
                (Err(timeout), Some(Fate::Cut)) => {
                    let ending = heading_for(trouble, &timeout, cost, limits);
                    Some(digest(case, Execution { ending, ..timeout }))
                }
            }
        });
    Ok(results.collect())
}

/// A limit that is ample for runs like one that needed so long.
pub fn short(need: Duration, limits: Limits) -> TimeLimit {
    let (full, time) = (TimeLimit::full(limits.cpu), need * MARGIN + SLACK);
    TimeLimit {
        cpu: time.min(full.cpu),
        asleep: time.min(full.asleep),
    }
}

/// Cases of one group and one expected verdict.
type Class = (bool, usize);

struct Schedule<'a, T> {
    pool: &'a Pool,
    trials: &'a [Trial<'a>],
    full: TimeLimit,
    attempt: Attempt<'a>,
    digest: &'a (dyn Fn(usize, Execution) -> T + Sync),
    /// The latest run of each case, which may be ahead of what the decisions have reached.
    records: Vec<Mutex<Option<Record<T>>>>,
    /// How long the runs that count as finished took.
    needs: BTreeMap<Class, Vec<Duration>>,
}

struct Record<T> {
    ending: Ending,
    cost: Cost,
    /// A time-out is not digested until it is known to stand.
    result: Result<T, Execution>,
}

#[derive(Clone, Copy)]
enum Fate {
    /// It was stopped by the short limit, and did not appeal.
    Cut,
    GivenUp,
}

impl<T: Send> Schedule<'_, T> {
    /// Runs cases at the full limit, and gives how many were settled before patience ran out.
    fn until_trouble(&mut self, order: &[usize]) -> Result<usize, Unready> {
        let mut floods = 0;
        for (at, &case) in order.iter().enumerate() {
            if self.seen(case).is_none() {
                self.run_ahead(&order[at..])?;
            }
            if let Some((Ending::Timeout, cost)) = self.seen(case) {
                // Stopping every other submission helps only if this one had to wait for a core.
                let crowded = cost.wall > (cost.cpu + cost.asleep).mul_f32(1.5);
                self.run(
                    case,
                    self.full,
                    if crowded {
                        Sharing::Exclusive
                    } else {
                        Sharing::Shared
                    },
                )?;
            }
            match self.seen(case) {
                Some((Ending::Timeout, _)) => return Ok(at + 1),
                Some((ending, _)) if is_trouble(ending) => floods += 1,
                _ => _ = self.settle(case, self.full),
            }
            if floods == FLOODS {
                return Ok(at + 1);
            }
        }
        Ok(order.len())
    }

    /// Runs those cases that have not run, in order, until one passes a limit.
    fn run_ahead(&self, cases: &[usize]) -> Result<(), Unready> {
        let stopped = self.pool.each(cases, |&case| {
            if self.seen(case).is_none()
                && is_trouble(self.run(case, self.full, Sharing::Shared)?)
            {
                return Err(None);
            }
            Ok(())
        });
        match stopped {
            Err(Some(unready)) => Err(unready),
            _ => Ok(()),
        }
    }

    /// Runs cases on the short limit, and gives the fate of those that never had the full limit.
    fn in_waves(&mut self, cases: &[usize]) -> Result<BTreeMap<usize, Fate>, Unready> {
        let mut fates = BTreeMap::new();
        let mut waiting = cases.to_vec();
        let mut cut = Vec::new();
        let mut size = if self.needs.is_empty() {
            FIRST_WAVE
        } else {
            WAVE
        };
        let mut appeal_is_due = false;
        while !waiting.is_empty() {
            let wave: Vec<usize> = waiting.drain(..size.min(waiting.len())).collect();
            let before = self.finished();
            cut.extend(self.wave(&wave)?);
            appeal_is_due = true;
            size = WAVE;
            if self.finished() == before
                && waiting.iter().any(|&case| !self.class_has_finished(case))
            {
                cut = self.appeal(cut)?;
                appeal_is_due = self.finished() > 0;
                if self.finished() == before {
                    let unfinished =
                        waiting.extract_if(.., |&mut case| !self.class_has_finished(case));
                    fates.extend(unfinished.map(|case| (case, Fate::GivenUp)));
                }
            }
        }
        if appeal_is_due {
            cut = self.appeal(cut)?;
        }
        fates.extend(cut.into_iter().map(|case| (case, Fate::Cut)));
        Ok(fates)
    }

    /// Runs cases on the short limit, and gives those that it cut off.
    fn wave(&mut self, cases: &[usize]) -> Result<Vec<usize>, Unready> {
        let short_limits = self.short_limits();
        let runs: Vec<_> = cases
            .iter()
            .map(|&case| (case, short_limits[&self.class(case)]))
            .collect();
        self.run_all(&runs)?;
        let full = self.full;
        let cut = runs
            .into_iter()
            .filter(|&(case, time_limit)| !self.settle(case, time_limit) && time_limit != full);
        Ok(cut.map(|(case, _)| case).collect())
    }

    /// Gives a few of the cases the full limit, for as long as that saves any. Gives the rest.
    fn appeal(&mut self, mut cut: Vec<usize>) -> Result<Vec<usize>, Unready> {
        loop {
            let chosen = self.appellants(&cut);
            cut.retain(|case| !chosen.contains(case));
            self.run_all(
                &chosen
                    .iter()
                    .map(|&case| (case, self.full))
                    .collect::<Vec<_>>(),
            )?;
            let before = self.finished();
            for case in chosen {
                self.settle(case, self.full);
            }
            if self.finished() == before {
                return Ok(cut);
            }
            cut = self.wave(&cut)?;
        }
    }

    /// The cases likeliest to be merely slow, from different classes where there are several.
    fn appellants(&self, cut: &[usize]) -> Vec<usize> {
        let (mut valid, invalid): (Vec<usize>, Vec<usize>) = cut
            .iter()
            .partition(|&&case| self.trials[case].expects_valid);
        // The shortest invalid sources are those cut short, which are the likeliest to hang.
        valid.sort_by_key(|&case| self.trials[case].source.len());
        let pick = |mut cases: Vec<usize>| {
            let mut classes = BTreeSet::new();
            cases.sort_by_cached_key(|&case| !classes.insert(self.class(case)));
            cases.into_iter().take(APPEALS)
        };
        let count = if self.needs.is_empty() {
            1
        } else {
            2 * APPEALS
        };
        pick(valid).chain(pick(invalid)).take(count).collect()
    }

    fn short_limits(&self) -> BTreeMap<Class, TimeLimit> {
        let mut all: Vec<Duration> = self.needs.values().flatten().copied().collect();
        all.sort_unstable();
        let time_limit = |class| {
            let slowest = self.needs.get(&class).and_then(|needs| needs.iter().max());
            let none_finished = slowest.is_none() && all.len() >= WAVE / 2;
            let slack = if none_finished {
                SLACK_IF_NONE_FINISHED
            } else {
                SLACK
            };
            let time = match slowest.max(all.get(all.len() / 2)) {
                Some(&need) => need * MARGIN + slack,
                None => self.full.cpu / 8,
            };
            (
                class,
                TimeLimit {
                    cpu: time.min(self.full.cpu),
                    asleep: time.min(self.full.asleep),
                },
            )
        };
        let classes: BTreeSet<Class> = self.trials.iter().map(class_of).collect();
        classes.into_iter().map(time_limit).collect()
    }

    /// Runs each case, unless an earlier run already shows how it would end on that limit.
    fn run_all(&self, runs: &[(usize, TimeLimit)]) -> Result<(), Unready> {
        self.pool
            .each(runs, |&(case, time_limit)| match self.seen(case) {
                Some((ending, _)) if ending != Ending::Timeout => Ok(()),
                Some((_, cost)) if time_limit != self.full && !time_limit.allows(cost) => Ok(()),
                _ => self.run(case, time_limit, Sharing::Shared).map(drop),
            })
    }

    fn run(&self, case: usize, time_limit: TimeLimit, sharing: Sharing) -> Result<Ending, Unready> {
        let (mut execution, cost) = (self.attempt)(case, time_limit, sharing)?;
        let ending = execution.ending;
        let result = if ending == Ending::Timeout {
            // A thousand of these may be kept at once.
            keep_ends(&mut execution.stdout);
            keep_ends(&mut execution.stderr);
            execution.files.iter_mut().flatten().for_each(keep_ends);
            Err(execution)
        } else {
            Ok((self.digest)(case, execution))
        };
        *lock(&self.records[case]) = Some(Record {
            ending,
            cost,
            result,
        });
        Ok(ending)
    }

    /// Counts the case as finished if it did so within the limit.
    fn settle(&mut self, case: usize, time_limit: TimeLimit) -> bool {
        let Some((ending, cost)) = self.seen(case) else {
            return false;
        };
        let finished = !is_trouble(ending) && (time_limit == self.full || time_limit.allows(cost));
        if finished {
            self.needs
                .entry(self.class(case))
                .or_default()
                .push(cost.cpu.max(cost.asleep));
        }
        finished
    }

    fn seen(&self, case: usize) -> Option<(Ending, Cost)> {
        lock(&self.records[case])
            .as_ref()
            .map(|record| (record.ending, record.cost))
    }

    fn finished(&self) -> usize {
        self.needs.values().map(Vec::len).sum()
    }

    fn class_has_finished(&self, case: usize) -> bool {
        self.needs.contains_key(&self.class(case))
    }

    fn class(&self, case: usize) -> Class {
        class_of(&self.trials[case])
    }
}

/// Valid classes sort first.
fn class_of(trial: &Trial) -> Class {
    (!trial.expects_valid, trial.group)
}

/// An order in which every stretch is a fair sample, and which starts with one case of each class.
fn order(trials: &[Trial]) -> Vec<usize> {
    /// Multiples of the golden ratio, modulo one, spread any run of neighbours evenly.
    const GOLDEN: u32 = 0x9E37_79B9;
    let mut counts: BTreeMap<Class, u32> = BTreeMap::new();
    let mut order: Vec<usize> = (0..trials.len()).collect();
    order.sort_by_cached_key(|&case| {
        let class = class_of(&trials[case]);
        let nth = *counts
            .entry(class)
            .and_modify(|count| *count += 1)
            .or_default();
        (nth.wrapping_mul(GOLDEN), class)
    });
    order
}

pub fn is_trouble(ending: Ending) -> bool {
    matches!(
        ending,
        Ending::Timeout | Ending::OutputLimit | Ending::MemoryLimit
    )
}

/// The limit that a run cut off early was on its way to, given the one that was last passed in
/// full.
fn heading_for(trouble: Option<Ending>, run: &Execution, cost: Cost, limits: Limits) -> Ending {
    match trouble {
        Some(Ending::OutputLimit) if run.stdout.len() + run.stderr.len() >= KEPT => {
            Ending::OutputLimit
        }
        Some(Ending::MemoryLimit) if cost.memory > limits.memory / 32 => Ending::MemoryLimit,
        _ => Ending::Timeout,
    }
}

/// How much of each end of a timed-out run's output is kept.
const KEPT: usize = 8 << 10;

fn keep_ends(output: &mut Vec<u8>) {
    if output.len() > 2 * KEPT {
        output.drain(KEPT..output.len() - KEPT);
        output.shrink_to_fit();
    }
}

fn bare_timeout() -> Execution {
    Execution {
        ending: Ending::Timeout,
        stdout: Vec::new(),
        stderr: Vec::new(),
        files: Vec::new(),
    }
}
