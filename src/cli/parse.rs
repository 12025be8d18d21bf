//! `parse`: run the reference parser on one source, following the default protocol.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use parsegrade::{MAX_ERRORS, MAX_NESTING};
use serde_json::Value;

use super::{Failure, LabOption, Status, console};
use crate::escape;
use crate::files::{self, FileError};
use crate::lab::Settings;
use crate::oracle::{Caveat, Judgement, Oracle, PastLimit, Step};
use crate::report::source::tokens::{self, Tables};
use crate::report::source::{self, listing, trace};
use crate::syntax::Limit;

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
    let oracle = Settings::load(&options.lab.lab)?.oracle(Path::new("."))?;
    let mut source = files::read_text(&options.file)?;
    if !source.contains('\n') {
        source = source.replace('\r', "\n");
    }
    let judgement = oracle
        .parse(&source)
        .map_err(|past| no_verdict(&options.file, past))?;
    judgement
        .caveat
        .into_iter()
        .for_each(|caveat| console::note(&describe(caveat)));
    match options.format {
        Format::Text => print_text(options, &oracle, &source, &judgement)?,
        Format::Json => print_json(options, &oracle, &source, &judgement)?,
    }
    Ok(if judgement.errors.is_empty() {
        Status::Done
    } else {
        Status::FallsShort
    })
}

fn print_text(
    options: &Options,
    oracle: &Oracle,
    source: &str,
    judgement: &Judgement,
) -> Result<(), Failure> {
    if options.listing {
        return console::print(&listing::render(source, &judgement.errors));
    }
    let mut out = Stream::default();
    if options.tokens {
        let mut tables = Tables::new(oracle.grammar().ignore_case);
        out.push(tokens::HEADING);
        oracle.words(source, |word| out.push(&tables.row(&word)));
        out.push(&tables.render());
    } else if options.trace {
        steps(oracle, source, |step| out.push(&trace::line(&step)));
    } else if let Some(tree) = &judgement.tree {
        out.push(&escape::terminal(tree));
        out.push("\n");
    }
    if (options.tokens || options.trace) && !judgement.errors.is_empty() {
        out.push("\n");
    }
    out.push(&source::errors(
        &options.file.to_string_lossy(),
        source,
        &judgement.errors,
    ));
    out.finish()
}

fn print_json(
    options: &Options,
    oracle: &Oracle,
    source: &str,
    judgement: &Judgement,
) -> Result<(), Failure> {
    let object = source::json(judgement.tree.as_deref(), &judgement.errors);
    if !options.tokens && !options.trace {
        return console::print(&(object + "\n"));
    }
    // The list can be many times the size of the source, so it is written an item at a time.
    let mut out = Stream::default();
    out.push(object.strip_suffix('}').unwrap_or(&object));
    out.push(if options.tokens {
        r#","tokens":["#
    } else {
        r#","trace":["#
    });
    let mut separator = "";
    let mut item =
        |item: Value| out.push(&format!("{}{item}", std::mem::replace(&mut separator, ",")));
    if options.tokens {
        let mut tables = Tables::new(oracle.grammar().ignore_case);
        oracle.words(source, |word| item(tables.json_row(&word)));
    } else {
        steps(oracle, source, |step| item(trace::json(&step)));
    }
    out.push("]}\n");
    out.finish()
}

fn steps(oracle: &Oracle, source: &str, each: impl FnMut(Step) + Send) {
    if !oracle.trace(source, each) {
        console::note("with a grammar as the lab, only a valid source has a trace");
    }
}

fn describe(caveat: Caveat) -> String {
    match caveat {
        Caveat::Ambiguous => {
            "the grammar allows more than one grouping; this is one of them".into()
        }
        Caveat::TooDeep => format!("stopped at the limit of {MAX_NESTING} levels of nesting"),
        Caveat::TooManyErrors => format!("stopped at the limit of {MAX_ERRORS} errors"),
    }
}

fn no_verdict(file: &Path, (limit, at): PastLimit) -> FileError {
    let error = |message: &str| FileError::new(file, message).at(at);
    match limit {
        Limit::Depth => error(&format!(
            "this is nested deeper than the limit of {MAX_NESTING} levels"
        ))
        .help("move the inner part out, into statements of its own"),
        Limit::Size => error("as UTF-8, this file is larger than the limit of 16 MiB"),
        Limit::Ambiguity => error("the grammar reads this in too many ways to follow")
            .help("`parsegrade grammar` shows where its alternatives overlap"),
    }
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
            self.failure = self
                .failure
                .take()
                .or_else(|| console::print(&self.pending).err());
            self.pending.clear();
        }
    }

    fn finish(self) -> Result<(), Failure> {
        self.failure
            .map_or_else(|| console::print(&self.pending), Err)
    }
}
