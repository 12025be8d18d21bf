//! A file or folder of a download, whether it lies on disk or in an archive.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::archive::{self, Kind, Member};
use super::{MAX_BYTES, names};
use crate::text;

#[derive(Clone, Debug)]
pub struct Node {
    pub name: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Place {
    Disk(PathBuf, fs::FileType),
    /// Paths are relative to the node, so a file is the one member with an empty path.
    Packed(Vec<Member>),
}

impl Node {
    pub fn on_disk(path: PathBuf, kind: fs::FileType) -> Self {
        let name = archive::decode_name(path.file_name().unwrap_or_default().as_encoded_bytes());
        Self {
            name,
            place: Place::Disk(path, kind),
        }
    }

    /// A link to a folder is not one.
    pub fn is_folder(&self) -> bool {
        match &self.place {
            Place::Disk(_, kind) => kind.is_dir(),
            Place::Packed(members) => members
                .iter()
                .any(|member| !member.path.is_empty() || member.kind == Kind::Folder),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.place {
            Place::Disk(path, _) => Some(path),
            Place::Packed(_) => None,
        }
    }

    /// What a folder holds, by name and without litter.
    pub fn children(&self) -> io::Result<Vec<Self>> {
        let mut children = Vec::new();
        match &self.place {
            Place::Disk(path, _) => {
                for child in fs::read_dir(path)? {
                    let child = child?;
                    children.push(Self::on_disk(child.path(), child.file_type()?));
                }
            }
            Place::Packed(members) => {
                let mut groups = BTreeMap::<&str, Vec<Member>>::new();
                for member in members.iter().filter(|member| !member.path.is_empty()) {
                    let (name, rest) = member.path.split_once('/').unwrap_or((&member.path, ""));
                    let mut member = member.clone();
                    member.path = rest.to_owned();
                    groups.entry(name).or_default().push(member);
                }
                children.extend(groups.into_iter().map(|(name, members)| Self {
                    name: name.to_owned(),
                    place: Place::Packed(members),
                }));
            }
        }
        children.retain(|child| !names::is_litter(&child.name));
        children.sort_by(|a, b| (&a.name, a.path()).cmp(&(&b.name, b.path())));
        Ok(children)
    }

    /// The text of one of the platform's own files, if it can be read.
    pub fn text(&self) -> Option<String> {
        let mut bytes = Vec::new();
        match &self.place {
            Place::Disk(path, kind) if kind.is_file() => bytes = fs::read(path).ok()?,
            Place::Disk(..) => return None,
            Place::Packed(members) => {
                let small = |it: &&Member| {
                    matches!(
                        it.kind,
                        Kind::File {
                            size: ..MAX_BYTES,
                            ..
                        }
                    )
                };
                members.first().filter(small)?.copy_to(&mut bytes).ok()?;
            }
        }
        // Only names are read from it, so a code page may be guessed.
        let decoded = text::decode(&bytes).unwrap_or_else(|legacy| legacy.guess.decode(&bytes).0);
        Some(text::plain_line_ends(&decoded).into_owned())
    }
}
