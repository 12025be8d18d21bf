//! The way from a submission to its report, which `check`, `grade` and `demo` share:
//! lab + intake -> run -> judge -> report.

pub mod class;
pub mod gather;
mod progress;
pub mod store;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

pub use progress::Progress;

use super::Failure;
use crate::files::{self, FileError};
use crate::judge::findings::Bench;
use crate::judge::{self, Answer, Marking, Verdict};
use crate::lab::{Lab, Protocol, Respelling, Settings, Syntax};
use crate::report::model::{LabInfo, Note, NoteKind, Report, Status, Student};
use crate::report::{notes, protection, unready};
use crate::run::{self, Execution, Program, Runner, Trial, Unready};

/// The options of every command that runs programs.
#[derive(Args)]
pub struct RunOptions {
    /// How many programs run at once [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Whether to confine students' code
    #[arg(long, value_name = "MODE", default_value = "on")]
    pub sandbox: Switch,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

/// Grades submissions against one lab.
pub struct Grader<'a> {
    pub settings: &'a Settings,
    /// Absent if each submission has its own grammar, and so its own cases.
    pub lab: Option<&'a Lab>,
    /// What findings know of that lab, worked out once for a whole class.
    pub bench: Option<Bench<'a>>,
    pub info: LabInfo,
    pub runner: &'a Runner,
    /// The command given after `--`, which outranks every other.
    pub command: &'a [String],
    /// Whether cases that pass keep their detail too.
    pub keep_passes: bool,
}

/// One submission, ready to be graded.
pub struct Work<'a> {
    pub folder: &'a Path,
    /// The folder as the command that reruns a case should name it, if it should.
    pub shown_as: Option<&'a Path>,
}

impl RunOptions {
    /// `private` is what students' code must not see.
    pub fn runner(&self, private: Vec<PathBuf>) -> Result<Runner, Failure> {
        run::watch_for_interrupts();
        let jobs = self
            .jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        Runner::new(run::Options {
            jobs: jobs.min(1024),
            sandbox: self.sandbox == Switch::On,
            private,
        })
        .map_err(|error| {
            Failure::Refused(format!(
                "cannot set up a scratch folder for running programs: {error}; set TMPDIR to a \
                 folder with room"
            ))
        })
    }
}

impl<'a> Grader<'a> {
    pub fn new(
        settings: &'a Settings,
        lab: Option<&'a Lab>,
        runner: &'a Runner,
    ) -> Result<Self, FileError> {
        Ok(Self {
            settings,
            lab,
            bench: lab.map(Bench::new),
            info: lab_info(settings, lab)?,
            runner,
            command: &[],
            keep_passes: false,
        })
    }

    pub fn blank_report(&self, id: &str, student: Student) -> Report {
        let mut report = Report::blank(id, student, self.info.clone(), &self.settings.scale);
        report.run.protection = protection::summary(self.runner.protection());
        report
    }

    /// Fills in the report. Whatever goes wrong with the submission ends up in it, not in the error.
    pub fn grade(
        &self,
        work: &Work,
        report: &mut Report,
        progress: &Progress,
    ) -> Result<(), Failure> {
        let own_lab;
        let lab = match self.lab {
            Some(lab) => lab,
            None => match Lab::load(self.settings, work.folder) {
                Ok(lab) => {
                    own_lab = lab;
                    &own_lab
                }
                Err(error) => {
                    report.fail(self.without_grammar(work.folder, &error), None);
                    report.rescore(&self.settings.scale);
                    return Ok(());
                }
            },
        };
        if self.lab.is_none() {
            report.notes.extend(notes::of_grammar(&lab.oracle));
        }
        match self.protocol(work.folder, report) {
            // We cannot tell a slip in that file from one in the parser, so a person decides.
            Err(error) => report.fail(
                (
                    Status::NotGraded,
                    Note::new(NoteKind::Status, "The submission's settings cannot be read.")
                        .with_block(error.to_string()),
                ),
                None,
            ),
            Ok(protocol) => match self.run_and_judge(work, lab, &protocol, report, progress) {
                Ok(()) => {}
                Err(Unready::Interrupted) => return Err(Failure::Interrupted),
                Err(unready) => report.fail(unready::note(&unready), Some(lab)),
            },
        }
        report.rescore(&self.settings.scale);
        // Ctrl-C reaches the programs too, so what they did just then means nothing.
        if run::interrupted() { Err(Failure::Interrupted) } else { Ok(()) }
    }

    fn protocol(&self, folder: &Path, report: &mut Report) -> Result<Protocol, FileError> {
        let (mut protocol, refused) = self.settings.protocol.for_submission(folder)?;
        report.notes.extend(notes::refused_keys(&refused));
        if !self.command.is_empty() {
            protocol.trust(self.command);
        }
        Ok(protocol)
    }

