//! Brings files from under a closed folder, such as `/root`, within reach of another user.
//!
//! This is needed only where there are neither namespaces nor Landlock. Hard links make it cheap.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use walkdir::WalkDir;

use super::locate::Tool;
use crate::run::pool::lock;
use crate::run::{copy, os};

const TOOLCHAIN_FILES: usize = 500_000;
const NEIGHBOURS: usize = 2_000;

pub struct Mirror {
    scratch: PathBuf,
    made: Mutex<BTreeMap<PathBuf, Option<PathBuf>>>,
}

/// Whether permissions let any user read the path.
pub fn is_open_to_all(path: &Path) -> bool {
    path.ancestors().enumerate().all(|(up, step)| {
        fs::metadata(step)
            .is_ok_and(|found| os::others_may(&found, if up == 0 { 0o4 } else { 0o1 }))
    })
}

impl Mirror {
    pub fn new(scratch: &Path) -> Self {
        Self {
            scratch: scratch.to_owned(),
            made: Mutex::default(),
        }
    }

    /// The tool at a place that is open, unless it is spread over several closed ones.
    pub fn tool(&self, tool: Tool) -> Option<Tool> {
        let closed: Vec<_> = tool
            .roots
            .iter()
            .filter(|root| !is_open_to_all(root))
            .collect();
        match closed[..] {
            [] => Some(tool),
            [root] => {
                let mirror = self.tree(root, TOOLCHAIN_FILES, &[])?;
                let target = os::canonical(&tool.path).ok()?;
                let inside = tool
                    .path
                    .strip_prefix(root)
                    .or(target.strip_prefix(root))
                    .ok()?;
                Some(Tool {
                    path: mirror.join(inside),
                    roots: vec![mirror],
                    ..tool
                })
            }
            _ => None,
        }
    }

    pub fn file(&self, file: &Path, private: &[PathBuf]) -> Option<PathBuf> {
        if is_open_to_all(file) {
            return None;
        }
        match self.tree(file.parent()?, NEIGHBOURS, private) {
            Some(folder) if !private.iter().any(|it| it == file) => {
                Some(folder.join(file.file_name()?))
            }
            _ => self.tree(file, NEIGHBOURS, &[]),
        }
    }

    fn tree(&self, root: &Path, most: usize, private: &[PathBuf]) -> Option<PathBuf> {
        let mut made = lock(&self.made);
        let holder = self.scratch.join(format!("mirror-{}", made.len()));
        let make = || {
            let walk = WalkDir::new(root).into_iter();
            let is_wanted =
                |path: &Path| !path.ends_with("share/doc") && !private.iter().any(|it| it == path);
            let walk = walk.filter_entry(|entry| is_wanted(entry.path()));
            let entries: Vec<_> = walk.flatten().take(most + 1).collect();
            (entries.len() <= most).then_some(())?;
            fs::create_dir(&holder)
                .and_then(|()| os::set_mode(&holder, 0o755))
                .ok()?;
            for entry in entries {
                let to = holder.join(entry.path().strip_prefix(root.parent()?).ok()?);
                reflect(&entry, &to).ok()?;
            }
            Some(holder.join(root.file_name()?))
        };
        made.entry(root.to_owned()).or_insert_with(make).clone()
    }
}

fn reflect(entry: &walkdir::DirEntry, to: &Path) -> std::io::Result<()> {
    let (from, kind) = (entry.path(), entry.file_type());
    if kind.is_dir() {
        fs::create_dir(to).and_then(|()| os::set_mode(to, 0o755))
    } else if kind.is_symlink() {
        os::link(&fs::read_link(from)?, to)
    } else if kind.is_file() {
        let file = fs::metadata(from)?;
        let is_shareable = os::others_may(&file, 0o4) && !os::others_may(&file, 0o2);
        let linked = is_shareable && fs::hard_link(from, to).is_ok();
        if linked {
            Ok(())
        } else {
            copy::file(from, to, file.modified()?)
        }
    } else {
        Ok(())
    }
}
