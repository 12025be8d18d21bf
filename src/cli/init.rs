//! `init`: writes `./lab.toml`, learning a program's conventions if one is given.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::run_options::RunOptions;
use super::{Failure, Status, console};
use crate::files::FileError;
use crate::grade::study;
use crate::lab::{self, Lab, Protocol, Settings, Syntax};
use crate::report::lab_file::{self, Given, Learned};
use crate::report::protection;
use crate::run;

const LAB_FILE: &str = "lab.toml";

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade init pascal                           a starter lab, with every setting explained
  parsegrade init mylang.ebnf --solution solution/ --samples tests/
  parsegrade init microlang2 -- python3 parser.py  learn how this program reads and answers

It never overwrites a file. Exit code: 1 if the program's verdicts could not be told apart.")]
pub struct Options {
    /// A built-in language (microlang2, simple, pascal, oberon0, bal) or an .ebnf grammar
    #[arg(value_name = "LAB")]
    lab: PathBuf,
    /// The folder of your own parser, to learn from and to hold the lab's cases against
    #[arg(long, value_name = "DIR")]
    solution: Option<PathBuf>,
    /// The course's own programs, with any files of expected output; may be repeated
    #[arg(long, value_name = "PATH", requires = "solution")]
    samples: Vec<PathBuf>,
    /// Files that the course supplies, such as a lexer or a driver; may be repeated
    #[arg(long, value_name = "PATH", requires = "solution")]
    provide: Vec<PathBuf>,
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
    let mut named = options
        .solution
        .iter()
        .chain(&options.samples)
        .chain(&options.provide);
    if let Some(absent) = named.find(|path| !path.exists()) {
        return Err(FileError::new(absent, "there is no such file or folder").into());
    }
    if let Some(file) = options.solution.as_ref().filter(|it| !it.is_dir()) {
        return Err(FileError::new(file, "this is not a folder")
            .help("put the solution in a folder of its own, as a submission is")
            .into());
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
        Syntax::PerSubmission(_) | Syntax::Absent => {
            return Err(Failure::Refused(
                "give `init` a built-in language or an .ebnf file".to_owned(),
            ));
        }
    };
    let lab = Lab::load(&settings, Path::new("."))?;
    let learned = if options.command.is_empty() && options.solution.is_none() {
        None
    } else {
        let runner = options.run.runner(Vec::new())?;
        protection::warning(runner.protection())
            .iter()
            .for_each(|warning| console::note(warning));
        let subject = study::Subject {
            solution: options.solution.as_deref(),
            command: &options.command,
            provide: &options.provide,
        };
        Some(study::study(&runner, &lab, subject)?)
    };
    let text = match &learned {
        Some(learned) => lab_file::learned(&subject, &options.given(learned)?, learned),
        None => lab_file::starter(&subject, &settings.title, &settings.style),
    };
    fs::File::create_new(LAB_FILE)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|error| match error.kind() {
            std::io::ErrorKind::AlreadyExists => exists(),
            _ => FileError::io(LAB_FILE, "write this file", &error),
        })?;
    console::print(&lab_file::account(learned.as_ref(), console::width()))?;
    if learned.is_some_and(|learned| learned.agreement.is_none()) {
        return Ok(Status::FallsShort);
    }
    if options.solution.is_some() {
        let settings = Settings::load(Path::new(LAB_FILE))?;
        options
            .run
            .consult(&settings, Lab::load(&settings, Path::new("."))?)?;
    }
    Ok(Status::Done)
}

impl Options {
    fn given(&self, learned: &Learned) -> Result<Given, FileError> {
        let spelled = |path: &PathBuf| path.to_string_lossy().into_owned();
        let protocol = Protocol::new(learned.run.clone(), learned.answer.clone())?;
        Ok(Given {
            command: (!self.command.is_empty()).then(|| run::quoted(&self.command)),
            solution: self.solution.as_ref().map(spelled),
            samples: self.samples.iter().map(spelled).collect(),
            provide: self.provide.iter().map(spelled).collect(),
            compares_output: self
                .samples
                .iter()
                .any(|it| lab::has_expected_files(it, &protocol)),
        })
    }
}
