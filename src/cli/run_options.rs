//! `--jobs` and `--sandbox`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Failure;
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

impl RunOptions {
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
