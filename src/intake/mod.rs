//! Folders and archives in, submissions out. Knows no lab and runs nothing.
//!
//! [`open`] reads names only. A submission's contents are read when it is fingerprinted or
//! unpacked.

mod archive;
mod class;
mod contents;
mod ids;
mod layout;
mod names;
mod node;
#[cfg(test)]
mod tests;
mod unpack;
mod wrapping;

use std::io;
use std::path::{Path, PathBuf};

pub use class::{open, open_one};
use node::Node;

use crate::result::Student;

/// The most that one submission may hold once unpacked.
pub const MAX_BYTES: u64 = 200 << 20;
pub const MAX_FILES: usize = 20_000;
/// How deep archives may nest within one submission. The download itself does not count.
pub const MAX_DEPTH: usize = 3;

/// What the caller knows beforehand.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// The lab and the reports, which are nobody's work.
    pub ours: Vec<PathBuf>,
    /// The layout that the user named.
    pub layout: Option<Layout>,
    /// The commands that will be run. A folder that they name is no wrapper.
    pub commands: String,
}

/// All that a folder or a download holds.
#[derive(Debug)]
pub struct Class {
    pub layout: Layout,
    /// A layout that some names fit, though the whole download does not.
    pub resembles: Option<Layout>,
    /// Sorted by id.
    pub entries: Vec<Entry>,
    /// What is nobody's work, by name.
    pub ignored: Vec<(String, Stray)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    Folders,
    Moodle,
    Canvas,
    Gradescope,
    Classroom50,
    Blackboard,
    Brightspace,
}

/// Why something beside the submissions is not taken for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stray {
    /// A document, a table or a settings file.
    NotAProgram,
    Hidden,
    /// The output folder, or a part of the lab.
    Ours,
    /// Its path in the archive leads out of the download.
    Escapes,
}

/// One student's or one team's work.
#[derive(Debug, Default)]
pub struct Entry {
    /// Unique even ignoring case, and safe as a folder's name on every platform.
    pub id: String,
    pub student: Student,
    pub doubts: Vec<Doubt>,
    parts: Vec<Part>,
    known: Known,
}

/// A submission as a plain folder, free of links.
#[derive(Debug)]
pub struct Unpacked {
    folder: PathBuf,
    pub doubts: Vec<Doubt>,
    _temporary: Option<tempfile::TempDir>,
}

/// A choice that a person may want to check. Paths are relative to the submission.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Another submission goes by the same name.
    SameName,
    /// The download should say whose work this is, and does not.
    NoOwner,
    /// One file was uploaded more than once, and the latest was taken.
    SeveralUploads { taken: String, left: Vec<String> },
    /// The work was handed in more than once. Each attempt goes by its time.
    SeveralAttempts { taken: String, left: Vec<String> },
    /// Each was unpacked into a folder of its own.
    SeveralArchives(Vec<String>),
    /// Archives that lie beside a program, or that could not be opened while another could.
    LeftPacked(Vec<String>),
    /// Links that lead out of the submission, or nowhere.
    SkippedLinks(Vec<String>),
    /// Paths that lead out of the submission, or that cannot be made as files.
    SkippedPaths(Vec<String>),
}

/// Why there is no folder to grade.
#[derive(Debug)]
pub enum Unusable {
    Empty,
    /// The download lists the student, but has no folder for them.
    Missing,
    /// The whole submission is a link.
    Link,
    Unsupported {
        file: String,
        packing: Packing,
    },
    Corrupt {
        file: String,
        cause: String,
    },
    PastLimit(Limit),
    Machine(io::Error),
}

/// A way of packing files that we cannot undo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// The format's usual name, such as `RAR`.
    Format(&'static str),
    Encrypted,
    /// A zip compressed with something other than Deflate.
    ZipMethod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Bytes,
    Files,
    Depth,
}

/// A file or folder of the download, and its place in the submission.
#[derive(Debug)]
struct Part {
    node: Node,
    /// Empty for a folder whose contents are the submission's top level.
    path: String,
    /// The file's name before we took off what looked like the platform's suffix.
    uploaded_as: Option<String>,
}

impl Entry {
    /// A hash that changes whenever the submission's files do.
    pub fn fingerprint(&self) -> io::Result<String> {
        contents::fingerprint(&self.parts, &self.known.ours)
    }

    /// The original folder if it can be graded as it lies, and otherwise a temporary one.
    pub fn unpack(&self) -> Result<Unpacked, Unusable> {
        unpack::unpack(&self.parts, &self.known)
    }
}

impl Unpacked {
    pub fn folder(&self) -> &Path {
        &self.folder
    }
}

impl Part {
    /// A folder's contents, or a file under its own name.
    fn whole(node: Node) -> Self {
        let path = if node.is_folder() {
            String::new()
        } else {
            node.name.clone()
        };
        Self::at(node, path)
    }

    fn at(node: Node, path: String) -> Self {
        Self {
            node,
            path,
            uploaded_as: None,
        }
    }
}

impl From<io::Error> for Unusable {
    fn from(error: io::Error) -> Self {
        Self::Machine(error)
    }
}
