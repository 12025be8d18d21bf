//! The machine's toolchains, each resolved once, and the set of them that one program gets.

pub mod catalogue;
mod environment;
mod locate;
mod mirror;

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use regex::Regex;

pub use environment::{java_notice, variables};
pub use locate::is_system;
#[cfg(target_os = "linux")]
pub use {locate::SYSTEM, mirror::is_open_to_all};

use super::pool::lock;
use super::{Method, Unready, os};
use locate::Tool;
use mirror::Mirror;

/// One line of `doctor`.
pub struct Toolchain {
    pub language: &'static str,
    pub tool: &'static str,
    pub package: &'static str,
    /// Where it is, and its version.
    pub found: Option<(PathBuf, String)>,
}

pub struct Tools {
    /// The user's `PATH`.
    search: Vec<PathBuf>,
    /// The folders at its start that the lab names. Every program may use all that they hold.
    preferred: Vec<PathBuf>,
    neutral: PathBuf,
    confined: bool,
    /// Present where programs reach only what file permissions let any user reach.
    mirror: Option<Mirror>,
    found: Mutex<BTreeMap<String, Option<Tool>>>,
}

/// The tools that one program may use.
#[derive(Clone, Debug, Default)]
pub struct Toolset {
    /// Its `PATH`.
    pub search: Vec<PathBuf>,
    /// What it may read besides the system's folders.
    pub readable: Vec<PathBuf>,
    /// Folders of libraries that the user has installed, by the variable that names each.
    pub libraries: BTreeMap<&'static str, PathBuf>,
    /// The crates that the user's Cargo has downloaded.
    pub crates: Option<PathBuf>,
}

impl Tools {
    pub fn new(scratch: &Path, method: Method) -> Self {
        let path = env::var_os("PATH").unwrap_or_else(|| "/usr/local/bin:/usr/bin:/bin".into());
        Self {
            search: env::split_paths(&path)
                .filter(|folder| folder.is_absolute())
                .collect(),
            preferred: Vec::new(),
            neutral: scratch.to_owned(),
            confined: !matches!(method, Method::LimitsOnly | Method::Portable),
            mirror: (method == Method::OtherUser).then(|| Mirror::new(scratch)),
            found: Mutex::default(),
        }
    }

    pub fn prefer(&mut self, folders: &[PathBuf]) {
        self.search.splice(..0, folders.iter().cloned());
        self.preferred.extend_from_slice(folders);
    }

    /// Whether Python has a package, which is named as for `pip` and may have a version.
    pub fn has_package(&self, requirement: &str) -> bool {
        let name = requirement
            .split(['[', '=', '<', '>', '!', '~'])
            .next()
            .unwrap_or_default();
        let script = "import sys, importlib.metadata as m; m.version(sys.argv[1])";
        self.find_any("python3").is_some_and(|python| {
            locate::ask(&python.path, &["-c", script, name], &self.neutral).is_some()
        })
    }

    /// The release of `javac` or `go`, such as 17 or, for Go 1.19, 19.
    pub fn release(&self, tool: &str) -> Option<u32> {
        let (_, _, argument) = catalogue::DETECTED.iter().find(|it| it.1 == tool)?;
        let version = locate::ask(&self.find(tool)?.path, &[argument], &self.neutral)?;
        version
            .split(|c: char| !c.is_ascii_digit())
            .flat_map(str::parse)
            .find(|&number| number > 1)
    }

    /// Where a known tool is, or one that will do in its place.
    pub fn require(&self, name: &str) -> Result<PathBuf, Unready> {
        self.find_any(name)
            .map(|tool| tool.path)
            .ok_or_else(|| missing(name))
    }

    /// Where any program on the user's `PATH` is.
    pub fn on_path(&self, name: &str) -> Option<PathBuf> {
        self.search
            .iter()
            .find_map(|folder| locate::executable_in(folder, name))
    }

    /// Whether every program can reach this one.
    pub fn is_reachable(&self, program: &Path) -> bool {
        let is_preferred =
            self.mirror.is_none() && self.preferred.iter().any(|it| program.parent() == Some(it));
        !self.confined
            || is_preferred
            || os::canonical(program).is_ok_and(|program| is_system(&program))
    }

