//! Turns a view of the file system into Landlock rules.

use std::path::Path;
use std::{fs, io};

use landlock::{
    ABI, Access, AccessFs, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreated,
    RulesetCreatedAttr, RulesetStatus,
};

use super::view::{DEVICES, Step, View};
use crate::run::tools::is_system;

/// Older kernels enforce what they can of this, and the system call filter covers the rest.
const WANTED: ABI = ABI::V5;

pub struct Rules(RulesetCreated);

impl Rules {
    /// Opens every path now, while the worker still has the rights to.
    pub fn new(slot: &Path, view: &View) -> io::Result<Self> {
        let handled = Ruleset::default().handle_access(AccessFs::from_all(WANTED));
        let mut rules = Self(
            handled
                .and_then(Ruleset::create)
                .map_err(io::Error::other)?,
        );
        rules.allow(slot, AccessFs::from_all(WANTED))?;
        rules.allow(Path::new("/proc"), AccessFs::ReadFile | AccessFs::ReadDir)?;
        for device in DEVICES {
            rules.allow(Path::new(device), AccessFs::from_file(WANTED))?;
        }
        let with = |wanted| {
            view.steps
                .iter()
                .filter(move |it| it.1 == wanted)
                .map(|it| it.0.as_path())
        };
        let hidden: Vec<&Path> = with(Step::Hide).collect();
        with(Step::Show).try_for_each(|path| rules.show(path, &hidden))?;
        Ok(rules)
    }

    /// Binds the calling thread, and all that it starts.
    pub fn enforce(self) -> io::Result<()> {
        match self.0.restrict_self().map_err(io::Error::other)?.ruleset {
            RulesetStatus::NotEnforced => Err(io::Error::other("the kernel does not offer it")),
            _ => Ok(()),
        }
    }

    /// Landlock can only allow, so a folder that holds something hidden is allowed piece by piece.
    fn show(&mut self, path: &Path, hidden: &[&Path]) -> io::Result<()> {
        let within: Vec<&Path> = hidden
            .iter()
            .copied()
            .filter(|it| it.starts_with(path))
            .collect();
        if within.is_empty() {
            return self.allow(path, AccessFs::from_read(WANTED));
        }
        // The right to list reaches into hidden folders, but Python cannot import without it.
        if !is_system(path) || within.iter().all(|hidden| hidden.is_file()) {
            self.allow(path, AccessFs::ReadDir.into())?;
        }
        for entry in fs::read_dir(path).into_iter().flatten().flatten() {
            let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
            if !is_link && !within.contains(&entry.path().as_path()) {
                self.show(&entry.path(), &within)?;
            }
        }
        Ok(())
    }

    fn allow(&mut self, path: &Path, mut rights: BitFlags<AccessFs>) -> io::Result<()> {
        let Ok(handle) = PathFd::new(path) else {
            return Ok(());
        };
        if !path.is_dir() {
            rights &= AccessFs::from_file(WANTED);
        }
        (&mut self.0)
            .add_rule(PathBeneath::new(handle, rights))
            .map(drop)
            .map_err(io::Error::other)
    }
}
