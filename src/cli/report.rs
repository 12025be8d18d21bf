//! `report`: merges shards, scores stored results again and fills in gradebooks. It runs nothing.

use std::path::{Path, PathBuf};

use clap::Args;

use super::{Failure, Status, console};
use crate::escape;
use crate::files;
use crate::grade::merge::merge;
use crate::report::class::Class;
use crate::report::{gradebook, grades};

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
    let in_place = options
        .folders
        .first()
        .filter(|_| options.folders.len() == 1);
    let out = options
        .out
        .as_ref()
        .or(in_place)
        .map_or(Path::new("reports"), PathBuf::as_path);
    let merged = merge(
        &options.folders,
        options.lab.as_deref(),
        options.partial,
        out,
    )?;
    if let Some(error) = &merged.unusable_lab {
        console::note(&format!(
            "{error}\nThe weights that were stored with the results are used."
        ));
    }
    console::print(&grades::terminal(&merged.class, out, console::width()))?;
    if let Some(path) = &options.gradebook {
        fill_gradebook(path, options.column.as_deref(), &merged.class, out)?;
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
    let copy = out.join(format!(
        "{}-filled.csv",
        path.file_stem().unwrap_or_default().display()
    ));
    files::write(&copy, filled.bytes)?;
    console::print(&escape::terminal(&format!(
        "\n{}The file to upload: {}\n",
        filled.account,
        copy.display()
    )))
}
