//! `parse`: run the reference parser on one source, following the default protocol.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use parsegrade::{Language, Limit, MAX_ERRORS, MAX_NESTING};
use serde_json::Value;

use super::{Failure, LabOption, Status, console};
use crate::files::{self, FileError};
use crate::report::escape;
use crate::report::source::tokens::{self, Tables, Word};
use crate::report::source::trace::Line;
use crate::report::source::{self, SyntaxError, listing};
use crate::text::Position;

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

/// A source that has a verdict: a tree, or errors.
struct Outcome {
    tree: Option<String>,
    errors: Vec<SyntaxError>,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let name = options.lab.lab.to_string_lossy();
    let language = Language::from_name(&name)
        .ok_or_else(|| Failure::Refused(format!("`{name}` is not a built-in language")))?;
    let source = files::read_text(&options.file)?;
    let outcome = parse(language, &options.file, &source)?;
    match options.format {
        Format::Text => print_text(options, language, &source, &outcome)?,
        Format::Json => print_json(options, language, &source, &outcome)?,
    }
    Ok(if outcome.errors.is_empty() { Status::Done } else { Status::FallsShort })
}

fn parse(language: Language, file: &Path, source: &str) -> Result<Outcome, FileError> {
    let parse = language.parse(source);
    match parse.limit {
        Some(Limit::Nesting { line, column }) => {
            let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
            let refusal = FileError::new(file, message).at(Position { line, column });
            if parse.errors.is_empty() {
                return Err(refusal.help("move the inner part out into statements of its own"));
            }
            console::note(&format!("stopped at {refusal}"));
        }
        Some(_) => console::note(&format!("stopped at the limit of {MAX_ERRORS} errors")),
        None => {}
    }
    Ok(Outcome {
        tree: parse.tree.map(|tree| tree.to_string()),
        errors: parse.errors.iter().map(SyntaxError::from).collect(),
    })
}

fn print_text(
    options: &Options,
    language: Language,
    source: &str,
    outcome: &Outcome,
) -> Result<(), Failure> {
    if options.listing {
        return console::print(&listing::render(source, &outcome.errors));
    }
    let mut out = Stream::default();
    if options.tokens {
        let mut tables = Tables::new(language.ignores_case());
        out.push(tokens::HEADING);
        words(language, source, |word| out.push(&tables.row(&word)));
        out.push(&tables.render());
    } else if options.trace {
        trace(language, source, |line| out.push(&line.render()));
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
    language: Language,
    source: &str,
    outcome: &Outcome,
) -> Result<(), Failure> {
    let object = source::json(outcome.tree.as_deref(), &outcome.errors).to_string();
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
        let mut tables = Tables::new(language.ignores_case());
        words(language, source, |word| item(tables.json_row(&word)));
    } else {
        trace(language, source, |line| item(line.json()));
    }
    out.push("]}\n");
    out.finish()
}

fn words<'s>(language: Language, source: &'s str, mut each: impl FnMut(Word<'s>)) {
    language.tokens(source).for_each(|token| each(Word::new(source, &token)));
}

fn trace(language: Language, source: &str, mut each: impl FnMut(Line) + Send) {
    let mut depth = 0;
    language.trace(source, |step| {
        Line::of_step(source, step, &mut depth).into_iter().for_each(&mut each)
    });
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
