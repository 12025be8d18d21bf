//! `report`: merges shards, scores stored results again and fills in gradebooks. It runs nothing.

use std::path::{Path, PathBuf};

use clap::Args;

use super::pipeline::gather::{self, Gathered};
use super::pipeline::store::{Run, Store};
use super::pipeline::{self, class};
use super::{Failure, Status, console};
use crate::files::{self, FileError};
use crate::lab::Settings;
use crate::report::class::Class;
use crate::report::{escape, gradebook};

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade report part1 part2 part3 --out reports   merge the shards of a class
  parsegrade report reports --lab lab.toml            score again after a change of weights
  parsegrade report reports --gradebook Grades.csv    enter the marks in a copy of a gradebook")]
pub struct Options {
    /// Folders that `grade` wrote
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Where the reports go [default: DIR itself if there is one, and otherwise reports]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Score by this lab's weights and points [default: the lab that was graded, as it is now]
    #[arg(long, value_name = "LAB")]
    lab: Option<PathBuf>,
    /// Go on even if some shards are missing or unfinished
    #[arg(long)]
    partial: bool,
    /// A Moodle grading worksheet or a Canvas gradebook, of which a filled copy is written
    #[arg(long, value_name = "FILE")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column, if it has several assignments: a header, a title or an id
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    column: Option<String>,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let Gathered { mut job, shards, missing } = gather::gather(&options.folders)?;
    if !missing.is_empty() && (!options.partial || shards.is_empty()) {
        return Err(Failure::Refused(format!(
            "missing or unfinished: shard {}\n  help: run `grade` for each of them and name its \
             folder here; `--partial` reports on the rest",
            missing.join(", ")
        )));
    }
    if let Some(settings) = present_lab(options.lab.as_deref(), &job)? {
        (job.lab.title, job.scale) = (settings.title, settings.scale);
    }
    let in_place = options.folders.first().filter(|_| options.folders.len() == 1);
    let store = Store::create(
        options.out.as_ref().or(in_place).map_or(Path::new("reports"), PathBuf::as_path),
    )?;

    let mut class =
        Class { missing_shards: missing, ignored: job.ignored.clone(), ..Class::default() };
    for (source, run) in shards.into_values() {
        for id in &run.ids {
            let mut report = source.load(id)?;
            if report.lab.fingerprint != job.lab.fingerprint {
                let message = format!("the result of `{id}` is of a different lab than the others");
                return Err(FileError::new(&source.folder, message)
                    .help("run `grade` again, to its end")
                    .into());
            }
            gather::refresh(&mut report, &job.lab.title, &job.scale);
            store.save(&report)?;
            class.add(&report);
        }
        store.save_run(&Run { lab: job.lab.clone(), scale: job.scale.clone(), ..run })?;
    }
    class.lab = job.lab;
    store.save_class(&class)?;
    class::print_class(&class, &store)?;
    if let Some(path) = &options.gradebook {
        fill_gradebook(path, options.column.as_deref(), &class, &store.folder)?;
    }
    Ok(Status::Done)
}

fn fill_gradebook(
    path: &Path,
    column: Option<&str>,
    class: &Class,
    out: &Path,
) -> Result<(), Failure> {
    let filled = gradebook::fill(path, &files::read_bytes(path)?, column, class)?;
    // The name always differs, so the download is never written over.
    let copy = out.join(format!("{}-filled.csv", path.file_stem().unwrap_or_default().display()));
    files::write(&copy, filled.bytes)?;
    console::print(&escape::terminal(&format!(
        "\n{}The file to upload: {}\n",
        filled.account,
        copy.display()
    )))
}

/// The lab as it is now, if it differs from the one that was graded in nothing but its scoring.
fn present_lab(asked: Option<&Path>, job: &Run) -> Result<Option<Settings>, FileError> {
    let load = |path: &Path| {
        let settings = Settings::load(path)?;
        let fingerprint =
            pipeline::lab_info(&settings, pipeline::shared_lab(&settings)?.as_ref())?.fingerprint;
        match fingerprint == job.lab.fingerprint {
            true => Ok(settings),
            false => Err(FileError::new(
                path,
                "this lab differs from the one that was graded in more than its title, points and \
                 weights",
            )
            .help("run `grade` with it; `report` runs nothing")),
        }
    };
    let graded = Path::new(&job.lab_path);
    match asked {
        Some(path) => load(path).map(Some),
        None if graded.is_absolute() && graded.exists() => Ok(load(graded)
            .inspect_err(|error| {
                console::note(&format!(
                    "{error}\nThe weights that were stored with the results are used."
                ))
            })
            .ok()),
        None => Ok(None),
    }
}
