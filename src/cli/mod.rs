//! The command line: one file a command, arguments in and an exit code out.

mod audit;
mod check;
mod completions;
mod console;
mod demo;
mod doctor;
mod export;
mod formats;
mod generate;
mod grade;
mod grammar;
mod init;
mod man;
mod parse;
mod progress;
mod report;
mod run_options;
mod schema;
mod watch;

use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::grade::Failure;

/// Grades the parsers that students write in compiler courses.
#[derive(Parser)]
#[command(name = "parsegrade", version, max_term_width = 100)]
#[command(after_help = "\
Examples:
  parsegrade demo                               see what the reports are like
  parsegrade check --lab microlang2             grade the parser in this folder
  parsegrade grade --lab my.ebnf download.zip   grade a class against your own grammar

Exit code: 0 done; 1 the submission or source falls short; 2 a usage, lab or machine problem;
130 interrupted.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Grade a built-in class of ten parsers, to see what the reports are like
    Demo(demo::Options),
    /// Grade one submission, and say what is wrong with it
    Check(check::Options),
    /// Grade a class
    Grade(grade::Options),
    /// Merge shards, score again and fill in gradebooks, without running anything
    Report(report::Options),
    /// Write ./lab.toml, learning a program's conventions if one is given
    Init(init::Options),
    /// Run the reference parser on one source
    Parse(parse::Options),
    /// Show the toolchains found, and the confinement that this machine gives
    #[command(after_help = "Examples:\n  parsegrade doctor")]
    Doctor,
    /// Analyse a grammar, or make a handout of it
    Grammar(grammar::Options),
    /// Write suites of cases from a lab's grammar
    Generate(generate::Options),
    /// Write a CI workflow or an autograder, with the lab inside
    Export(export::Options),
    /// Print the JSON Schema of lab.toml or of result.json
    Schema(schema::Options),
    /// Print a completion script for a shell
    Completions(completions::Options),
    /// Print the manual page
    Man(man::Options),
    /// List the faulty parsers that a lab's cases would let through
    Audit(audit::Options),
}

/// The `--lab` option, which most commands share.
#[derive(Args)]
struct LabOption {
    /// A lab.toml, an .ebnf grammar, or a built-in language: microlang2, simple, pascal, oberon0,
    /// bal
    #[arg(long, value_name = "LAB", default_value = "lab.toml")]
    lab: std::path::PathBuf,
}

/// How a command that ran to its end came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Done,
    /// The submission, source or suite falls short.
    FallsShort,
}

pub fn main() -> ExitCode {
    match dispatch(Cli::parse().command) {
        Ok(Status::Done) => ExitCode::SUCCESS,
        Ok(Status::FallsShort) => ExitCode::from(1),
        Err(failure) => console::fail(&failure),
    }
}

fn dispatch(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Demo(options) => demo::run(&options),
        Command::Check(options) => check::run(&options),
        Command::Grade(options) => grade::run(&options),
        Command::Report(options) => report::run(&options),
        Command::Init(options) => init::run(&options),
        Command::Parse(options) => parse::run(&options),
        Command::Doctor => doctor::run(),
        Command::Grammar(options) => grammar::run(&options),
        Command::Generate(options) => generate::run(&options),
        Command::Export(options) => export::run(&options),
        Command::Schema(options) => schema::run(&options),
        Command::Completions(options) => completions::run(&options),
        Command::Man(options) => man::run(&options),
        Command::Audit(options) => audit::run(&options),
    }
}
