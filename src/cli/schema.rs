//! `parsegrade schema`: JSON Schemas, made from the types that read and write the files.

use super::{Failure, Status, console};
use crate::lab::LabFile;
use crate::result::Report;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  parsegrade schema lab > lab.schema.json
  parsegrade schema result > result.schema.json")]
pub struct Options {
    file: File,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum File {
    /// lab.toml, for an editor's completion and checking
    Lab,
    /// result.json, and the output of `check --format json`
    Result,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let schema = match options.file {
        File::Lab => schemars::schema_for!(LabFile),
        File::Result => schemars::schema_for!(Report),
    };
    console::print(&format!("{:#}\n", schema.as_value()))?;
    Ok(Status::Done)
}
