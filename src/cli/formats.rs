//! `check --format`: which formats are written, and where to.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{Failure, console};
use crate::files;
use crate::report::model::Report;
use crate::report::{markdown, page, terminal};

#[derive(Args)]
#[group(id = "formats")]
pub struct Options {
    /// What to write: F goes to stdout, and F=FILE to a file; may be repeated
    #[arg(long, value_name = "F[=FILE]", default_value = "text", value_parser = destination)]
    format: Vec<Destination>,
}

#[derive(Clone)]
pub struct Destination {
    format: Format,
    file: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Markdown,
}

impl Options {
    pub fn destinations(&self) -> Result<Vec<Destination>, Failure> {
        Ok(self.format.clone())
    }
}

impl Destination {
    /// Whether the format needs the detail of cases that pass.
    pub fn shows_passes(&self) -> bool {
        false
    }
}

pub fn write(report: &Report, destinations: &[Destination], verbose: bool) -> Result<(), Failure> {
    for Destination { format, file } in destinations {
        let text = match format {
            Format::Text => terminal::render(report, verbose, console::width()),
            Format::Json => serde_json::to_string_pretty(report).unwrap_or_default() + "\n",
            Format::Markdown => markdown::render(report),
        };
        match file {
            Some(file) => files::write(file, page::unstyled(&text))?,
            None => console::print(&text)?,
        }
    }
    Ok(())
}

fn destination(text: &str) -> Result<Destination, String> {
    let (name, file) =
        text.split_once('=').map_or((text, None), |(name, file)| (name, Some(file.into())));
    Ok(Destination { format: Format::from_str(name, true)?, file })
}
