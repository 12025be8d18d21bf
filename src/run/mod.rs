//! Builds and runs a program, confined. All code that starts a process is here. Knows no report.
//!
//! [`Runner::prepare`] copies a submission, detects how to build it and builds it, which gives a
//! template. [`Session::run`] lets `schedule` hand out cases to executors, each of which has its
//! own copy of the template and a launcher that starts processes in it.

mod apart;
mod build;
mod build_log;
mod command;
mod copy;
mod cutoff;
mod detect;
mod executor;
mod grader_copies;
mod interrupt;
mod job;
mod lack;
#[cfg(target_os = "linux")]
mod linux;
mod os;
mod pool;
mod portable;
mod program;
mod protection;
mod recipe;
mod relocate;
mod sandbox;
mod schedule;
mod scratch;
mod supply;
mod tools;
mod unready;
mod workspace;

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

pub use command::{quoted, tool_folder};
pub use cutoff::Cutoff;
pub use grader_copies::refuse_if_graded;
pub use interrupt::{interrupted, watch_for_interrupts};
pub use lack::Lack;
pub use program::Program;
pub use protection::{Guard, Method, Protection};
pub use recipe::{Ending, Execution, Input, Limits, Recipe, Trial};
pub use tools::Toolchain;
pub use unready::{Doubt, Obstacle, Unready};

use apart::{Apart, Turn};
use executor::Executor;
use job::{Cost, TimeLimit};
use pool::{Pool, lock};
use sandbox::Sandbox;
use schedule::Sharing;
use scratch::{Owner, Scratch};
use tools::Tools;

/// The exit code of a shell, or of the loader, that cannot find what it needs.
const COMMAND_NOT_FOUND: i32 = 127;

/// If this process was started as a runner's worker, does that job and gives the exit code.
pub fn serve_if_worker() -> Option<ExitCode> {
    cfg_select! {
        target_os = "linux" => { linux::serve_if_worker() }
        _ => { None }
    }
}

pub struct Options {
    /// The most programs that run at once.
    pub jobs: usize,
    pub sandbox: bool,
    /// What is never copied and never readable, wherever it lies. A path must exist to be hidden.
    pub private: Vec<PathBuf>,
}

/// Builds and runs the submissions of one invocation.
pub struct Runner {
    pool: Pool,
    sandbox: Sandbox,
    tools: Tools,
    /// Canonical, and including the scratch folder.
    private: Vec<PathBuf>,
    /// Read-locked by each running program, and write-locked by one that must have the machine.
    machine: RwLock<()>,
    /// Present where all programs share the folders that are open to every user.
    apart: Option<Apart>,
    deadline: Option<Instant>,
    scratch: Scratch,
}

impl Runner {
    pub fn new(options: Options) -> io::Result<Self> {
        let scratch = Scratch::new()?;
        let resolve = |path: &PathBuf| os::canonical(path).or_else(|_| std::path::absolute(path));
        let mut private: Vec<_> = options.private.iter().flat_map(resolve).collect();
        let sandbox = Sandbox::strongest(options.sandbox, options.jobs, &scratch, &private)?;
        private.push(scratch.path().to_owned());
        Ok(Self {
            pool: Pool::new(options.jobs),
            tools: Tools::new(scratch.path(), sandbox.protection.method),
            apart: (sandbox.protection.method == Method::OtherUser)
                .then(|| Apart::with_commons(scratch.path())),
            sandbox,
            private,
            machine: RwLock::new(()),
            deadline: None,
            scratch,
        })
    }

    /// Past the deadline, builds end as [`Unready::OutOfTime`] and unfinished trials are given up.
    pub fn until(self, deadline: Option<Instant>) -> Self {
        Self { deadline, ..self }
    }

    /// Has the programs in these folders taken before those on the `PATH`.
    pub fn prefer(&mut self, folders: &[PathBuf]) {
        self.tools.prefer(folders);
    }

    /// Closes to other users those of these paths that programs could read, and gives them.
    pub fn close(&mut self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let paths: Vec<_> = paths.iter().flat_map(|path| os::canonical(path)).collect();
        let is_closed =
            |path: &mut PathBuf| paths.contains(path) && os::withdraw(path, 0o007).is_ok();
        self.sandbox
            .protection
            .exposed
            .extract_if(.., is_closed)
            .collect()
    }

    /// Those of these Python packages that are not installed.
    pub fn lacking_packages(&self, packages: &[String]) -> Vec<String> {
        packages
            .iter()
            .filter(|name| !self.tools.has_package(name))
            .cloned()
            .collect()
    }

    pub fn is_past_deadline(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn protection(&self) -> &Protection {
        &self.sandbox.protection
    }

    /// The state of every toolchain that detection can use.
    pub fn toolchains(&self) -> Vec<Toolchain> {
        self.tools.toolchains()
    }

    /// Does `work` for each item, side by side, and starts no more after an error. Cores that no
    /// item is left for go to the cases of those still running.
    pub fn each<T: Sync, E: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        self.pool.each(items, work)
    }

    /// Copies the submission in `folder` and builds the copy.
    pub fn prepare(&self, folder: &Path, recipe: &Recipe) -> Result<Program, Unready> {
        interrupt::check(self.deadline)?;
        let _turn = self
            .apart
            .as_ref()
            .map(|apart| apart.turn(false))
            .transpose()?;
        let _shared = self.machine.read().unwrap_or_else(PoisonError::into_inner);
        Program::prepare(self, folder, recipe)
    }

