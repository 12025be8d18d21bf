//! `grade`: a whole class.

use std::path::PathBuf;

use clap::Args;

use super::progress::Bar;
use super::run_options::{RunOptions, Switch, WarmOption};
use super::{Failure, LabOption, Status, console};
use crate::grade::class::Job;
use crate::grade::store::{Shard, Store};
use crate::grade::{self, Grader, intake_notes, notes, solution};
use crate::intake;
use crate::lab::Settings;
use crate::report::{grades, protection};
use crate::text::count;

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade grade download.zip                         against ./lab.toml, into reports/
  parsegrade grade --lab pascal submissions/ --out lab3
  parsegrade grade download.zip --shard 2/4 --out part2  a quarter of the class; `report` merges

After an interruption the same command goes on where it stopped. It exits 0 whatever the marks.")]
pub struct Options {
    #[command(flatten)]
    lab: LabOption,
    /// A folder of submissions, or a download from Moodle, Canvas, Blackboard, Brightspace,
    /// Gradescope or Classroom 50
    submissions: PathBuf,
    /// How the submissions are laid out [default: the layout that the whole download fits]
    #[arg(long)]
    layout: Option<intake::Layout>,
    /// Where the reports go
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
    /// Grade only the Ith of N equal parts of the class, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run every submission, even one that is unchanged since its last result
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    run: RunOptions,
    #[command(flatten)]
    warm: WarmOption,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let settings = Settings::load(&options.lab.lab)?;
    let lab = grade::shared_lab(&settings)?;
    let mut ours = settings.paths();
    ours.extend([options.out.clone(), settings.origin.clone()]);
    let known = intake::Known {
        ours: ours.clone(),
        layout: options.layout,
        commands: settings.protocol.commands(),
    };
    let class = intake::open(&options.submissions, &known)?;
    let store = Store::create(&options.out)?;
    if store.folder.canonicalize().ok() == options.submissions.canonicalize().ok() {
        return Err(Failure::Refused(
            "`--out` names the folder of submissions; give the reports one of their own".to_owned(),
        ));
    }

    let runner = options.run.runner_for(
        &settings,
        [ours, vec![options.submissions.clone()]].concat(),
    )?;
    if runner.protection().is_none() && options.run.sandbox == Switch::On {
        return Err(Failure::Refused(
            "this machine cannot confine students' code, so none was run\n  help: `parsegrade \
             doctor` says what is missing; `--sandbox off` runs the code with all of your own \
             rights"
                .to_owned(),
        ));
    }
    protection::warning(runner.protection())
        .iter()
        .for_each(|warning| console::note(warning));
    let consulted = lab.map(|lab| {
        solution::consult(&settings, lab, || {
            options.run.runner_for(&settings, Vec::new())
        })
    });
    let (lab, notices) = consulted.transpose()?.unzip();
    let notices = notices.unwrap_or_default();
    console::notices(&notices);
    for note in lab.iter().filter_map(|lab| notes::of_grammar(&lab.oracle)) {
        console::note(&format!(
            "{}\n{}",
            note.text,
            note.block.unwrap_or_default()
        ));
    }
    console::note(&format!(
        "{} in {}",
        count(class.entries.len(), "submission"),
        intake_notes::layout(class.layout)
    ));
    if let Some(near) = class.resembles {
        console::note(&intake_notes::resemblance(near));
    }
    let lacking = runner.lacking_packages(&settings.protocol.recipe.packages);
    if !lacking.is_empty() {
        console::note(&format!(
            "work that imports a package that this machine lacks will get no mark; run `python3 -m pip install {}`",
            crate::run::quoted(&lacking)
        ));
    }

    let grader = Grader {
        warm: options.warm.is_on(),
        ..Grader::new(&settings, lab.as_ref(), &runner)?
    };
    let shard = options.shard.unwrap_or(Shard::WHOLE);
    let job = Job {
        grader,
        submissions: &options.submissions,
        store: &store,
        shard,
        fresh: options.fresh,
        notices: &notices,
    };
    run_job(&job, &class)
}

/// Grades a class under a progress bar, and prints its table.
pub fn run_job(job: &Job, class: &intake::Class) -> Result<Status, Failure> {
    let graded = job.run(class, &Bar::of_submissions(job.entries(class).len()))?;
    if graded.unchanged > 0 {
        let unchanged = count(graded.unchanged, "submission");
        console::note(&format!(
            "{unchanged} unchanged and not run again; `--fresh` runs all"
        ));
    }
    console::print(&grades::terminal(
        &graded.class,
        &job.store.folder,
        console::width(),
    ))?;
    Ok(Status::Done)
}
