//! Finds the level of a folder or download at which the submissions lie, and sorts out what is
//! there.

use std::fs;
use std::path::{Path, PathBuf};

use super::archive::{self, Backing, Budget};
use super::node::{Node, Place};
use super::{Class, Entry, Known, Layout, Packing, Part, Stray, Unusable, ids, layout, names};
use crate::files::FileError;

/// How many folders may wrap a class.
const MAX_WRAPPERS: usize = 4;
/// Far more than any class, yet an end to a bomb.
const DOWNLOAD: Budget = Budget {
    bytes: 16 << 30,
    members: 4_000_000,
};
/// Folders and files that make up a project, and that no student is called.
const PROJECT_PARTS: &[&str] = &[
    "src", "include", "lib", "bin", "build", "doc", "docs", "test", "tests", "examples", "main",
    "parser", "parse", "lexer", "scanner",
];

/// Lists the submissions in a folder or an archive.
pub fn open(path: &Path, known: &Known) -> Result<Class, FileError> {
    let unreadable = |error| FileError::io(path, "read the submissions", &error);
    let real = fs::canonicalize(path).map_err(unreadable)?;
    let known = &resolved(known);
    let kind = fs::metadata(&real).map_err(unreadable)?.file_type();
    let mut root = Node::on_disk(real, kind);
    if !root.is_folder() {
        root = open_download(&root).map_err(|problem| refusal(path, problem))?;
    }
    let top = Level::of(&root, &known.ours).map_err(unreadable)?;
    if known.layout.is_none() && top.is_one_project() {
        return Err(
            FileError::new(path, "this looks like one submission, not a class")
                .help("name the folder that holds all of them, or use `parsegrade check` for one"),
        );
    }
    let mut class = top
        .unwrapped(known, MAX_WRAPPERS)
        .unwrap_or(top)
        .into_class(known.layout);
    if known.layout.is_some_and(|named| named != class.layout) {
        return Err(FileError::new(
            path,
            "nothing here is named as in the layout that `--layout` gives",
        )
        .help("leave `--layout` out, or name the download as it came"));
    }
    if class.entries.is_empty() {
        return Err(FileError::new(path, "there are no submissions here")
            .help("name a download, or a folder with a folder or an archive for each student"));
    }
    ids::settle(&mut class.entries);
    for entry in &mut class.entries {
        entry.known = known.clone();
    }
    class.ignored.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(class)
}

/// One submission: a folder, an archive or a single program.
pub fn open_one(path: &Path, known: &Known) -> Result<Entry, FileError> {
    let name = path.to_string_lossy();
    if !(path.is_dir() || path.is_file() && (names::is_archive(&name) || names::is_source(&name))) {
        return Err(
            FileError::new(path, "this is not a folder, an archive or a source file")
                .help("name the submission's folder, or give a program after `--`"),
        );
    }
    let unreadable = |error| FileError::io(path, "read the submission", &error);
    let real = fs::canonicalize(path).map_err(unreadable)?;
    let kind = fs::metadata(&real).map_err(unreadable)?.file_type();
    Ok(Entry {
        parts: vec![Part::whole(Node::on_disk(real, kind))],
        known: resolved(known),
        ..Entry::default()
    })
}

fn resolved(known: &Known) -> Known {
    Known {
        ours: known.ours.iter().flat_map(fs::canonicalize).collect(),
        ..known.clone()
    }
}

/// What one folder holds.
#[derive(Clone)]
struct Level {
    name: String,
    nodes: Vec<Node>,
    ignored: Vec<(String, Stray)>,
}

impl Level {
    fn of(folder: &Node, skip: &[PathBuf]) -> std::io::Result<Self> {
        let mut level = Self {
            name: folder.name.clone(),
            nodes: Vec::new(),
            ignored: Vec::new(),
        };
        for node in folder.children()? {
            if node
                .path()
                .is_some_and(|path| skip.iter().any(|ours| is_ours(path, ours)))
            {
                level.ignored.push((node.name, Stray::Ours));
            } else if node.name == ".." {
                level.ignored.push((node.name, Stray::Escapes));
            } else if node.name.starts_with('.') {
                level.ignored.push((node.name, Stray::Hidden));
            } else {
                level.nodes.push(node);
            }
        }
        Ok(level)
    }

    /// The level below, if this one only wraps a class. A class of one student is left as it is.
    fn unwrapped(&self, known: &Known, wrappers: usize) -> Option<Self> {
        let skip = &known.ours;
        let [only] = self.work().collect::<Vec<_>>()[..] else {
            return None;
        };
        if wrappers == 0 || self.is_download(known.layout) {
            return None;
        }
        let mut inner = match only.is_folder() {
            true => Self::of(only, skip).ok()?,
            false => Self::of(&open_download(only).ok()?, skip).ok()?,
        };
        let is_class = inner.is_download(known.layout) || inner.has_several_students();
        let strays = self.nodes.iter().filter(|node| !is_work(node));
        inner
            .ignored
            .extend(strays.map(|node| (node.name.clone(), Stray::NotAProgram)));
        inner.ignored.extend(self.ignored.iter().cloned());
        if is_class {
            Some(inner)
        } else {
            inner.unwrapped(known, wrappers - 1)
        }
    }

