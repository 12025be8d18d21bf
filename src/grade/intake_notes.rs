//! Words for what was found, chosen or refused in reading the submissions.

use crate::intake::{
    Doubt, Layout, Limit, MAX_BYTES, MAX_DEPTH, MAX_FILES, Packing, Stray, Unusable,
};
use crate::result::{Note, NoteKind};

/// How many paths a note names.
const SHOWN: usize = 5;

/// Completes "read as …".
pub fn layout(layout: Layout) -> &'static str {
    match layout {
        Layout::Folders => "a folder of submissions",
        Layout::Moodle => "a Moodle download",
        Layout::Canvas => "a Canvas download",
        Layout::Gradescope => "a Gradescope export",
        Layout::Classroom50 => "a Classroom 50 download",
        Layout::Blackboard => "a Blackboard download",
        Layout::Brightspace => "a Brightspace download",
    }
}

/// What to do about a download that fits a layout only in part.
pub fn resemblance(near: Layout) -> String {
    format!(
        "some names here are as in {}, but the whole does not fit one, so each file and folder is \
         taken for a student; if it is one, give `--layout {}`",
        layout(near),
        format!("{near:?}").to_lowercase()
    )
}

/// Why something was not taken for a submission.
pub fn stray(stray: Stray) -> &'static str {
    match stray {
        Stray::NotAProgram => "not a program, a folder or an archive",
        Stray::Hidden => "hidden",
        Stray::Ours => "part of the lab or of the reports",
        Stray::Escapes => "its path leads out of the download",
    }
}

/// Why a submission could not be unpacked.
pub fn unusable(unusable: &Unusable) -> Note {
    const REPACK: &str = "Unpack it by hand, or pack it again as a plain `.zip` or `.tar.gz`.";
    const TRIM: &str = "Leave out build output and libraries, and hand it in again.";
    let text = match unusable {
        Unusable::Empty => "The submission is empty.".to_owned(),
        Unusable::Missing => {
            "The download lists this submission but has no folder or file for it. Download it again, or look at it on the platform."
                .to_owned()
        }
        Unusable::Link => {
            "The submission is a link, and links are not followed. Put the files in its place."
                .to_owned()
        }
        Unusable::Unsupported { file, packing } => match packing {
            Packing::Format(format) => {
                format!("`{file}` is packed with {format}, which cannot be opened. {REPACK}")
            }
            Packing::Encrypted => format!("`{file}` needs a password. {REPACK}"),
            Packing::ZipMethod => {
                format!("`{file}` is compressed with something other than Deflate. {REPACK}")
            }
        },
        Unusable::Corrupt { file, cause } => {
            format!("`{file}` is damaged or cut short ({cause}). A new copy is needed.")
        }
        Unusable::PastLimit(Limit::Bytes) => {
            format!(
                "Unpacked, the submission is over the limit of {} MiB. {TRIM}",
                MAX_BYTES >> 20
            )
        }
        Unusable::PastLimit(Limit::Files) => {
            format!(
                "The submission is over the limit of {},000 files. {TRIM}",
                MAX_FILES / 1000
            )
        }
        Unusable::PastLimit(Limit::Depth) => {
            format!("Archives are nested deeper than the limit of {MAX_DEPTH}. {REPACK}")
        }
        Unusable::Machine(error) => {
            format!("The submission could not be read or unpacked on this machine: {error}.")
        }
    };
    Note::new(NoteKind::Status, text)
}

/// The note goes into the student's own files, so it names no one else.
pub fn doubt(doubt: &Doubt) -> Note {
    let text = match doubt {
        Doubt::SameName => {
            "Another submission goes by the same name; check the id before entering the mark."
                .to_owned()
        }
        Doubt::NoOwner => "`submission_metadata.yml` does not say whose work this is.".to_owned(),
        Doubt::SeveralUploads { taken, left } => {
            format!(
                "The latest upload, `{taken}`, was taken in place of {}.",
                paths(left)
            )
        }
        Doubt::SeveralAttempts { taken, left } => format!(
            "The attempt of `{taken}` was taken as the last with a program. Not graded: {}.",
            paths(left)
        ),
        Doubt::SeveralArchives(files) => {
            format!(
                "There are several archives, each unpacked into its own folder: {}.",
                paths(files)
            )
        }
        Doubt::LeftPacked(files) => {
            format!(
                "The program was found outside {}, which stayed packed.",
                paths(files)
            )
        }
        Doubt::SkippedLinks(links) => {
            format!(
                "Links that lead to nothing within the submission were left out: {}.",
                paths(links)
            )
        }
        Doubt::SkippedPaths(skipped) => format!(
            "Paths that lead outside the submission, or cannot be ordinary files, were left out: {}.",
            paths(skipped)
        ),
    };
    Note {
        kind: NoteKind::Doubt,
        text,
        block: None,
    }
}

fn paths(paths: &[String]) -> String {
    let quoted = |path: &String| format!("`{}`", &path[..path.floor_char_boundary(200)]);
    let shown = paths
        .iter()
        .take(SHOWN)
        .map(quoted)
        .collect::<Vec<_>>()
        .join(", ");
    match paths.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