    /// A path at which a program can reach this file and, if they are few, those beside it.
    pub fn bring_within_reach(&self, file: &Path, private: &[PathBuf]) -> PathBuf {
        let mirrored = self
            .mirror
            .as_ref()
            .and_then(|mirror| mirror.file(file, private));
        mirrored.unwrap_or_else(|| file.to_owned())
    }

    /// The toolset that has those of the named tools that we know and that the machine has.
    pub fn toolset(&self, names: &BTreeSet<String>) -> Toolset {
        let known = names
            .iter()
            .filter(|name| catalogue::lookup(name).is_some());
        let tools: Vec<Tool> = known.filter_map(|name| self.find_any(name)).collect();
        let mut toolset = Toolset::default();
        for folder in &self.search {
            let here = tools.iter().filter(|tool| tool.found_in == *folder);
            toolset
                .search
                .extend(here.filter_map(|tool| Some(tool.path.parent()?.to_owned())));
            if !self.confined
                || self.preferred.contains(folder)
                || is_system(folder) && !folder.ends_with("shims")
            {
                toolset.search.push(folder.clone());
            }
        }
        let mut seen = BTreeSet::new();
        toolset.search.retain(|folder| seen.insert(folder.clone()));
        toolset
            .readable
            .extend(tools.iter().flat_map(|tool| tool.roots.clone()));
        let homes = self
            .preferred
            .iter()
            .flat_map(|folder| locate::homes(&folder.join("any")));
        toolset
            .readable
            .extend(homes.filter(|home| !is_system(home)));
        environment::add_libraries(&mut toolset, names);
        toolset
    }

    /// The known tool whose absence a shell, `make` or CMake complains of in this output.
    pub fn missing_in(&self, output: &str) -> Option<Unready> {
        static COMPLAINT: LazyLock<Regex> = LazyLock::new(|| {
            let absent =
                r"([a-z][a-z0-9+.-]*)['’]?: (?:[Cc]ommand not found|not found|No such file)";
            Regex::new(&format!(
                "{absent}|No CMAKE_(C|CXX)_COMPILER could be found"
            ))
            .unwrap()
        });
        COMPLAINT.captures_iter(output).find_map(|found| {
            let name = match (found.get(1), found.get(2)) {
                (Some(name), _) => name.as_str(),
                (_, Some(language)) if language.as_str() == "C" => "gcc",
                _ => "g++",
            };
            (catalogue::lookup(name).is_some() && self.find(name).is_none()).then(|| missing(name))
        })
    }

    pub fn toolchains(&self) -> Vec<Toolchain> {
        let describe = |(language, tool, argument)| {
            let found = self.find_any(tool).and_then(|tool| {
                let version = locate::ask(&tool.path, &[argument], &self.neutral)?;
                Some((tool.path, version.lines().next()?.to_owned()))
            });
            Toolchain {
                language,
                tool,
                package: package(tool),
                found,
            }
        };
        catalogue::DETECTED.map(describe).into()
    }

    fn find_any(&self, name: &str) -> Option<Tool> {
        self.find(name).or_else(|| {
            catalogue::stand_ins(name)
                .iter()
                .find_map(|it| self.find(it))
        })
    }

    fn find(&self, name: &str) -> Option<Tool> {
        let resolve = || {
            self.search.iter().find_map(|folder| {
                let tool = locate::tool_in(folder, name, &self.neutral)?;
                self.mirror
                    .as_ref()
                    .map_or(Some(tool.clone()), |mirror| mirror.tool(tool))
            })
        };
        lock(&self.found)
            .entry(name.to_owned())
            .or_insert_with(resolve)
            .clone()
    }
}

/// The known tools that a command line or a script mentions.
pub fn mentioned_in(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !"+.-_".contains(c));
    words
        .filter(|word| !word.is_empty() && catalogue::lookup(word).is_some())
        .map(str::to_owned)
}

fn package(tool: &str) -> &'static str {
    catalogue::lookup(tool).map_or("it", |known| known.package)
}

fn missing(tool: &str) -> Unready {
    Unready::MissingTool {
        tool: tool.to_owned(),
        package: package(tool),
    }
}
