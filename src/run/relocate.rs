//! Makes a command that the user typed work from the private copy.
//!
//! Each path in it that leads out of the copy is given in full, and its folder is made readable.

use std::path::{self, Path, PathBuf};

use super::tools::{catalogue, is_system};
use super::{Runner, os};

/// The folders that a typed command is moved between.
pub struct Move<'a> {
    pub runner: &'a Runner,
    pub original: &'a Path,
    pub copy: &'a Path,
    /// The one name that must mean the copy's file, whatever the original has.
    pub input_name: &'a str,
}

impl Move<'_> {
    /// The command to run, and what it must be able to read.
    pub fn relocate(&self, words: &[String]) -> (Vec<String>, Vec<PathBuf>) {
        let mut readable = Vec::new();
        let mut relocate = |text: &str, is_program| {
            let place = self.locate(text, is_program)?;
            let place = self
                .runner
                .tools
                .bring_within_reach(&place, &self.runner.private);
            readable.extend(self.needed_by(&place));
            Some(place.to_string_lossy().into_owned())
        };
        // Paths also stand in `--lab=x`, in class paths and in lines of shell.
        let is_break = |c: char| c.is_whitespace() || "=:;\"'<>|&()".contains(c);
        let relocated = words.iter().enumerate().map(|(at, word)| {
            relocate(word, at == 0).unwrap_or_else(|| {
                let pieces = word.split_inclusive(is_break).map(|piece| {
                    let (text, rest) = piece.split_at(piece.find(is_break).unwrap_or(piece.len()));
                    let is_name = text.contains(char::is_alphanumeric);
                    let relocated = is_name
                        .then(|| relocate(text, text == "parsegrade"))
                        .flatten();
                    relocated.unwrap_or_else(|| text.to_owned()) + rest
                });
                pieces.collect()
            })
        });
        (relocated.collect(), readable)
    }

    /// The full path of what a word names, if that is a file or folder which the copy lacks.
    fn locate(&self, text: &str, is_program: bool) -> Option<PathBuf> {
        if is_program && !text.contains(path::is_separator) {
            let program = self.runner.tools.on_path(text)?;
            let is_visible = is_system(&program) && text != "parsegrade";
            return (!is_visible && catalogue::lookup(text).is_none()).then_some(program);
        }
        let is_in_copy =
            os::canonical(&self.copy.join(text)).is_ok_and(|it| it.starts_with(self.copy));
        if is_in_copy || text == self.input_name || !text.contains(['.', '/', '\\']) {
            return None;
        }
        let mut places = [self.original.join(text), path::absolute(text).ok()?].into_iter();
        let place = places.find(|place| place.is_file() || place.is_dir())?;
        if ["/dev", "/proc"]
            .iter()
            .any(|special| place.starts_with(special))
        {
            return None;
        }
        // The last step is left as it is, since a Python environment is known by its link's place.
        match place.file_name() {
            Some(name) => Some(os::canonical(place.parent()?).ok()?.join(name)),
            None => os::canonical(&place).ok(),
        }
    }

    /// A file and what is beside it: for a program in `bin`, its whole installation.
    fn needed_by(&self, place: &Path) -> Vec<PathBuf> {
        let mut needed = Vec::new();
        for file in [place.to_owned()].into_iter().chain(os::canonical(place)) {
            let folder = file.parent().filter(|_| file.is_file()).unwrap_or(&file);
            let prefix = folder
                .parent()
                .filter(|it| folder.ends_with("bin") && it.join("lib").is_dir());
            if !self
                .runner
                .private
                .iter()
                .any(|private| folder.starts_with(private))
            {
                needed.push(prefix.unwrap_or(folder).to_owned());
            }
            needed.push(file);
        }
        needed.retain(|path| path.parent().is_some());
        needed
    }
}
