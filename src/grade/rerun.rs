//! The command that runs one case again, for whoever will read the report.

use std::path::Path;

use super::Work;
use crate::lab::Settings;
use crate::run;

/// Where an exported starter repository has its lab.
const STARTER_LAB: &str = ".parsegrade/lab/lab.toml";

#[derive(Clone, Copy)]
pub enum Reader<'a> {
    /// Whoever typed the command, with the folder that they named, if they named one.
    Typist(Option<&'a Path>),
    /// A student, in their own folder on another machine.
    Student,
}

impl Work<'_> {
    pub(super) fn rerun(&self, settings: &Settings, command: &[String], id: &str) -> String {
        let origin = &settings.origin;
        // The work may have been found in a folder of the repository.
        let is_from_starter = self
            .folder
            .ancestors()
            .take(3)
            .any(|it| it.join(STARTER_LAB).is_file());
        let (lab, folder) = match self.reader {
            Reader::Typist(folder) => (origin.as_path(), folder),
            Reader::Student if is_from_starter => (Path::new(STARTER_LAB), None),
            Reader::Student if origin.is_dir() => (Path::new("lab.toml"), None),
            Reader::Student => (origin.file_name().map_or(origin.as_path(), Path::new), None),
        };
        let (lab, folder) = (lab.to_string_lossy(), folder.map(Path::to_string_lossy));
        let mut words = vec!["parsegrade", "check"];
        words.extend(["--lab", &lab].into_iter().filter(|_| lab != "lab.toml"));
        words.extend(folder.as_deref());
        words.extend(["--only", id]);
        words.extend((!command.is_empty()).then_some("--"));
        words.extend(command.iter().map(String::as_str));
        run::quoted(&words)
    }
}
