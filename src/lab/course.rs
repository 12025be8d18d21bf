//! What a course has besides its grammar: a solution, and programs of its own.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::document::Document;
use super::settings::no_grammar;
use super::suite::{self, Entry};
use super::{Settings, Syntax, expected};
use crate::case::{Category, Intent, OutputCheck};
use crate::files::{self, FileError};
use crate::oracle::Oracle;
use crate::syntax::SyntaxError;

pub struct Course {
    pub solution: Option<PathBuf>,
    pub samples: Vec<PathBuf>,
}

/// A sample on which the grammar disagrees with the course.
#[derive(Clone)]
pub struct Dispute {
    pub path: PathBuf,
    pub source: String,
    /// The grammar's, if it is the grammar that rejects.
    pub error: Option<SyntaxError>,
    /// Whether it is a case all the same, since its output decides.
    pub is_kept: bool,
}

impl Course {
    pub fn is_empty(&self) -> bool {
        self.solution.is_none() && self.samples.is_empty()
    }

    pub(super) fn check(&self, document: &Document, syntax: &Syntax) -> Result<(), FileError> {
        if !self.is_empty() && matches!(syntax, Syntax::PerSubmission(_)) {
            return Err(document
                .error(
                    &["grammar"],
                    "`solution` and `samples` need one grammar for the whole class",
                )
                .help("take them out, or name the course's grammar"));
        }
        match self.solution.as_deref().is_some_and(Path::is_file) {
            true => Err(document
                .error(&["solution"], "`solution` names a file")
                .help("put it in a folder of its own, as a submission is, and name that")),
            false => Ok(()),
        }
    }
}

impl Settings {
    /// What students' programs must not read.
    pub fn secrets(&self) -> Vec<PathBuf> {
        let course = self.course.solution.iter().chain(&self.course.samples);
        let all = self
            .hidden
            .iter()
            .chain(course)
            .chain(&self.protocol.recipe.provide);
        all.cloned().collect()
    }

    pub(super) fn samples(&self) -> Result<Vec<Entry>, FileError> {
        let mut entries = Vec::new();
        for (number, root) in self
            .course
            .samples
            .iter()
            .enumerate()
            .filter(|(_, it)| it.exists())
        {
            let mut paths = suite::files(root, &self.hidden)?;
            let mut tests = expected::take_tests(root, &mut paths, &self.protocol);
            // Beside sources with expected files, a file of another kind is a handout or a script.
            let is_source = |path: &PathBuf| {
                tests.is_empty()
                    || tests
                        .iter()
                        .any(|it| it.source.extension() == path.extension())
            };
            paths.retain(is_source);
            tests.extend(paths.into_iter().filter_map(expected::Test::alone));
            tests.sort_by(|a, b| a.source.cmp(&b.source));
            if tests.is_empty() {
                return Err(FileError::new(root, "there is no program in these samples")
                    .help("put the course's source files here, or take it out of `samples`"));
            }
            for test in tests {
                entries.push(test.entry(root, number > 0, &self.protocol)?);
            }
        }
        Ok(entries)
    }

    /// Holds the samples among these entries against the grammar, and leaves out those in dispute
    /// that nothing else can judge.
    pub(super) fn settle_samples(
        &self,
        entries: &mut Vec<Entry>,
        oracle: &Oracle,
    ) -> Result<Vec<Dispute>, FileError> {
        let (mut disputes, has_solution) = (Vec::new(), self.course.solution.is_some());
        if matches!(self.syntax, Syntax::Absent) {
            if let Some(bare) = entries
                .iter()
                .find(|it| it.model.output.is_empty() && !has_solution)
            {
                let message = format!(
                    "case `{}` has no expected output, and the lab has no grammar",
                    bare.draft.id
                );
                return Err(no_grammar(&self.document, &message));
            }
            for entry in entries {
                (entry.draft.category, entry.draft.expect, entry.draft.twin) =
                    (Category::Samples, None, None);
            }
            return Ok(disputes);
        }
        entries.retain_mut(|entry| {
            let Some(path) = entry.sample_path().map(Path::to_owned) else {
                return true;
            };
            let (said, has_files) = (entry.draft.expect.take(), !entry.model.output.is_empty());
            if self.checks.output == OutputCheck::None {
                entry.model.output.clear();
            }
            let error = oracle
                .errors(&entry.draft.source)
                .ok()
                .and_then(|it| it.into_iter().next());
            // The solution has yet to bear this out.
            entry.model.rejected = has_solution
                && error.is_none()
                && said == Some(Intent::Reject)
                && entry.model.output.is_empty();
            if has_solution && !has_files || error.is_some() == (said == Some(Intent::Reject)) {
                return true;
            }
            let (source, is_kept) = (
                entry.draft.source.clone(),
                entry.model.rejected || !entry.model.output.is_empty(),
            );
            disputes.push(Dispute {
                path,
                source,
                error,
                is_kept,
            });
            is_kept
        });
        Ok(disputes)
    }

    /// A hash of the solution's files and the supplied ones.
    pub(super) fn code_fingerprint(&self) -> Result<String, FileError> {
        let mut hasher = blake3::Hasher::new();
        for root in self
            .course
            .solution
            .iter()
            .chain(&self.protocol.recipe.provide)
        {
            let is_code = |it: &walkdir::DirEntry| {
                it.depth() == 0
                    || ![".git", "target", "__pycache__"]
                        .iter()
                        .any(|name| it.file_name() == *name)
            };
            let found = WalkDir::new(root)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(is_code);
            for file in found.flatten().filter(|it| it.path().is_file()) {
                let name = file.path().strip_prefix(root).unwrap_or(file.path());
                let bytes =
                    std::fs::read(file.path()).or_else(|_| files::read_bytes(file.path()))?;
                hasher
                    .update(name.as_os_str().as_encoded_bytes())
                    .update(blake3::hash(&bytes).as_bytes());
            }
        }
        Ok(hasher.finalize().to_hex().to_string())
    }
}
