//! Keeps the runs of hidden cases apart from all others, where a program could otherwise pass a
//! hidden source on to a run whose output the student sees.
//!
//! The two kinds never run at once, since one could read the other's command line. Where programs
//! are confined by permissions alone, what they left in folders that are open to all is removed
//! whenever the kind changes.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Condvar, Mutex, PoisonError};
use std::{fs, io};

use super::os::{self, Stamp};
use super::pool::lock;
use super::scratch;

/// How many files are looked at, nearest the root first, in the search for what is open to all.
const SEARCHED: usize = 200_000;
/// These hold nothing that is open to all and that keeps what is written to it.
const NOT_SEARCHED: [&str; 5] = ["/proc", "/sys", "/usr", "/snap", "/nix"];

#[derive(Default)]
pub struct Apart {
    state: Mutex<State>,
    is_idle: Condvar,
}

#[derive(Default)]
struct State {
    is_hidden: bool,
    running: usize,
    commons: Option<Commons>,
}

/// The right to run, until it is dropped.
pub struct Turn<'a>(&'a Apart);

/// What every user may write to.
#[derive(Default)]
struct Commons {
    scratch: PathBuf,
    /// The user ids that our programs have had. Only what they own is ever removed.
    users: HashSet<u32>,
    /// Empty until a hidden case is run.
    folders: Vec<PathBuf>,
    /// Each as it was before the hidden cases ran.
    files: Vec<(PathBuf, Option<Stamp>)>,
}

impl Apart {
    /// For programs that can write outside `scratch`.
    pub fn with_commons(scratch: &Path) -> Self {
        let apart = Self::default();
        lock(&apart.state).commons = Some(Commons {
            scratch: scratch.to_owned(),
            ..Commons::default()
        });
        apart
    }

    /// Notes that programs will run under this user id.
    pub fn admit(&self, user: u32) {
        if let Some(commons) = &mut lock(&self.state).commons {
            commons.users.insert(user);
        }
    }

    /// Waits until nothing of the other kind is running, or has left anything behind.
    pub fn turn(&self, is_hidden: bool) -> io::Result<Turn<'_>> {
        let must_wait = |state: &mut State| state.running > 0 && state.is_hidden != is_hidden;
        let mut state = self
            .is_idle
            .wait_while(lock(&self.state), must_wait)
            .unwrap_or_else(PoisonError::into_inner);
        if state.is_hidden != is_hidden {
            match &mut state.commons {
                Some(commons) if is_hidden => commons.note(),
                Some(commons) => commons.clear()?,
                None => {}
            }
            state.is_hidden = is_hidden;
        }
        state.running += 1;
        Ok(Turn(self))
    }
}

impl Drop for Apart {
    /// The next grading on this machine must find nothing either.
    fn drop(&mut self) {
        let _ = lock(&self.state).commons.as_ref().map(Commons::clear);
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        lock(&self.0.state).running -= 1;
        self.0.is_idle.notify_all();
    }
}

impl Commons {
    fn note(&mut self) {
        if self.folders.is_empty() {
            self.search();
        }
        self.files
            .iter_mut()
            .for_each(|(path, stamp)| *stamp = stamp_at(path));
    }

    /// A file of someone else's cannot be put back, so a change to one stops all open runs.
    fn clear(&self) -> io::Result<()> {
        for entry in self
            .folders
            .iter()
            .flat_map(fs::read_dir)
            .flatten()
            .flatten()
        {
            if entry.metadata().is_ok_and(|found| self.is_ours(&found)) {
                scratch::remove(&entry.path())?;
            }
        }
        let is_changed =
            |(path, stamp): &&(PathBuf, _)| stamp_at(path).is_some_and(|now| Some(now) != *stamp);
        match self.files.iter().find(is_changed) {
            Some((path, _)) => Err(io::Error::other(format!(
                "{} is open to every user, and changed while a hidden case ran; close it with `chmod o-rw`",
                path.display()
            ))),
            None => Ok(()),
        }
    }

    fn search(&mut self) {
        let (mut waiting, mut seen) = (VecDeque::from([PathBuf::from("/")]), 0);
        while let Some(folder) = waiting.pop_front().filter(|_| seen < SEARCHED) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                seen += 1;
                let path = entry.path();
                let is_skipped =
                    path == self.scratch || NOT_SEARCHED.iter().any(|it| path == Path::new(it));
                let Some(found) = entry
                    .metadata()
                    .ok()
                    .filter(|it| !is_skipped && !self.is_ours(it))
                else {
                    continue;
                };
                if found.is_dir() && os::others_may(&found, 0o1) {
                    self.folders
                        .extend(os::others_may(&found, 0o2).then(|| path.clone()));
                    waiting.push_back(path);
                } else if found.is_file() && os::others_may(&found, 0o6) {
                    self.files.push((path, None));
                }
            }
        }
    }

    fn is_ours(&self, file: &fs::Metadata) -> bool {
        os::owner(file).is_some_and(|user| self.users.contains(&user))
    }
}

fn stamp_at(path: &Path) -> Option<Stamp> {
    fs::symlink_metadata(path).ok().as_ref().map(Stamp::of)
}
