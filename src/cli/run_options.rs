//! `--jobs`, `--sandbox` and `--warm`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{Failure, console};
use crate::grade::solution;
use crate::lab::{Lab, Settings};
use crate::run::{self, Runner};

/// The options of every command that runs programs.
#[derive(Args)]
pub struct RunOptions {
    /// How many programs run at once [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Whether to confine students' code
    #[arg(long, value_name = "MODE", default_value = "on")]
    pub sandbox: Switch,
}

/// The option of the commands that give marks.
#[derive(Args)]
pub struct WarmOption {
    /// Whether to start Python and Java once for many cases; the marks are the same
    #[arg(long, value_name = "MODE", default_value = "on")]
    warm: Switch,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

impl WarmOption {
    pub fn is_on(&self) -> bool {
        self.warm == Switch::On
    }
}

impl RunOptions {
    /// A runner that keeps a lab's secrets from students' code, and `more` too.
    pub fn runner_for(&self, settings: &Settings, more: Vec<PathBuf>) -> Result<Runner, Failure> {
        let cache = settings
            .course
            .solution
            .as_ref()
            .and_then(|_| solution::cache_folder());
        let mut runner = self.runner([settings.secrets(), more, Vec::from_iter(cache)].concat())?;
        runner.prefer(&settings.protocol.recipe.tool_folders);
        for suite in runner.close(&settings.hidden) {
            console::note(&format!(
                "only file permissions keep programs from a hidden suite on this machine, so it was closed with `chmod o-rwx {}`",
                suite.display()
            ));
        }
        Ok(runner)
    }

    /// The lab as its solution amends it, once the user has been told what there is to tell.
    pub fn consult(&self, settings: &Settings, lab: Lab) -> Result<Lab, Failure> {
        let (lab, notes) =
            solution::consult(settings, lab, || self.runner_for(settings, Vec::new()))?;
        console::notices(&notes);
        Ok(lab)
    }

    /// `private` is what students' code must not see.
    pub fn runner(&self, private: Vec<PathBuf>) -> Result<Runner, Failure> {
        run::watch_for_interrupts();
        let jobs = self
            .jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        Runner::new(run::Options {
            jobs: jobs.min(1024),
            sandbox: self.sandbox == Switch::On,
            private,
        })
        .map_err(|error| {
            Failure::Refused(format!(
                "cannot set up a scratch folder for running programs: {error}; set TMPDIR to a \
                 folder with room"
            ))
        })
    }
}
