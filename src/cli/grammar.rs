//! `grammar`: describe and analyse a lab's grammar.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::{Failure, LabOption, Status, console};
use crate::lab::Settings;
use crate::report::grammar::{self, Description};
use crate::report::html;

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade grammar --lab oberon0
  parsegrade grammar --lab mylang.ebnf --format html > handout.html
  parsegrade grammar --lab pascal --format dot | dot -Tsvg > rules.svg")]
pub struct Options {
    #[command(flatten)]
    lab: LabOption,
    /// How to print the analysis
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// FIRST and FOLLOW, precedence, left recursion and LL(1) conflicts
    Text,
    /// The same, for a program
    Json,
    /// Which rule uses which, for Graphviz
    Dot,
    /// A handout with railroad diagrams
    Html,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let oracle = Settings::load(&options.lab.lab)?.oracle(Path::new("."))?;
    let description = Description::new(&oracle);
    console::print(&match options.format {
        Format::Text => grammar::text(&description, console::width()),
        Format::Json => description.json(),
        Format::Dot => description.dot(),
        Format::Html => html::handout(&description),
    })?;
    Ok(Status::Done)
}
