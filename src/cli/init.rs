//! `init`: writes `./lab.toml`, learning a program's conventions if one is given.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::run_options::RunOptions;
use super::{Failure, Status, console};
use crate::files::FileError;
use crate::grade::study;
use crate::lab::{Lab, Settings, Syntax};
use crate::report::{lab_file, protection};
use crate::run;

const LAB_FILE: &str = "lab.toml";

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade init pascal                           a starter lab, with every setting explained
  parsegrade init mylang.ebnf
  parsegrade init microlang2 -- python3 parser.py  learn how this program reads and answers

It never overwrites a file. Exit code: 1 if the program's verdicts could not be told apart.")]
pub struct Options {
    /// A built-in language (microlang2, simple, pascal, oberon0, bal) or an .ebnf grammar
    #[arg(value_name = "LAB")]
    lab: PathBuf,
    #[command(flatten)]
    run: RunOptions,
    /// A parser to learn from, ideally a right one; `{input}` stands for the source
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let exists = || {
        FileError::new(
            LAB_FILE,
            "this file exists, and `init` never overwrites one",
        )
        .help("move it away, or run `init` in another folder")
    };
    if fs::symlink_metadata(LAB_FILE).is_ok() {
        return Err(exists().into());
    }
    let given = Settings::load(&options.lab)?;
    let (subject, settings) = match &given.syntax {
        Syntax::Builtin(language) => (
            ("language", language.name().to_owned()),
            Settings::load(Path::new(language.name()))?,
        ),
        Syntax::Grammar(path) => (
            ("grammar", path.to_string_lossy().into_owned()),
            Settings::load(path)?,
        ),
        Syntax::PerSubmission(_) => {
            return Err(Failure::Refused(
                "give `init` a built-in language or an .ebnf file".to_owned(),
            ));
        }
    };
    let lab = Lab::load(&settings, Path::new("."))?;
    let learned = if options.command.is_empty() {
        None
    } else {
        let runner = options.run.runner(Vec::new())?;
        protection::warning(runner.protection())
            .iter()
            .for_each(|warning| console::note(warning));
        Some(study::study(&runner, &lab, &options.command)?)
    };
    let text = match &learned {
        Some(learned) => lab_file::learned(&subject, &run::quoted(&options.command), learned),
        None => lab_file::starter(&subject, &settings.title, &settings.style),
    };
    fs::File::create_new(LAB_FILE)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|error| match error.kind() {
            std::io::ErrorKind::AlreadyExists => exists(),
            _ => FileError::io(LAB_FILE, "write this file", &error),
        })?;
    console::print(&lab_file::account(learned.as_ref(), console::width()))?;
    Ok(
        if learned.is_some_and(|learned| learned.agreement.is_none()) {
            Status::FallsShort
        } else {
            Status::Done
        },
    )
}
