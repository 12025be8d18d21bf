//! Whether a submission that could not be run gets a zero or no mark. This is decided here alone.
//!
//! It is a zero only where the fault is certainly the student's.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::{intake_notes, unready};
use crate::answer::{Answer, Verdict};
use crate::files::{self, FileError};
use crate::intake::Unusable;
use crate::judge::Mismatch;
use crate::judge::learn::Sample;
use crate::lab::{Lab, Settings, Syntax};
use crate::panics::Panic;
use crate::result::{Note, NoteKind, Status};
use crate::run::{Doubt, Obstacle, Program, Unready};

/// What a program says when it has not been started as its author starts it.
static NOT_STARTED: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(
        r"(?ix) \busage\b | no\ such\ file | (?:file|command|:)\ not\ found | FileNotFound | permission\ denied
        | read-only\ file | (?:can.?t|cannot|can\ not|could\ ?n.t|unable\ to|failed\ to|error)\ (?:open|find|load)
        | \benter\b.*\b(?:file|name|path) | EOFError | NoSuchElementException | ImportError | no\ display
        | HeadlessException | unknown\ (?:command|option)",
    )
});

/// Times and addresses, which differ between runs that did the same.
static INCIDENTAL: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(r"0x[0-9a-f]+|[0-9]+\.[0-9]+|[0-9]+ ?[mµn]s\b|[0-9]+:[0-9]{2}:[0-9]{2}")
});

/// A status other than `graded`, and the note that says why.
pub type Ungraded = (Status, Note);

pub fn of_unready(unready: &Unready) -> Ungraded {
    let status = match unready {
        Unready::BuildFailed { .. } => Status::BuildFailed,
        Unready::NotRunnable(Obstacle::Unfamiliar(_) | Obstacle::NoProduct) => Status::NotGraded,
        Unready::NotRunnable(_) => Status::NotRunnable,
        _ => Status::NotGraded,
    };
    (status, unready::note(unready))
}

/// A program that accepts no valid source, or accepts every source, earns nothing. That is no
/// mark if it may be for the way in which we started it. `samples` are the open cases.
pub fn of_idle(
    program: &Program,
    lab: &Lab,
    samples: &[Sample],
    mismatch: Option<&Mismatch>,
) -> Option<Ungraded> {
    let first = samples.first()?.answer;
    let verdicts = |is_valid| -> Vec<Verdict> {
        let alike = samples.iter().filter(|it| it.case.is_valid() == is_valid);
        alike.map(|it| it.answer.verdict).collect()
    };
    let (valid, invalid) = (verdicts(true), verdicts(false));
    let accepts_none = !valid.contains(&Verdict::Accept);
    let accepts_all = valid
        .iter()
        .chain(&invalid)
        .all(|&it| it == Verdict::Accept);
    // A lab may have no invalid source at all, where the course asks for no errors.
    let is_telling = !invalid.is_empty() || accepts_none && !lab.is_partial;
    if valid.is_empty() || !is_telling || !accepts_none && !accepts_all {
        return None;
    }
    let is_in_all = |line: &str| {
        samples
            .iter()
            .all(|it| it.answer.excerpt.lines().any(|other| other == line))
    };
    let says_so = first
        .excerpt
        .lines()
        .any(|line| NOT_STARTED.is_match(line) && is_in_all(line));
    let is_constant = is_constant(samples.iter().map(|it| it.answer));
    // An interpreter does this when it lacks the option that has it only parse.
    let mostly_crashes =
        accepts_none && 2 * valid.iter().filter(|&&it| it == Verdict::Crash).count() > valid.len();
    // One that tells valid from invalid in a way of its own has parsed.
    let has_parsed = mismatch.is_some_and(|it| it.table().is_some());
    let is_guess = program
        .doubts
        .iter()
        .any(|doubt| matches!(doubt, Doubt::Entry { .. }));
    (is_guess
        || !has_parsed && (says_so || program.is_substantial && (is_constant || mostly_crashes)))
        .then(|| {
            (
                Status::NotGraded,
                unready::idle(&program.command, &first.excerpt, !is_constant),
            )
        })
}

/// Whether these runs all ended alike and printed the same.
pub(super) fn is_constant<'a>(answers: impl Iterator<Item = &'a Answer>) -> bool {
    let mut conducts = answers.map(|answer| {
        let lines = answer
            .excerpt
            .lines()
            .map(|line| INCIDENTAL.replace_all(line, "").into_owned());
        (answer.ending, lines.collect::<Vec<_>>())
    });
    conducts
        .next()
        .is_none_or(|first| conducts.all(|it| it == first))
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