    fn into_class(mut self, named: Option<Layout>) -> Class {
        let (mut layout, mut entries, mut resembles) = (Layout::Folders, Vec::new(), None);
        match layout::recognise(&self.name, &self.nodes, named) {
            Some(found) if found.fits => {
                (layout, entries, self.nodes) = (found.layout, found.entries, found.rest)
            }
            found => resembles = found.map(|it| it.layout),
        }
        // A folder comes first, so that it keeps its name as its id beside an archive of that name.
        self.nodes.sort_by_key(|node| !node.is_folder());
        for node in self.nodes {
            if is_work(&node) {
                let id = if node.is_folder() {
                    &node.name
                } else {
                    names::stem(&node.name)
                };
                let id = id.to_owned();
                entries.push(Entry {
                    id,
                    parts: vec![Part::whole(node)],
                    ..Entry::default()
                });
            } else {
                self.ignored.push((node.name, Stray::NotAProgram));
            }
        }
        Class {
            layout,
            resembles,
            entries,
            ignored: self.ignored,
        }
    }

    fn work(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().filter(|node| is_work(node))
    }

    fn is_download(&self, named: Option<Layout>) -> bool {
        layout::recognise(&self.name, &self.nodes, named).is_some_and(|found| found.fits)
    }

    /// Weighs what could be students against the signs of one project, since a class may have a
    /// `docs/` too.
    fn has_several_students(&self) -> bool {
        // On disk, a lone folder of plain files is more likely one student's than a wrapper.
        let is_student = |node: &&Node| {
            !is_project_part(node)
                && (node.is_folder() || names::is_archive(&node.name) || node.path().is_none())
        };
        let is_sign = |node: &&Node| is_project_part(node) || names::is_build_file(&node.name);
        let is_clone = self.ignored.iter().any(|(name, _)| name == ".git");
        let signs = self.nodes.iter().filter(is_sign).count() + usize::from(is_clone);
        self.work().filter(is_student).count() >= 2 + 2 * signs
    }

    fn is_one_project(&self) -> bool {
        let of_project = |node: &Node| {
            is_project_part(node) || !node.is_folder() && !names::is_archive(&node.name)
        };
        let telling =
            |node: &Node| is_project_part(node) && (!node.is_folder() || node.name == "src");
        self.work().all(of_project) && self.work().any(telling)
    }
}

/// Whether `path` is `ours`, or a folder such as `reports/` that holds nothing but the way to it.
fn is_ours(path: &Path, ours: &Path) -> bool {
    let only_child = || fs::read_dir(path).is_ok_and(|children| children.count() == 1);
    path == ours || ours.starts_with(path) && (only_child() || path.ends_with("reports"))
}

pub(super) fn is_work(node: &Node) -> bool {
    let tests = [names::is_document, names::is_settings, names::is_build_file];
    node.is_folder() || !tests.iter().any(|test| test(&node.name))
}

fn is_project_part(node: &Node) -> bool {
    !names::is_archive(&node.name) && names::is_one_of(names::stem(&node.name), PROJECT_PARTS)
}

fn open_download(file: &Node) -> Result<Node, Unusable> {
    let path = match &file.place {
        Place::Disk(path, kind) if kind.is_file() => path.clone(),
        _ => return Err(Unusable::Link),
    };
    let members = archive::list(&file.name, Backing::Given(path), &mut { DOWNLOAD })?;
    Ok(Node {
        name: names::stem(&file.name).to_owned(),
        place: Place::Packed(members),
    })
}

fn refusal(path: &Path, problem: Unusable) -> FileError {
    let refuse = |message: String, help| FileError::new(path, message).help(help);
    let unpack = "unpack it yourself, and name the folder";
    match problem {
        Unusable::Machine(error) => FileError::io(path, "read the submissions", &error),
        Unusable::Unsupported {
            packing: Packing::Format(format),
            ..
        } => refuse(format!("cannot open a {format} archive"), unpack),
        Unusable::Corrupt { cause, .. } if names::is_archive(&path.to_string_lossy()) => refuse(
            format!("this archive is damaged or cut short ({cause})"),
            "download it again",
        ),
        Unusable::PastLimit(_) => refuse(
            "this archive holds more than 16 GiB or 4,000,000 files".to_owned(),
            unpack,
        ),
        _ => refuse(
            "this is neither a folder nor a zip or tar archive".to_owned(),
            "name the download, or the folder that holds the submissions",
        ),
    }
}
