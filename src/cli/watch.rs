//! Waits for a file to be saved.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::{DirEntry, WalkDir};

use super::Failure;
use crate::files::is_cache;
use crate::run;

const PAUSE: Duration = Duration::from_millis(150);
/// No submission may have more.
const MOST_FILES: usize = 20_000;
/// What editors, runtimes and logs write by themselves.
const NOISE: [&str; 6] = ["~", "#", ".swp", ".tmp", ".log", "__pycache__"];

/// The length and the time of each file.
type Look = BTreeMap<PathBuf, (u64, Option<SystemTime>)>;

/// Files and folders, and how they last looked. Looking works on shared and virtual disks too, of
/// which a system sends no word.
pub struct Files {
    roots: Vec<PathBuf>,
    seen: Look,
}

impl Files {
    pub fn as_they_are(roots: Vec<PathBuf>) -> Self {
        let roots: Vec<PathBuf> = (roots.into_iter())
            .map(|it| it.canonicalize().unwrap_or(it))
            .collect();
        Self {
            seen: look(&roots),
            roots,
        }
    }

    /// Returns once they differ, and have stayed so for a moment: an editor saves in several steps.
    pub fn wait_for_change(&mut self) -> Result<(), Failure> {
        let mut before = self.seen.clone();
        loop {
            std::thread::sleep(PAUSE);
            if run::interrupted() {
                return Err(Failure::Interrupted);
            }
            let now = look(&self.roots);
            if now == before && now != self.seen {
                self.seen = now;
                return Ok(());
            }
            before = now;
        }
    }
}

fn look(roots: &[PathBuf]) -> Look {
    // Our own output may have been sent to a file among them.
    let ours = ["/dev/stdout", "/dev/stderr"].map(|it| Path::new(it).canonicalize().ok());
    let is_wanted = |entry: &DirEntry| {
        entry.depth() == 0
            || !(is_noise(entry.file_name())
                || entry.file_type().is_dir() && is_cache(entry.path()))
    };
    let within = |root| {
        let entries = WalkDir::new(root).sort_by_file_name().into_iter();
        entries.filter_entry(is_wanted).flatten().take(MOST_FILES)
    };
    (roots.iter().flat_map(within))
        .filter(|entry| !ours.iter().flatten().any(|it| it == entry.path()))
        .filter_map(|entry| {
            let file = entry.path().metadata().ok().filter(|it| it.is_file())?;
            Some((entry.into_path(), (file.len(), file.modified().ok())))
        })
        .collect()
}

fn is_noise(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('.') || NOISE.iter().any(|it| name.ends_with(it))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn only_what_a_person_saves_is_looked_at() {
        let folder = tempfile::tempdir().unwrap();
        for name in [
            "src/main.py",
            "src/main.py~",
            "src/.main.py.swp",
            "__pycache__/a.pyc",
            ".git/index",
            "check.log",
            "target/CACHEDIR.TAG",
        ] {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        let seen: Vec<_> = look(&[folder.path().to_owned()]).into_keys().collect();
        assert_eq!(seen, [folder.path().join("src/main.py")]);
    }
}
