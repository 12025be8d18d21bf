//! Which parts of the file system a program sees.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use crate::run::job::Access;
use crate::run::tools::{SYSTEM, is_open_to_all};
use crate::run::{Method, os};

pub const DEVICES: [&str; 5] = [
    "/dev/null",
    "/dev/zero",
    "/dev/full",
    "/dev/random",
    "/dev/urandom",
];

/// Nothing is visible but what a step shows.
#[derive(Default, Serialize, Deserialize)]
pub struct View {
    /// Paths without links, each after its ancestors and undoing what the nearest of them did.
    pub steps: Vec<(PathBuf, Step)>,
    /// Other names by which programs know the visible paths, such as `/bin`, and the paths.
    pub aliases: Vec<(PathBuf, PathBuf)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    Show,
    Hide,
}

/// What lies in the system's folders but is not for student code.
pub struct Secrets {
    reference: Vec<PathBuf>,
    closed: OnceLock<Vec<PathBuf>>,
}

/// Whether a program that runs as another user must be let past file permissions, because what it
/// is meant to read is in a closed folder such as `/root`.
pub fn needs_key(method: Method, access: &Access) -> bool {
    let mut readable = access.readable.iter();
    let is_closed = |path| fs::metadata(path).is_ok_and(|found| !os::others_may(&found, 0o4));
    access.owner.is_some()
        && match method {
            // A mount bypasses the folders above it.
            Method::Namespaces => readable.any(is_closed),
            Method::Landlock => {
                readable.any(|path| !is_open_to_all(path))
                    || access
                        .slot
                        .ancestors()
                        .nth(2)
                        .is_some_and(|path| !is_open_to_all(path))
            }
            _ => false,
        }
}

pub fn of(method: Method, access: &Access, secrets: &Secrets, has_key: bool) -> View {
    let mut view = View::default();
    if !matches!(method, Method::Namespaces | Method::Landlock) {
        return view;
    }
    let mut marks = BTreeMap::new();
    // Root that cannot become another user still owns the system's secrets.
    let is_root = access.owner.is_none() && rustix::process::geteuid().is_root();
    let closed = if has_key || is_root {
        secrets.closed()
    } else {
        &[]
    };
    let sources = access
        .readable
        .iter()
        .flat_map(|folder| reference_sources(folder));
    let hidden = access
        .hidden
        .iter()
        .chain(&secrets.reference)
        .chain(closed)
        .cloned();
    marks.extend(
        hidden
            .chain(sources)
            .map(|path| (os::canonical(&path).unwrap_or(path), Step::Hide)),
    );
    // In a namespace every slot has the same path, so nothing refers to the one of the build.
    let built_in = access
        .built_in
        .iter()
        .filter(|_| method == Method::Landlock);
    let asked_for = access.readable.iter().chain(built_in).map(PathBuf::as_path);
    for path in SYSTEM.iter().map(Path::new).chain(asked_for) {
        let Ok(real) = os::canonical(path) else {
            continue;
        };
        if real != path {
            view.aliases.push((path.to_owned(), real.clone()));
        }
        if real.is_dir() {
            marks.entry(real).or_insert(Step::Show);
        } else {
            marks.insert(real, Step::Show);
        }
    }
    for (path, step) in marks {
        let above = view
            .steps
            .iter()
            .rfind(|(above, _)| path.starts_with(above));
        if step != above.map_or(Step::Hide, |&(_, step)| step) {
            view.steps.push((path, step));
        }
    }
    view
}

impl Secrets {
    pub fn new() -> Self {
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = env::split_paths(&path).chain(["/usr/local/bin".into(), "/usr/bin".into()]);
        let copies = folders
            .map(|folder| folder.join("parsegrade"))
            .chain(env::current_exe());
        Self {
            reference: copies.filter(|copy| copy.is_file()).collect(),
            closed: OnceLock::new(),
        }
    }

    /// What only file permissions protect, such as `/etc/shadow`.
    fn closed(&self) -> &[PathBuf] {
        self.closed.get_or_init(|| {
            let walks = [
                ("/etc", usize::MAX),
                ("/opt", 3),
                ("/usr/local", 3),
                ("/usr/src", 2),
            ];
            let entries = walks
                .into_iter()
                .flat_map(|(top, depth)| WalkDir::new(top).max_depth(depth))
                .flatten();
            let is_closed = |entry: &walkdir::DirEntry| {
                entry
                    .path()
                    .symlink_metadata()
                    .is_ok_and(|it| !os::others_may(&it, 0o4))
            };
            entries
                .filter(is_closed)
                .map(walkdir::DirEntry::into_path)
                .collect()
        })
    }
}

/// Our own sources, which `cargo install` leaves among the user's crates.
fn reference_sources(folder: &Path) -> Vec<PathBuf> {
    if !folder.ends_with("registry") {
        return Vec::new();
    }
    let parts = ["src", "cache"].map(|part| WalkDir::new(folder.join(part)).max_depth(2));
    let ours = parts
        .into_iter()
        .flatten()
        .flatten()
        .filter(|it| it.file_name().to_string_lossy().starts_with("parsegrade-"));
    ours.map(walkdir::DirEntry::into_path).collect()
}
