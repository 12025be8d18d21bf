//! Whether a submission that could not be run gets a zero or no mark. This is decided here alone.
//!
//! It is a zero only where the fault is certainly the student's.

use std::path::Path;

use super::{intake_notes, unready};
use crate::files::{self, FileError};
use crate::intake::Unusable;
use crate::lab::{Settings, Syntax};
use crate::panics::Panic;
use crate::result::{Note, NoteKind, Status};
use crate::run::Unready;

/// A status other than `graded`, and the note that says why.
pub type Ungraded = (Status, Note);

pub fn of_unready(unready: &Unready) -> Ungraded {
    let status = match unready {
        Unready::BuildFailed { .. } => Status::BuildFailed,
        Unready::NotRunnable(_) => Status::NotRunnable,
        _ => Status::NotGraded,
    };
    (status, unready::note(unready))
}

/// What we cannot open may hold a right parser.
pub fn of_unusable(unusable: &Unusable) -> Ungraded {
    let is_empty = matches!(unusable, Unusable::Empty);
    (
        if is_empty {
            Status::NotRunnable
        } else {
            Status::NotGraded
        },
        intake_notes::unusable(unusable),
    )
}

/// A grammar that is missing is the student's to mend. One that we cannot read may be ours.
pub fn of_own_grammar(settings: &Settings, folder: &Path, error: &FileError) -> Ungraded {
    let is_missing = match &settings.syntax {
        Syntax::PerSubmission(path) => files::within(folder, path).is_none(),
        _ => false,
    };
    let note = Note::new(
        NoteKind::Status,
        "No cases could be made from the submission's grammar.",
    );
    let status = if is_missing {
        Status::NotRunnable
    } else {
        Status::NotGraded
    };
    (status, note.with_block(error.to_string()))
}

/// We cannot tell a slip in that file from one in the parser, so a person decides.
pub fn of_own_settings(error: &FileError) -> Ungraded {
    let note = Note::new(
        NoteKind::Status,
        "The submission's settings cannot be read.",
    );
    (Status::NotGraded, note.with_block(error.to_string()))
}

pub fn of_panic(panic: &Panic) -> Ungraded {
    let text = "parsegrade itself failed on this submission, which is a bug of ours and no fault of \
                the student's. Please report the line below, with the submission and the lab.";
    let block = format!(
        "parsegrade {} panicked at {}",
        env!("CARGO_PKG_VERSION"),
        panic.location
    );
    (
        Status::NotGraded,
        Note::new(NoteKind::Status, text).with_block(block),
    )
}
