//! The list of one submission's files, wherever each of them lies.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::archive::{self, Kind, Member};
use super::node::Place;
use super::{Limit, MAX_BYTES, MAX_FILES, Part, Unusable, names};
use crate::files;

/// Folders and litter are not files, but a walk or a listing must end all the same.
pub const MAX_ITEMS: usize = 3 * MAX_FILES;

#[derive(Default)]
pub struct Contents {
    /// By path within the submission. No path holds `..`.
    pub items: BTreeMap<String, Item>,
    /// Paths that were left out because they lead outside, or are neither file nor folder.
    pub skipped: Vec<String>,
    /// Whether the list differs from what lies on disk.
    pub altered: bool,
}

#[derive(Clone)]
pub struct Item {
    pub kind: Kind,
    pub source: Source,
}

#[derive(Clone)]
pub enum Source {
    Disk(PathBuf),
    Packed(Member),
}

/// Hashes names and contents. Past a limit nothing is graded, so the limit stands for the contents.
pub fn fingerprint(parts: &[Part], ours: &[PathBuf]) -> io::Result<String> {
    let mut hash = blake3::Hasher::new();
    let hashed = Contents::of(parts, ours).and_then(|contents| {
        writeln!(hash, "{:?}", contents.skipped)?;
        for (path, item) in &contents.items {
            writeln!(hash, "{path:?} {:?}", item.kind)?;
            match &item.source {
                _ if item.size() == 0 => {}
                Source::Packed(member) if let Some(sum) = member.checksum() => {
                    writeln!(hash, "{sum}")?
                }
                _ => item.copy_to(&mut hash)?,
            }
        }
        Ok(())
    });
    match hashed {
        Err(Unusable::Machine(error)) => return Err(error),
        Err(unusable) => write!(hash, "{unusable:?}")?,
        Ok(()) => {}
    }
    Ok(hash.finalize().to_hex()[..32].to_owned())
}

impl Contents {
    pub fn of(parts: &[Part], ours: &[PathBuf]) -> Result<Self, Unusable> {
        let mut contents = Self::default();
        for part in parts {
            match &part.node.place {
                Place::Disk(path, kind) if kind.is_dir() => {
                    contents.walk(path, &part.path, ours)?
                }
                Place::Disk(path, _) => contents.add(part.path.clone(), Item::on_disk(path)?),
                Place::Packed(members) => contents.add_members(&part.path, members.iter().cloned()),
            }
        }
        contents.skipped.sort();
        contents.check_limits()?;
        Ok(contents)
    }

    pub fn add_members(&mut self, folder: &str, members: impl IntoIterator<Item = Member>) {
        self.altered = true;
        for member in members {
            let path = names::join(folder, &member.path);
            self.add(
                path,
                Item {
                    kind: member.kind.clone(),
                    source: Source::Packed(member),
                },
            );
        }
    }

    /// The paths of regular files, in order.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let files = self
            .items
            .iter()
            .filter(|(_, item)| matches!(item.kind, Kind::File { .. }));
        files.map(|(path, _)| path.as_str())
    }

    /// All that lies within a folder, by path relative to it.
    pub fn within(&self, folder: &str) -> impl Iterator<Item = (&str, &Item)> {
        let prefix = if folder.is_empty() {
            String::new()
        } else {
            format!("{folder}/")
        };
        let from = self.items.range(prefix.clone()..);
        from.map_while(move |(path, item)| Some((path.strip_prefix(&prefix)?, item)))
    }

    pub fn check_limits(&self) -> Result<(), Unusable> {
        if self.files().count() > MAX_FILES || self.items.len() > MAX_ITEMS {
            return Err(Unusable::PastLimit(Limit::Files));
        }
        if self
            .items
            .values()
            .map(Item::size)
            .fold(0, u64::saturating_add)
            > MAX_BYTES
        {
            return Err(Unusable::PastLimit(Limit::Bytes));
        }
        Ok(())
    }

    fn walk(&mut self, root: &Path, folder: &str, ours: &[PathBuf]) -> Result<(), Unusable> {
        let is_work = |found: &walkdir::DirEntry| {
            !(ours.iter().any(|path| path == found.path())
                || found.file_type().is_dir() && files::is_cache(found.path()))
        };
        let mut walk = WalkDir::new(root)
            .min_depth(1)
            .into_iter()
            .filter_entry(is_work);
        let mut seen = 0;
        while let Some(found) = walk.next() {
            let found = found.map_err(io::Error::from)?;
            seen += 1;
            if seen > MAX_ITEMS {
                return Err(Unusable::PastLimit(Limit::Files));
            }
            if found.file_name() == ".git" && found.file_type().is_dir() {
                walk.skip_current_dir();
            }
            let relative = found.relative_path();
            let parts = relative
                .iter()
                .map(|part| archive::decode_name(part.as_encoded_bytes()));
            let path = names::tidy(&parts.collect::<Vec<_>>().join("/"));
            self.altered |= Path::new(&path) != relative;
            self.add(names::join(folder, &path), Item::on_disk(found.path())?);
        }
        Ok(())
    }

    fn add(&mut self, path: String, item: Item) {
        if names::is_litter(&path) {
            // A `._main.c` would be taken for a source file; a `.DS_Store` does no harm.
            self.altered |= names::file_name(&path).starts_with("._");
        } else if names::escapes(&path) || item.kind == Kind::Special {
            self.altered = true;
            self.skipped.push(path);
        } else if path.split('/').any(|part| part == ".git") {
            self.altered |= matches!(item.kind, Kind::Link(_));
        } else if !path.is_empty() {
            self.items.insert(path, item);
        }
    }
}

impl Item {
    fn on_disk(path: &Path) -> io::Result<Self> {
        let found = fs::symlink_metadata(path)?;
        let kind = if found.is_file() {
            Kind::File {
                size: found.len(),
                executable: is_executable(&found),
            }
        } else if found.is_dir() {
            Kind::Folder
        } else if found.is_symlink() {
            Kind::Link(archive::decode_name(
                fs::read_link(path)?.as_os_str().as_encoded_bytes(),
            ))
        } else {
            Kind::Special
        };
        Ok(Self {
            kind,
            source: Source::Disk(path.to_owned()),
        })
    }

    pub fn size(&self) -> u64 {
        if let Kind::File { size, .. } = self.kind {
            size
        } else {
            0
        }
    }

    /// Writes out a regular file's contents; anything else has none.
    pub fn copy_to(&self, out: &mut dyn Write) -> Result<(), Unusable> {
        match (&self.kind, &self.source) {
            (Kind::File { size, .. }, Source::Disk(path)) => {
                io::copy(&mut fs::File::open(path)?.take(*size), out)?;
                Ok(())
            }
            (Kind::File { .. }, Source::Packed(member)) => member.copy_to(out),
            _ => Ok(()),
        }
    }

    /// The text of a file small enough to have been typed; empty for anything else.
    pub fn text(&self) -> String {
        let mut bytes = Vec::new();
        if self.size() > 1 << 20 || self.copy_to(&mut bytes).is_err() {
            return String::new();
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

#[cfg(unix)]
fn is_executable(file: &fs::Metadata) -> bool {
    std::os::unix::fs::PermissionsExt::mode(&file.permissions()) & 0o100 != 0
}

#[cfg(not(unix))]
fn is_executable(_: &fs::Metadata) -> bool {
    false
}
