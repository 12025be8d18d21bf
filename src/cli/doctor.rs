//! `parsegrade doctor`: the toolchains found, and the confinement that this machine gives.

use super::{Failure, Status, console};
use crate::report::protection;
use crate::run::{Options, Runner};

pub fn run() -> Result<Status, Failure> {
    let runner = Runner::new(Options {
        jobs: 4,
        sandbox: true,
        private: Vec::new(),
    })
    .map_err(|error| Failure::Refused(format!("cannot make a scratch folder: {error}")))?;
    console::print(&protection::doctor(
        runner.protection(),
        &runner.toolchains(),
    ))?;
    Ok(Status::Done)
}
