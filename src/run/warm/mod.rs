//! Warm starts: which runs are tried in a runtime that is already going, and which of those stand.
//!
//! A warm run stands only if it ends plainly and well within the limits. Every other is made again
//! cold, so no limit, signal or fault of the runtime is ever judged from a warm run.

mod java;
mod ledger;
mod python;

use std::collections::HashSet;
use std::path::{Component, Path};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

pub use java::Hosts;
pub use ledger::{Entry, Ledger};

use super::job::{Cost, Runtime, TimeLimit};
use super::pool::lock;
use super::{Ending, Execution, Method, Program, Runner, Trial};

/// A smaller batch does not repay the start of a runtime and the cold sample.
const FEWEST_TRIALS: usize = 16;
/// Warm starts are given up after this many runs that did not stand,
const MOST_MISSES: usize = 4;
/// and one more for every so many that did.
const HITS_A_MISS: usize = 16;

/// The warm starts of one session.
#[derive(Default)]
pub struct Warmth {
    runtime: OnceLock<Option<Runtime>>,
    tally: Mutex<Tally>,
    pub ledger: Ledger,
}

#[derive(Default)]
struct Tally {
    /// The CPU time of the quickest cold run, which is taken for the cost of starting.
    start: Option<Duration>,
    hits: usize,
    missed: HashSet<String>,
}

/// Leave to try one run warm.
pub struct Chance<'a> {
    pub runtime: &'a Runtime,
    pub time_limit: TimeLimit,
    start: Duration,
}

impl Warmth {
    /// Looks for a runtime, once a batch is large enough.
    pub fn expect(&self, runner: &Runner, program: &Program, trials: usize) {
        if trials >= FEWEST_TRIALS {
            self.runtime.get_or_init(|| runtime(runner, program));
        }
    }

    pub fn chance(&self, trial: &Trial, time_limit: TimeLimit) -> Option<Chance<'_>> {
        let runtime = self.runtime.get()?.as_ref()?;
        let tally = lock(&self.tally);
        let is_hopeful = tally.missed.len() < MOST_MISSES + tally.hits / HITS_A_MISS
            && !tally.missed.contains(trial.source);
        let start = tally.start.filter(|_| is_hopeful)?;
        Some(Chance {
            runtime,
            time_limit: TimeLimit {
                cpu: time_limit.cpu.checked_sub(start)? / 2,
                asleep: time_limit.asleep / 2,
            },
            start,
        })
    }

    pub fn note_cold(&self, cost: Cost) {
        let start = &mut lock(&self.tally).start;
        *start = Some(start.map_or(cost.cpu, |it| it.min(cost.cpu)));
    }

    pub fn note_warm(&self, trial: &Trial, stands: bool) {
        let mut tally = lock(&self.tally);
        if stands {
            tally.hits += 1;
        } else {
            tally.missed.insert(trial.source.to_owned());
        }
    }
}

impl Chance<'_> {
    /// Short limits are worked out from costs, and must be as long as after cold runs.
    pub fn as_if_cold(&self, cost: Cost) -> Cost {
        Cost {
            cpu: cost.cpu + self.start,
            wall: cost.wall + self.start,
            ..cost
        }
    }
}

/// Whether a run ended by itself, and shows nothing of the runtime.
pub fn is_plain(run: &Execution) -> bool {
    let outputs = [&run.stdout, &run.stderr].into_iter();
    matches!(run.ending, Ending::Exit(_) | Ending::Done)
        && (outputs.chain(run.files.iter().flatten()))
            .all(|it| memchr::memmem::find(it, java::OUR_NAME.as_bytes()).is_none())
}

fn runtime(runner: &Runner, program: &Program) -> Option<Runtime> {
    // With a separate user alone, a runtime could hold a file open for a hidden case to write to.
    if matches!(
        runner.protection().method,
        Method::OtherUser | Method::Portable
    ) {
        return None;
    }
    // A runtime outlives its cases, so no path will do that could lead into the submission.
    let path = Path::new(program.words.first()?);
    let is_roundabout = path.components().any(|it| it == Component::ParentDir)
        || path.starts_with("/proc")
        || path.starts_with("/dev");
    match path.file_name()?.to_str()? {
        _ if path.is_relative() || is_roundabout => None,
        "java" => java::runtime(runner, program),
        name if name == "python" || name.starts_with("python3") => python::runtime(program),
        _ => None,
    }
}
