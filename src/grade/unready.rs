//! The words for a submission that could not be run, and for doubtful choices in running one.

use crate::result::{Note, NoteKind};
use crate::run::{Doubt, Ending, Obstacle, Unready};

const SAY_HOW: &str = "`command` under `[run]` in a `parsegrade.toml` beside the sources";

/// Why a submission could not be run.
pub fn note(unready: &Unready) -> Note {
    let block = match unready {
        Unready::BuildFailed { log, .. } | Unready::MissingLibrary { log } => Some(log.clone()),
        _ => None,
    };
    let block = block.filter(|log| !log.is_empty());
    Note {
        kind: NoteKind::Status,
        text: reason(unready),
        block,
    }
}

pub fn doubt(doubt: &Doubt) -> Note {
    let text = match doubt {
        Doubt::Entry { chosen, others } => format!(
            "`{chosen}` was taken to be the program, rather than {}. If that is wrong, set {SAY_HOW}.",
            names(others)
        ),
        Doubt::LeftOut(files) => format!(
            "The sources do not build together, so the program was built without {}.",
            names(files)
        ),
        Doubt::Superseded(files) => format!(
            "The program was built without {}: another source defines the same things, as it does \
             when a starter file is left in.",
            names(files)
        ),
        Doubt::BuildComplained { command } => {
            format!("`{command}` failed after it had built the program, which was graded as built.")
        }
        Doubt::Encoding(name) => {
            format!("The sources are not UTF-8. They were compiled as {name}, which is a guess.")
        }
        Doubt::LinksDropped(links) => {
            format!(
                "Links that lead out of the submission were left out: {}.",
                names(links)
            )
        }
    };
    Note {
        kind: NoteKind::Doubt,
        text,
        block: None,
    }
}

fn reason(unready: &Unready) -> String {
    match unready {
        Unready::BuildFailed {
            command, stopped, ..
        } => {
            let how = match stopped {
                Some(Ending::Timeout) => "took too long",
                Some(Ending::MemoryLimit) => "used too much memory or too many processes",
                Some(_) => "wrote too much",
                None => "failed",
            };
            format!("The build {how}: `{command}`")
        }
        Unready::NotRunnable(obstacle) => obstacle_reason(obstacle),
        Unready::MissingTool { tool, package } => format!(
            "This machine has no working `{tool}`, which the submission needs. Install {package}, \
             then run the same command again."
        ),
        Unready::MissingLibrary { .. } => "The build needs a library that is not on this machine, \
             and builds have no network. Fetch it (`cargo fetch` or `go mod download`), then run \
             the same command again."
            .to_owned(),
        Unready::OutOfReach(program) => format!(
            "`{program}` is in a place that confined programs cannot read. Install it under /usr \
             or /opt, then run the same command again."
        ),
        Unready::NoSuchCommand(program) => {
            format!("There is no program `{program}`, either as a file or on the PATH.")
        }
        Unready::TooLarge => "The submission is past the limit of 200 MiB or 20,000 files. Remove \
             what the program does not need."
            .to_owned(),
        Unready::Machine(error) => format!(
            "The grading machine failed, through no fault of the submission: {error}. Mend that, \
             then run the same command again."
        ),
        Unready::OutOfTime => "The deadline passed before the program could be run.".to_owned(),
        Unready::Interrupted => "The run was interrupted.".to_owned(),
    }
}

fn obstacle_reason(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::NoProgram(files) if files.is_empty() => {
            "No program was found: the folder has no files.".to_owned()
        }
        Obstacle::NoProgram(files) => {
            format!(
                "No program was found among {}. If there is one, set {SAY_HOW}.",
                names(files)
            )
        }
        Obstacle::ForeignBinary(file) => format!(
            "`{file}` was built for another system and cannot run here. Hand in its sources."
        ),
        Obstacle::NoProduct => {
            format!("The build made nothing that can be run. Set {SAY_HOW}.")
        }
        Obstacle::CannotStart { program, reason } => {
            format!("`{program}` cannot be started: {reason}.")
        }
        Obstacle::BadFileName(name) => format!(
            "`{name}` cannot be a file in the program's working folder. Give `input_name` and \
             `output_file` as relative paths."
        ),
    }
}

fn names(files: &[String]) -> String {
    const SHOWN: usize = 6;
    let quoted: Vec<String> = files
        .iter()
        .take(SHOWN)
        .map(|file| format!("`{file}`"))
        .collect();
    quoted.join(", ")
        + if files.len() > SHOWN {
            " and others"
        } else {
            ""
        }
}
