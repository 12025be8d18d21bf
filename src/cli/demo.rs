//! `demo`: grades the class that is built into the binary.

use std::path::{Path, PathBuf};

use clap::Args;
use include_dir::{Dir, include_dir};

use super::run_options::RunOptions;
use super::{Failure, Status, console};
use crate::files::{self, FileError};
use crate::grade::class::Job;
use crate::grade::store::{Shard, Store};
use crate::grade::{self, Grader};
use crate::intake;
use crate::lab::Settings;
use crate::report::protection;

static DEMO: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples/demo");

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade demo
  parsegrade demo --out /tmp/demo

The demo's lab and submissions are written beside its reports, so that you can change and check them.")]
pub struct Options {
    /// Where the reports go [default: reports/demo]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    run: RunOptions,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let unpacked = |out: &Path| unpack(&DEMO, &out.join("input")).and_then(|()| Store::create(out));
    let store = match &options.out {
        Some(out) => unpacked(out)?,
        None => unpacked(Path::new("reports/demo")).or_else(|error| {
            let elsewhere = tempfile::Builder::new()
                .prefix("parsegrade-demo-")
                .tempdir()
                .map_err(|_| error)?;
            unpacked(&elsewhere.keep())
        })?,
    };
    let submissions = store.folder.join("input/class");
    let settings = Settings::load(&store.folder.join("input/lab.toml"))?;
    let lab = grade::shared_lab(&settings)?;
    // The demo's programs are our own, so they may run where there is no confinement.
    let runner = options.run.runner(vec![store.folder.clone()])?;
    protection::warning(runner.protection())
        .iter()
        .for_each(|warning| console::note(warning));
    let grader = Grader::new(&settings, lab.as_ref(), &runner)?;
    let job = Job {
        grader,
        submissions: &submissions,
        store: &store,
        shard: Shard::WHOLE,
        fresh: true,
        notices: &[],
    };
    super::grade::run_job(
        &job,
        &intake::open(&submissions, &intake::Known::default())?,
    )
}

fn unpack(folder: &Dir, to: &Path) -> Result<(), FileError> {
    folder
        .files()
        .try_for_each(|file| files::write(&to.join(file.path()), file.contents()))?;
    folder.dirs().try_for_each(|inner| unpack(inner, to))
}
