//! The temporary folders that programs are built and run in: making, measuring and removing them.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::os;

/// The folders in every slot. The submission is in the first.
pub const PARTS: [&str; 3] = [WORK, "home", TMP];
pub const TMP: &str = "tmp";
pub const WORK: &str = "work";
/// A slot's path in all that people read, and within a namespace its true path.
pub const SHOWN: &str = "/sandbox";

const PREFIX: &str = "parsegrade-run-";
const LOCK: &str = "lock";

/// The folder that holds all of one run's slots. It is locked for as long as that run lives.
pub struct Scratch {
    root: Folder,
    _lock: File,
}

/// A folder that is removed when this is dropped, whatever a program has done to it.
#[derive(Debug)]
pub struct Folder(PathBuf);

/// The ids that a program runs under when we are root.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Owner {
    /// One for each slot.
    pub user: u32,
    /// One for each submission.
    pub group: u32,
}

/// An amount of disk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Usage {
    pub bytes: u64,
    pub files: u64,
}

impl Scratch {
    /// Makes the folder, and removes any that a killed run has left beside it.
    pub fn new() -> io::Result<Self> {
        let parent = os::temporary_folder();
        let in_parent = |error: io::Error| {
            io::Error::new(error.kind(), format!("{}: {error}", parent.display()))
        };
        let root = Folder::new(&os::canonical(&parent).map_err(in_parent)?, PREFIX, 0o711)
            .map_err(in_parent)?;
        // The lock gets its name only once it is held, or another run could take us for dead.
        let draft = root.0.join("draft");
        let lock = File::create(&draft)?;
        if lock.try_lock().is_ok() {
            fs::rename(draft, root.0.join(LOCK))?;
        }
        remove_abandoned(&parent, &root.0);
        Ok(Self { root, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        self.root.path()
    }

    /// An empty folder that no other submission's user can enter.
    pub fn slot(&self) -> io::Result<Folder> {
        Folder::new(self.path(), "", 0o750)
    }
}

impl Folder {
    fn new(parent: &Path, prefix: &str, mode: u32) -> io::Result<Self> {
        let made = tempfile::Builder::new()
            .prefix(prefix)
            .rand_bytes(12)
            .tempdir_in(parent)?;
        let folder = Self(made.keep());
        os::set_mode(&folder.0, mode)?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = remove(&self.0);
    }
}

impl Usage {
    pub fn plus(self, other: Self) -> Self {
        Self {
            bytes: self.bytes + other.bytes,
            files: self.files + other.files,
        }
    }

    pub fn count(&mut self, entry: &Metadata) {
        self.bytes = self
            .bytes
            .saturating_add(if entry.is_file() { entry.len() } else { 0 });
        self.files += 1;
    }

    pub fn exceeds(self, limit: Self) -> bool {
        self.bytes > limit.bytes || self.files > limit.files
    }

    /// Adds what is in a folder, stopping as soon as the sum is past `limit`. A folder that cannot
    /// be listed could hide any amount, so it is past the limit too.
    pub fn fits_with(&mut self, folder: &Path, limit: Self) -> bool {
        WalkDir::new(folder).into_iter().all(|entry| {
            match entry
                .map_err(io::Error::from)
                .and_then(|it| it.path().symlink_metadata())
            {
                Ok(entry) => {
                    self.count(&entry);
                    !self.exceeds(limit)
                }
                Err(error) => {
                    matches!(
                        error.kind(),
                        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
                    )
                }
            }
        })
    }
}

/// Removes a file, a link or a folder, however deep it is and whatever its permissions.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        Ok(found) if found.is_dir() => os::set_mode(path, 0o700)?,
        _ => return fs::remove_file(path),
    }
    let mut pending = vec![(path.to_owned(), 0)];
    let mut emptied = Vec::new();
    while let Some((folder, depth)) = pending.pop() {
        for entry in fs::read_dir(&folder)?.collect::<io::Result<Vec<_>>>()? {
            if !entry.file_type()?.is_dir() {
                fs::remove_file(entry.path())?;
                continue;
            }
            os::set_mode(&entry.path(), 0o700)?;
            if depth < 8 {
                pending.push((entry.path(), depth + 1));
            } else {
                // Moving deep folders to the top keeps every path within the system's limit.
                let top = tempfile::tempdir_in(path)?.keep();
                fs::rename(entry.path(), top.join("deep"))?;
                pending.push((top, 1));
            }
        }
        emptied.push(folder);
    }
    emptied.iter().rev().try_for_each(fs::remove_dir)
}

fn remove_abandoned(parent: &Path, ours: &Path) {
    let Ok(us) = fs::metadata(ours) else { return };
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        if !entry.file_name().to_string_lossy().starts_with(PREFIX) {
            continue;
        }
        let Ok(found) = entry.metadata() else {
            continue;
        };
        if !found.is_dir() || os::owner(&found) != os::owner(&us) {
            continue;
        }
        let age = found.modified().ok().and_then(|time| time.elapsed().ok());
        let abandoned = match File::options().write(true).open(entry.path().join(LOCK)) {
            Ok(lock) => lock.try_lock().is_ok(),
            Err(_) => age.is_some_and(|age| age > Duration::from_hours(24)),
        };
        if abandoned {
            let _ = remove(&entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_and_locked_folder_is_removed() {
        let scratch = Scratch::new().unwrap();
        let slot = scratch.slot().unwrap();
        let (tree, next) = (slot.path().join("tree"), slot.path().join("next"));
        fs::create_dir(&tree).unwrap();
        for _ in 0..300 {
            fs::create_dir(&next).unwrap();
            fs::rename(&tree, next.join("a-name-that-makes-the-path-too-long")).unwrap();
            fs::rename(&next, &tree).unwrap();
        }
        os::set_mode(&tree, 0).unwrap();
        remove(&tree).unwrap();
        assert!(!tree.exists());
    }

    #[test]
    fn a_live_run_keeps_its_folder() {
        let first = Scratch::new().unwrap();
        let _second = Scratch::new().unwrap();
        assert!(first.path().exists());
    }
}
