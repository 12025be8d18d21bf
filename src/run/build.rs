//! Carries out detected plans, confined, until one gives a program.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use walkdir::WalkDir;

use super::detect::{self, Plan, Product, Survey};
use super::job::{Access, Finished, Job, TimeLimit};
use super::scratch::{self, Owner, PARTS, Usage, WORK};
use super::{Doubt, Ending, Obstacle, Runner, Unready, command, os, sandbox, tools};

const TIME_LIMIT: TimeLimit = TimeLimit {
    cpu: Duration::from_secs(120),
    asleep: Duration::from_secs(30),
};
const LONG_TIME_LIMIT: TimeLimit = TimeLimit {
    cpu: Duration::from_mins(20),
    asleep: Duration::from_mins(20),
};
const MEMORY: u64 = 2 << 30;
const PROCESSES: u64 = 256;
const OUTPUT: usize = 16 << 20;
const DISK: Usage = Usage {
    bytes: 1 << 30,
    files: 50_000,
};
/// How many bytes of each end of a log are kept.
const LOG_END: usize = 6_000;

/// What Cargo and Go say when a dependency is not on the machine.
const OFFLINE: [&str; 3] = ["offline mode", "--offline was specified", "GOPROXY=off"];

/// Where a build takes place.
pub struct BuildArea<'a> {
    pub runner: &'a Runner,
    pub slot: &'a Path,
    pub owner: Option<Owner>,
    /// The user typed the command, and presumably is building their own work.
    pub trusted: bool,
    pub readable: &'a [PathBuf],
}

pub struct Built {
    pub shown: Option<String>,
    /// The working folder, within the submission.
    pub folder: String,
    pub command: Vec<String>,
    pub doubts: Vec<Doubt>,
}

/// Tries the plans in order. If all fail, the first failure is the one that is reported.
/// The survey is kept current, since a build can put anything in a file's place.
pub fn first_that_works(
    area: &BuildArea,
    survey: &mut Survey,
    plans: Vec<Plan>,
) -> Result<Built, Unready> {
    let mut first_failure = None;
    for plan in plans {
        let is_authors = plan.is_authors;
        match carry_out(area, survey, plan) {
            Err(Unready::NotRunnable(Obstacle::NoProduct)) => {}
            Err(failure @ Unready::BuildFailed { stopped: None, .. }) if !is_authors => {
                first_failure.get_or_insert(failure);
            }
            other => return other,
        }
    }
    Err(first_failure.unwrap_or(Obstacle::NoProduct.into()))
}

fn carry_out(area: &BuildArea, survey: &mut Survey, plan: Plan) -> Result<Built, Unready> {
    let work = area.slot.join(WORK);
    let steps = plan
        .steps
        .iter()
        .map(|step| command::show(step))
        .collect::<Vec<_>>();
    let shown = plan.shown.clone().unwrap_or_else(|| steps.join(" && "));
    let mut doubts = plan.doubts.clone();
    let (mut failure, mut before) = (None, Survey::default());
    if !plan.steps.is_empty() {
        plan.stale
            .iter()
            .filter_map(|path| survey.get(path))
            .try_for_each(|file| fs::remove_file(&file.full))?;
        failure = run_steps(area, survey, &plan)?;
        clear_litter(area.slot)?;
        before = std::mem::replace(survey, Survey::of(&work));
    }
    let mut choose = || detect::product(&before, survey, &plan, &mut doubts);
    let command = match (&plan.product, failure) {
        (Product::Command(words), None) => words.clone(),
        (Product::Whatever, None) => choose().ok_or(Obstacle::NoProduct)?,
        (product, Some((ending, log))) => {
            // A Makefile's first target often goes on to run the program or its tests.
            let only_afterwards = matches!((product, ending), (Product::Whatever, Ending::Exit(_)))
                && !["error:", "error[", "Error:", "not found"]
                    .iter()
                    .any(|it| log.contains(it));
            let Some(command) = only_afterwards.then(choose).flatten() else {
                return Err(blame(area, shown, ending, log));
            };
            doubts.push(Doubt::BuildComplained {
                command: shown.clone(),
            });
            command
        }
    };
    let folder = if plan.runs_at_top {
        String::new()
    } else {
        plan.folder
    };
    Ok(Built {
        shown: Some(shown).filter(|it| !it.is_empty()),
        folder,
        command,
        doubts,
    })
}

