//! `audit`: which faulty parsers would this suite let through?

use std::path::Path;

use clap::{Args, ValueEnum};

use super::run_options::RunOptions;
use super::{Failure, LabOption, Status, console};
use crate::diagnose::audit;
use crate::lab::{Lab, Settings};

#[derive(Args)]
#[command(after_help = "\
Exits 1 if a faulty parser gets through that some input would catch.

Examples:
  parsegrade audit
  parsegrade audit --lab pascal
  parsegrade audit --lab mylang.ebnf --format json")]
pub struct Options {
    #[command(flatten)]
    lab: LabOption,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let settings = Settings::load(&options.lab.lab)?;
    let lab = Lab::load(&settings, Path::new("."))?;
    let lab = match settings.course.solution {
        Some(_) => options.run.consult(&settings, lab)?,
        None => {
            super::grammar::tell_reading(&settings.oracle(Path::new("."))?);
            lab
        }
    };
    let audit = audit(&settings, &lab);
    console::print(&match options.format {
        Format::Text => audit.text(console::width()),
        Format::Json => format!("{:#}\n", serde_json::json!(audit)),
    })?;
    Ok(if audit.survivors.is_empty() {
        Status::Done
    } else {
        Status::FallsShort
    })
}