    fn run_and_judge(
        &self,
        work: &Work,
        lab: &Lab,
        protocol: &Protocol,
        report: &mut Report,
        progress: &Progress,
    ) -> Result<(), Unready> {
        let program = self.runner.prepare(work.folder, &protocol.recipe)?;
        report.run.build.clone_from(&program.build);
        report.run.command = Some(program.command.clone());
        report.notes.extend(program.doubts.iter().map(unready::doubt));
        let marks = |lab: &Lab| {
            let answers = run_cases(self.runner, &program, lab, |index, execution| {
                progress.case_done();
                Answer::read(&lab.cases[index], &execution, &protocol.conventions)
            })?;
            Ok(judge::mark(lab, answers))
        };
        let mut marking = marks(lab)?;
        let respelled = second_chance(lab, &marking, marks)?.map(|way| (way.apply(lab), way));
        if let Some((lab, way)) = &respelled {
            marking = marks(lab)?;
            report.notes.push(notes::of_respelling(way, &lab.oracle));
        }
        let lab = respelled.as_ref().map_or(lab, |(lab, _)| lab);
        report.record(lab, &marking, protocol, self.keep_passes, |id| self.rerun(work, id));
        match self.bench.as_ref().filter(|_| respelled.is_none()) {
            Some(shared) => report.diagnose(shared, &marking),
            None => report.diagnose(&Bench::new(lab), &marking),
        }
        Ok(())
    }

    /// A grammar that is missing is the student's to mend. One that we cannot read may be ours.
    fn without_grammar(&self, folder: &Path, error: &FileError) -> (Status, Note) {
        let is_missing = match &self.settings.syntax {
            Syntax::PerSubmission(path) => files::within(folder, path).is_none(),
            _ => false,
        };
        let note =
            Note::new(NoteKind::Status, "No cases could be made from the submission's grammar.")
                .with_block(error.to_string());
        (if is_missing { Status::NotRunnable } else { Status::NotGraded }, note)
    }

    fn rerun(&self, work: &Work, id: &str) -> String {
        let lab = self.settings.origin.to_string_lossy();
        let folder = work.shown_as.map(Path::to_string_lossy);
        let mut words = vec!["parsegrade", "check"];
        words.extend(["--lab", &lab].into_iter().filter(|_| lab != "lab.toml"));
        words.extend(folder.as_deref());
        words.extend(["--only", id]);
        words.extend((!self.command.is_empty()).then_some("--"));
        words.extend(self.command.iter().map(String::as_str));
        shell_line(words)
    }
}

/// If a program rejects most valid cases, a way of respelling them that it accepts.
fn second_chance(
    lab: &Lab,
    marking: &Marking,
    marks: impl Fn(&Lab) -> Result<Marking, Unready>,
) -> Result<Option<Respelling>, Unready> {
    const TRIED: usize = 8;
    let valid = || lab.cases.iter().zip(&marking.marks).filter(|(case, _)| case.is_valid());
    let rejected = || {
        valid().filter(|(_, mark)| mark.verdict() == Some(Verdict::Reject)).map(|(case, _)| case)
    };
    if 2 * rejected().count() <= valid().count() {
        return Ok(None);
    }
    for way in Respelling::all(lab) {
        let trial = marks(&way.trial(lab, rejected().take(TRIED)))?.marks;
        if 2 * trial.iter().filter(|mark| mark.verdict() == Some(Verdict::Accept)).count()
            > trial.len()
        {
            return Ok(Some(way));
        }
    }
    Ok(None)
}

/// The lab, unless each submission has its own.
pub fn shared_lab(settings: &Settings) -> Result<Option<Lab>, FileError> {
    let is_shared = !matches!(settings.syntax, Syntax::PerSubmission(_));
    is_shared.then(|| Lab::load(settings, Path::new("."))).transpose()
}

pub fn lab_info(settings: &Settings, lab: Option<&Lab>) -> Result<LabInfo, FileError> {
    let language =
        lab.map_or_else(|| "each submission's own grammar".to_owned(), |lab| lab.oracle.name());
    Ok(LabInfo { title: settings.title.clone(), language, fingerprint: settings.fingerprint(lab)? })
}

/// Runs a program on each of a lab's cases. `None` stands for a case that was given up.
pub fn run_cases<T: Send>(
    runner: &Runner,
    program: &Program,
    lab: &Lab,
    digest: impl Fn(usize, Execution) -> T + Sync,
) -> Result<Vec<Option<T>>, Unready> {
    let trials: Vec<Trial> = (lab.cases.iter())
        .map(|case| Trial {
            source: &case.source,
            group: case.category as usize,
            expects_valid: case.is_valid(),
        })
        .collect();
    runner.run(program, &trials, digest)
}

/// Words as one would type them, quoted only where a shell needs it.
pub fn shell_line<'w>(words: impl IntoIterator<Item = &'w str>) -> String {
    let is_plain = |word: &str| {
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:=+,@".contains(c))
    };
    let quote = |word: &'w str| {
        if is_plain(word) || word == "{input}" {
            word.into()
        } else {
            shlex::try_quote(word).unwrap_or(word.into())
        }
    };
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}