/// Gives the ending and the log of the step that failed, if one did.
fn run_steps(
    area: &BuildArea,
    survey: &Survey,
    plan: &Plan,
) -> Result<Option<(Ending, String)>, Unready> {
    let BuildArea {
        runner,
        slot,
        owner,
        ..
    } = *area;
    let folder = Path::new(WORK).join(&plan.folder);
    let resolve =
        |step: &Vec<_>| command::resolve(step, &slot.join(&folder), &runner.tools, area.trusted);
    let steps = plan
        .steps
        .iter()
        .map(resolve)
        .collect::<Result<Vec<_>, _>>()?;
    let mut toolset = runner.tools.toolset(
        &plan
            .steps
            .iter()
            .flat_map(|step| survey.tools_for(step))
            .collect(),
    );
    toolset.readable.extend_from_slice(area.readable);
    let cargo_home = slot.join("home/.cargo");
    if let Some(crates) = toolset
        .crates
        .as_ref()
        .filter(|_| fs::create_dir(&cargo_home).is_ok())
    {
        os::link(crates, &cargo_home.join("registry"))?;
    }
    let mut stored = Usage::default();
    for entry in WalkDir::new(slot).into_iter().flatten() {
        os::give(entry.path(), owner)?;
        stored.count(&entry.path().symlink_metadata()?);
    }

    let view = runner.sandbox.view(slot);
    let environment = tools::variables(&toolset, &view, MEMORY);
    let java_notice = tools::java_notice(&environment);
    let mut launcher = runner.sandbox.launcher(Access {
        readable: toolset.readable,
        hidden: runner.private.clone(),

        environment,
        memory: MEMORY,
        processes: PROCESSES,
        output: OUTPUT,
        stored,
        disk: DISK,
        ..Access::bare(slot, owner)
    })?;
    // Without a way to read CPU time, all of a build's time counts as sleep.
    let is_timed_by_wall = runner.protection().method == super::Method::Portable;
    let time_limit = if is_timed_by_wall || area.trusted {
        LONG_TIME_LIMIT
    } else {
        TIME_LIMIT
    };
    for words in steps {
        let job = Job {
            words,
            folder: view.join(&folder),
            stdin: None,
            time_limit,
            cutoff: None,
        };
        let Finished {
            mut ending,
            stdout,
            stderr,
            ..
        } = launcher.run(&job, runner.deadline)?;
        if !Usage::default().fits_with(slot, stored.plus(DISK)) {
            ending = Ending::OutputLimit;
        }
        if ending != Ending::Exit(0) {
            let mut log = [stdout, stderr].concat();
            sandbox::replace(&mut log, java_notice.as_bytes(), b"");
            sandbox::scrub(&mut log, [slot]);
            return Ok(Some((ending, String::from_utf8_lossy(&log).into_owned())));
        }
    }
    Ok(None)
}

/// Whose failure a failed build is.
fn blame(area: &BuildArea, command: String, ending: Ending, log: String) -> Unready {
    let room = if log.contains("No space left") {
        DISK.bytes
    } else {
        1 << 20
    };
    if let Err(full) = os::require_room(area.slot, room) {
        return full.into();
    }
    if let Some(missing) = area.runner.tools.missing_in(&log) {
        return missing;
    }
    let needs_download = OFFLINE.iter().any(|sign| log.contains(sign));
    let log = shorten(&log);
    match ending {
        _ if needs_download => Unready::MissingLibrary { log },
        Ending::Exit(_) | Ending::Signal(_) => Unready::BuildFailed {
            command,
            log,
            stopped: None,
        },
        limit => Unready::BuildFailed {
            command,
            log,
            stopped: Some(limit),
        },
    }
}

/// Keeps both ends of a log, and drops the random names of a compiler's temporary files.
fn shorten(log: &str) -> String {
    let log = log.trim_end();
    let short = if log.len() > 2 * LOG_END {
        let (head, tail) = (
            log.floor_char_boundary(LOG_END),
            log.ceil_char_boundary(log.len() - LOG_END),
        );
        format!("{}\n[…]\n{}", &log[..head], &log[tail..])
    } else {
        log.to_owned()
    };
    let temporary = regex::Regex::new(r"/sandbox/tmp/[\w.-]+").unwrap();
    temporary
        .replace_all(&short, "/sandbox/tmp/…")
        .replace("/sandbox/work/", "")
}

/// Removes what a build leaves and no program needs, since every executor copies the rest.
fn clear_litter(slot: &Path) -> std::io::Result<()> {
    let is_real_folder = |path: &Path| path.is_dir() && !path.is_symlink();
    for part in PARTS
        .iter()
        .filter(|&&part| part != WORK || !is_real_folder(&slot.join(WORK)))
    {
        scratch::remove(&slot.join(part))?;
        fs::create_dir(slot.join(part))?;
    }
    let is_litter = |path: &Path| {
        let in_cargo_profile = || path.with_file_name(".cargo-lock").exists();
        path.ends_with("CMakeFiles")
            || ["deps", "build", ".fingerprint"]
                .iter()
                .any(|it| path.ends_with(it))
                && in_cargo_profile()
    };
    let folders = WalkDir::new(slot)
        .into_iter()
        .flatten()
        .filter(|it| it.file_type().is_dir());
    let litter: Vec<_> = folders.filter(|folder| is_litter(folder.path())).collect();
    litter
        .iter()
        .try_for_each(|folder| scratch::remove(folder.path()))
}
