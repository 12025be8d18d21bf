//! `parse`: run the reference parser on one source, following the default protocol.

mod reader;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::Value;

use self::reader::{Outcome, Reader};
use super::{Failure, LabOption, Status, console};
use crate::files;
use crate::report::escape;
use crate::report::source::tokens::{self, Tables};
use crate::report::source::{self, listing};

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade parse --lab microlang2 test.my_lang
  parsegrade parse --lab pascal --listing faulty.pas
  parsegrade parse --lab bal --format json sum.bas")]
pub struct Options {
    #[command(flatten)]
    lab: LabOption,
    /// The source to parse
    file: PathBuf,
    /// Print the token table, and the tables of names and constants
    #[arg(long, group = "view")]
    tokens: bool,
    /// Print the rules entered and the tokens taken
    #[arg(long, group = "view")]
    trace: bool,
    /// Print the source with its errors marked and counted
    #[arg(long, group = "view")]
    listing: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let reader = Reader::load(&options.lab.lab)?;
    let source = files::read_text(&options.file)?;
    let outcome = reader.parse(&options.file, &source)?;
    match options.format {
        Format::Text => print_text(options, &reader, &source, &outcome)?,
        Format::Json => print_json(options, &reader, &source, &outcome)?,
    }
    Ok(if outcome.errors.is_empty() { Status::Done } else { Status::FallsShort })
}

fn print_text(
    options: &Options,
    reader: &Reader,
    source: &str,
    outcome: &Outcome,
) -> Result<(), Failure> {
    if options.listing {
        return console::print(&listing::render(source, &outcome.errors));
    }
    let mut out = Stream::default();
    if options.tokens {
        let mut tables = Tables::new(reader.ignores_case());
        out.push(tokens::HEADING);
        reader.words(source, |word| out.push(&tables.row(&word)));
        out.push(&tables.render());
    } else if options.trace {
        reader.trace(source, |line| out.push(&line.render()));
    } else if let Some(tree) = &outcome.tree {
        out.push(&escape::terminal(tree));
        out.push("\n");
    }
    if (options.tokens || options.trace) && !outcome.errors.is_empty() {
        out.push("\n");
    }
    out.push(&source::errors(&options.file.to_string_lossy(), source, &outcome.errors));
    out.finish()
}

fn print_json(
    options: &Options,
    reader: &Reader,
    source: &str,
    outcome: &Outcome,
) -> Result<(), Failure> {
    let object = source::json(outcome.tree.as_deref(), &outcome.errors);
    if !options.tokens && !options.trace {
        return console::print(&(object + "\n"));
    }
    // The list can be many times the size of the source, so it is written an item at a time.
    let mut out = Stream::default();
    out.push(object.strip_suffix('}').unwrap_or(&object));
    out.push(if options.tokens { r#","tokens":["# } else { r#","trace":["# });
    let mut separator = "";
    let mut item =
        |item: Value| out.push(&format!("{}{item}", std::mem::replace(&mut separator, ",")));
    if options.tokens {
        let mut tables = Tables::new(reader.ignores_case());
        reader.words(source, |word| item(tables.json_row(&word)));
    } else {
        reader.trace(source, |line| item(line.json()));
    }
    out.push("]}\n");
    out.finish()
}

/// Standard output in pieces, so that a long result need not be held in memory.
#[derive(Default)]
struct Stream {
    pending: String,
    failure: Option<Failure>,
}

impl Stream {
    fn push(&mut self, text: &str) {
        self.pending.push_str(text);
        if self.pending.len() > 1 << 16 {
            self.failure = self.failure.take().or_else(|| console::print(&self.pending).err());
            self.pending.clear();
        }
    }

    fn finish(self) -> Result<(), Failure> {
        self.failure.map_or_else(|| console::print(&self.pending), Err)
    }
}
