//! A copy of a built program that is put back as it was after every case.
//!
//! Most programs write nothing, so the usual cost is one `stat` for each file, or where there are
//! many files, one question to the kernel.

use std::collections::HashSet;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::copy;
use super::os::{self, Changes, Stamp};
use super::scratch::{self, Folder, Owner, Usage};

/// With fewer files than this, looking at each costs less than setting up a watcher.
const WORTH_WATCHING: usize = 64;

/// A slot as the build left it. Nothing runs in it again.
#[derive(Debug)]
pub struct Template {
    slot: Folder,
    /// Paths within the slot, each folder before what it holds.
    entries: Vec<(PathBuf, Metadata)>,
    known: HashSet<PathBuf>,
}

pub struct Workspace<'a> {
    template: &'a Template,
    slot: Folder,
    owner: Option<Owner>,
    /// For each entry of the template, its path here and how it looked when it was last right.
    stamps: Vec<(PathBuf, Option<Stamp>)>,
    changes: Option<Changes>,
}

impl Template {
    pub fn new(slot: Folder) -> io::Result<Self> {
        let mut entries = Vec::new();
        for entry in WalkDir::new(slot.path()) {
            let entry = entry.map_err(io::Error::other)?;
            // What the build opened to others would carry one case's source to the next.
            os::withdraw(entry.path(), 0o022)?;
            let found = entry.path().symlink_metadata()?;
            let path = entry
                .path()
                .strip_prefix(slot.path())
                .map_err(io::Error::other)?;
            if found.is_dir() || found.is_file() || found.is_symlink() {
                entries.push((path.to_owned(), found));
            }
        }
        let known = entries.iter().map(|(path, _)| path.clone()).collect();
        Ok(Self {
            slot,
            entries,
            known,
        })
    }

    pub fn path(&self) -> &Path {
        self.slot.path()
    }

    pub fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        self.entries
            .iter()
            .for_each(|(_, entry)| usage.count(entry));
        usage
    }
}

impl<'a> Workspace<'a> {
    pub fn new(template: &'a Template, slot: Folder, owner: Option<Owner>) -> io::Result<Self> {
        let stamps = template
            .entries
            .iter()
            .map(|(path, _)| (slot.path().join(path), None));
        let changes = (stamps.len() >= WORTH_WATCHING)
            .then(Changes::new)
            .flatten();
        let mut workspace = Self {
            template,
            stamps: stamps.collect(),
            slot,
            owner,
            changes,
        };
        workspace.restore()?;
        Ok(workspace)
    }

    pub fn path(&self) -> &Path {
        self.slot.path()
    }

    pub fn into_slot(self) -> Folder {
        self.slot
    }

    /// Replaces the contents of one of the template's files.
    pub fn write(&mut self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let path = self.slot.path().join(path);
        // Emptying the file first would make ext4 flush it to the disk on closing.
        let mut file = File::options().write(true).open(&path)?;
        file.write_all(contents)?;
        file.set_len(contents.len() as u64)?;
        let stamp = Stamp::of(&file.metadata()?);
        drop(file);
        self.changes.as_ref().map(Changes::take);
        let entry = self
            .stamps
            .iter_mut()
            .find(|entry| entry.0.as_os_str() == path.as_os_str());
        entry.into_iter().for_each(|entry| entry.1 = Some(stamp));
        Ok(())
    }

    /// At most `limit` bytes of a plain file that is not behind a link.
    pub fn read(&self, path: &Path, limit: usize) -> Option<Vec<u8>> {
        let path = plain_file(self.slot.path(), path)?;
        let mut contents = Vec::new();
        File::open(path)
            .ok()?
            .take(limit as u64)
            .read_to_end(&mut contents)
            .ok()?;
        Some(contents)
    }

    pub fn is_changed(&self) -> bool {
        self.changes.as_ref().is_none_or(Changes::take)
            && self
                .stamps
                .iter()
                .any(|(path, stamp)| *stamp != stamp_at(path))
    }

    /// The plain files that are new or changed, in order.
    pub fn written(&self) -> Vec<PathBuf> {
        let entries = WalkDir::new(self.path())
            .sort_by_file_name()
            .into_iter()
            .flatten();
        let files = entries.filter(|entry| entry.file_type().is_file());
        let changed = files.filter(|file| {
            !self
                .stamps
                .contains(&(file.path().to_owned(), stamp_at(file.path())))
        });
        changed
            .map(|file| file.relative_path().to_owned())
            .collect()
    }

    /// Undoes every change. Folders are mended in place, since some are mounted elsewhere.
    pub fn restore(&mut self) -> io::Result<()> {
        let mut mended = Vec::new();
        for (at, (path, stamp)) in self.stamps.iter().enumerate() {
            if stamp.is_none() || *stamp != stamp_at(path) {
                self.mend(path, &self.template.entries[at])?;
                mended.push(at);
            }
        }
        for (at, (path, stamp)) in self.stamps.iter_mut().enumerate() {
            let is_folder = self.template.entries[at].1.is_dir();
            if is_folder && *stamp != stamp_at(path) {
                os::set_modified(path, copy::epoch())?;
            }
            if is_folder || mended.binary_search(&at).is_ok() {
                *stamp = stamp_at(path);
            }
            if is_folder {
                self.changes.take_if(|changes| !changes.watch(path));
            }
        }
        Ok(())
    }

    fn mend(&self, path: &Path, (relative, original): &(PathBuf, Metadata)) -> io::Result<()> {
        let source = self.template.path().join(relative);
        if !original.is_dir() {
            scratch::remove(path)?;
            if original.is_symlink() {
                os::link(&fs::read_link(source)?, path)?;
            } else {
                copy::file(&source, path, original.modified()?)?;
            }
            return os::give(path, self.owner);
        }
        if !fs::symlink_metadata(path).is_ok_and(|found| found.is_dir()) {
            scratch::remove(path)?;
            fs::create_dir(path)?;
        }
        os::set_mode(path, 0o700)?;
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            if !self
                .template
                .known
                .contains(&relative.join(entry.file_name()))
            {
                scratch::remove(&entry.path())?;
            }
        }
        os::give(path, self.owner)
    }
}

/// The full path of a plain file within `root`, if no link is on the way to it.
pub fn plain_file(root: &Path, path: &Path) -> Option<PathBuf> {
    let mut full = root.to_owned();
    for part in path {
        full.push(part);
        if full.is_symlink() {
            return None;
        }
    }
    full.is_file().then_some(full)
}

fn stamp_at(path: &Path) -> Option<Stamp> {
    fs::symlink_metadata(path).ok().as_ref().map(Stamp::of)
}