    /// Gets ready to run a program on one batch of trials after another.
    pub fn session<'a>(&'a self, program: &'a Program) -> Session<'a> {
        Session {
            runner: self,
            program,
            idle: Mutex::default(),
            apart: Apart::default(),
            slowest: Mutex::default(),
        }
    }

    /// The files that the program makes or changes in its working folder when run on this source.
    pub fn files_written(&self, program: &Program, source: &str) -> Result<Vec<String>, Unready> {
        Executor::open(self, program)?.files_written(source)
    }

    /// Ids that no other slot has, but for the group of `sibling`; none unless we are root.
    fn new_owner(&self, sibling: Option<Owner>) -> Option<Owner> {
        let owner = self.sandbox.new_owner(sibling)?;
        self.apart.iter().for_each(|apart| apart.admit(owner.user));
        Some(owner)
    }
}

/// The runs of one program, which share its executors.
pub struct Session<'a> {
    runner: &'a Runner,
    program: &'a Program,
    idle: Mutex<Vec<Executor<'a>>>,
    apart: Apart,
    /// The most time that a run has taken without meeting a limit.
    slowest: Mutex<Duration>,
}

impl Session<'_> {
    /// Runs the program on each trial, and gives what `digest` makes of each run; `None` stands for
    /// a trial that was given up. `digest` is called as runs end, on many threads.
    pub fn run<T: Send>(
        &self,
        trials: &[Trial],
        cutoff: Option<&Cutoff>,
        digest: impl Fn(usize, Execution) -> T + Sync,
    ) -> Result<Vec<Option<T>>, Unready> {
        let attempt = |case: usize, time_limit, sharing| {
            self.attempt(&trials[case], time_limit, sharing, cutoff)
        };
        let limits = self.program.limits();
        let results = schedule::run(&self.runner.pool, trials, limits, &attempt, &digest)?;
        // Whatever the hidden cases have left is dealt with before anything is reported.
        self.turn(false)?;
        Ok(results)
    }

    /// As [`run`](Self::run), for experiments on a program that is known to hang: each trial gets
    /// only a few times what the slowest run so far needed.
    pub fn run_briefly<T: Send>(
        &self,
        trials: &[Trial],
        cutoff: Option<&Cutoff>,
        digest: impl Fn(usize, Execution) -> T + Sync,
    ) -> Result<Vec<Option<T>>, Unready> {
        let time_limit = schedule::short(*lock(&self.slowest), self.program.limits());
        let results: Vec<_> = trials
            .iter()
            .map(|_| Mutex::new(None))
            .enumerate()
            .collect();
        let done = self.runner.pool.each(&results, |(case, result)| {
            let (execution, _) =
                self.attempt(&trials[*case], time_limit, Sharing::Shared, cutoff)?;
            *lock(result) = Some(digest(*case, execution));
            Ok(())
        });
        match done {
            Ok(()) | Err(Unready::OutOfTime) => {
                Ok(results.iter().map(|(_, it)| lock(it).take()).collect())
            }
            Err(unready) => Err(unready),
        }
    }

    fn attempt(
        &self,
        trial: &Trial,
        time_limit: TimeLimit,
        sharing: Sharing,
        cutoff: Option<&Cutoff>,
    ) -> Result<(Execution, Cost), Unready> {
        let runner = self.runner;
        interrupt::check(runner.deadline)?;
        let _turn = self.turn(trial.is_hidden)?;
        let _shared = (sharing == Sharing::Shared).then(|| runner.machine.read());
        let _alone = (sharing == Sharing::Exclusive).then(|| runner.machine.write());
        let waiting = lock(&self.idle).pop();
        let mut executor = waiting.map_or_else(|| Executor::open(runner, self.program), Ok)?;
        let (execution, cost) = executor.run(trial.source, time_limit, cutoff)?;
        lock(&self.idle).push(executor);
        self.blame(trial, &execution).map_or(Ok(()), Err)?;
        if !schedule::is_trouble(execution.ending) {
            let mut slowest = lock(&self.slowest);
            *slowest = (*slowest).max(cost.cpu).max(cost.asleep);
        }
        Ok((execution, cost))
    }

    /// In namespaces one run cannot see another, and unconfined it can read the suite itself.
    fn turn(&self, is_hidden: bool) -> io::Result<Option<Turn<'_>>> {
        let own = (self.runner.protection().method == Method::Landlock).then_some(&self.apart);
        self.runner
            .apart
            .as_ref()
            .or(own)
            .map(|apart| apart.turn(is_hidden))
            .transpose()
    }

    /// Why no mark can be given, if this run shows that the program cannot work on this machine.
    fn blame(&self, trial: &Trial, execution: &Execution) -> Option<Unready> {
        let Ending::Exit(code @ 1..) = execution.ending else {
            return None;
        };
        let complaint = String::from_utf8_lossy(&execution.stderr);
        if complaint.contains(grader_copies::REFUSAL) {
            return Some(Unready::RunsGrader(Vec::new()));
        }
        let lack = match code {
            COMMAND_NOT_FOUND
                if !trial.is_hidden
                    && let Some(tool) = self.runner.tools.missing_in(&complaint) =>
            {
                return Some(tool);
            }
            COMMAND_NOT_FOUND => lack::in_build(&complaint)?,
            _ => lack::in_run(&complaint, trial.expects_valid)?,
        };
        Some(match lack {
            Lack::Program(name) if name == env!("CARGO_PKG_NAME") => {
                Unready::RunsGrader(Vec::new())
            }
            _ if trial.is_hidden => Unready::Lacks {
                lack: lack.unnamed(),
                log: String::new(),
            },
            _ => Unready::Lacks {
                lack,
                log: build_log::shorten(&complaint),
            },
        })
    }
}
