//! The output folder. Each file is written whole, and the one that a later run trusts is written
//! last.
//!
//! ```text
//! grades.csv  index.html
//! adjustments.csv     the instructor's own, which is only read
//! submissions/<id>/   result.json, feedback.md, feedback.html: what the student may see
//! instructor/         <id>.json, <id>.html: the same with hidden cases, if the lab has any
//! runs/<I>-of-<N>.json   which lab, and whose results, each shard has
//! ```

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::{self, FileError};
use crate::lab::Scale;
use crate::report::class::Class;
use crate::report::html::{self, Audience};
use crate::report::{grades, markdown};
use crate::result::{FORMAT, LabInfo, Note, Report};
use crate::text::{self, Position};

const CLASS_FILES: [&str; 2] = ["grades.csv", "index.html"];

pub struct Store {
    pub folder: PathBuf,
}

/// What one `grade` set out to do.
#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub format: u32,
    /// The [`REVISION`](crate::lab::REVISION) of the marking; 0 in the first release.
    #[serde(default)]
    pub revision: u32,
    pub lab: LabInfo,
    /// The `--lab` argument, as a full path if it is a file.
    pub lab_path: String,
    pub scale: Scale,
    pub shard: Shard,
    /// A hash of the ids of the whole class, on which all shards must agree.
    pub class: String,
    pub ids: Vec<String>,
    pub ignored: Vec<(String, String)>,
    pub finished: bool,
    /// What the instructor is told of the lab itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notices: Vec<Note>,
}

/// One of several equal parts of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub index: usize,
    pub of: usize,
}

impl Store {
    pub fn create(folder: &Path) -> Result<Self, FileError> {
        fs::create_dir_all(folder).map_err(|error| {
            FileError::io(folder, "make the folder for the reports", &error)
                .help("give another with `--out`")
        })?;
        Ok(Self {
            folder: folder.to_owned(),
        })
    }

    /// The fullest copy of a student's result.
    pub fn load(&self, id: &str) -> Result<Report, FileError> {
        let full = self.instructor_file(id, "json");
        let path = if full.exists() {
            full
        } else {
            self.student_file(id, "result.json")
        };
        let report: Report = read_json(&path)?;
        match report.id == id {
            true => Ok(report),
            false => Err(FileError::new(
                path,
                format!("this is the result of `{}`, not of `{id}`", report.id),
            )
            .help("run `grade` again")),
        }
    }

    /// Whether none of the files that go with a stored result has been lost.
    pub fn is_whole(&self, id: &str) -> bool {
        ["result.json", "feedback.md", "feedback.html"]
            .iter()
            .all(|name| self.student_file(id, name).exists())
    }

    pub fn save(&self, report: &Report) -> Result<(), FileError> {
        let id = &report.id;
        let has_hidden = report.cases.iter().any(|case| case.hidden);
        let redacted = has_hidden.then(|| report.for_student());
        let shared = redacted.as_ref().unwrap_or(report);
        if !has_hidden {
            ["json", "html"]
                .iter()
                .try_for_each(|ending| remove(&self.instructor_file(id, ending)))?;
        }
        files::write(
            &self.student_file(id, "feedback.md"),
            markdown::render(shared),
        )?;
        files::write(
            &self.student_file(id, "feedback.html"),
            html::student(shared, Audience::Student),
        )?;
        write_json(&self.student_file(id, "result.json"), shared)?;
        if has_hidden {
            files::write(
                &self.instructor_file(id, "html"),
                html::student(report, Audience::Instructor),
            )?;
            write_json(&self.instructor_file(id, "json"), report)?;
        }
        Ok(())
    }

    /// The ids of all stored results.
    pub fn ids(&self) -> Vec<String> {
        let names = list(&self.folder.join("submissions"))
            .into_iter()
            .filter(|folder| folder.join("result.json").exists());
        names
            .filter_map(|folder| Some(folder.file_name()?.to_str()?.to_owned()))
            .collect()
    }

    pub fn runs(&self) -> Result<Vec<Run>, FileError> {
        self.run_files()
            .iter()
            .map(|path| read_json(path))
            .collect()
    }

    /// Records a run. What is left of runs that do not belong with it goes, as do the class's
    /// files, so that an unfinished run leaves no marks that could be taken for its own.
    pub fn save_run(&self, run: &Run) -> Result<(), FileError> {
        for path in self.run_files() {
            if !read_json::<Run>(&path).is_ok_and(|other| other.goes_with(run)) {
                remove(&path)?;
            }
        }
        if !run.finished {
            CLASS_FILES
                .iter()
                .try_for_each(|name| remove(&self.folder.join(name)))?;
        }
        write_json(
            &self
                .folder
                .join(format!("runs/{}-of-{}.json", run.shard.index, run.shard.of)),
            run,
        )
    }

    pub fn save_class(&self, class: &Class) -> Result<(), FileError> {
        let [table, page] = CLASS_FILES.map(|name| self.folder.join(name));
        files::write(&page, html::class(class))?;
        files::write(
            &table,
            grades::csv(class).map_err(|error| FileError::new(&table, error.to_string()))?,
        )
    }

    /// Keeps out other shards that share this folder, until the guard is dropped. Not every network
    /// file system has locks, and `report` makes the same files again, so a failure is passed over.
    pub fn lock(&self) -> Option<fs::File> {
        let runs = self.folder.join("runs");
        fs::create_dir_all(&runs)
            .and_then(|()| fs::File::create(runs.join("lock")))
            .ok()
            .filter(|file| file.lock().is_ok())
    }

    fn run_files(&self) -> Vec<PathBuf> {
        list(&self.folder.join("runs"))
            .into_iter()
            .filter(|path| path.extension().is_some_and(|ending| ending == "json"))
            .collect()
    }

    fn student_file(&self, id: &str, name: &str) -> PathBuf {
        self.folder.join("submissions").join(id).join(name)
    }

    fn instructor_file(&self, id: &str, ending: &str) -> PathBuf {
        self.folder
            .join("instructor")
            .join(format!("{id}.{ending}"))
    }
}

impl Run {
    /// Whether the two are shards of one job.
    pub fn goes_with(&self, other: &Self) -> bool {
        (&self.lab.fingerprint, &self.class, self.shard.of)
            == (&other.lab.fingerprint, &other.class, other.shard.of)
    }
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, of: 1 };

    /// Whether the submission at this place in the sorted class is this shard's.
    pub fn takes(self, place: usize) -> bool {
        place % self.of + 1 == self.index
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(index, of)| {
            Some(Self {
                index: index.trim().parse().ok()?,
                of: of.trim().parse().ok()?,
            })
        });
        parts
            .filter(|shard| (1..=shard.of).contains(&shard.index) && shard.of <= 100_000)
            .ok_or_else(|| "write I/N with I from 1 to N, such as 2/4".to_owned())
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

fn read_json<T: DeserializeOwned + Versioned>(path: &Path) -> Result<T, FileError> {
    let again = "run `grade` again, which writes it afresh";
    let newer = |format| {
        FileError::new(
            path,
            format!("this parsegrade reads format {FORMAT}, not {format}"),
        )
        .help("install a newer parsegrade")
    };
    let bytes = fs::read(path)
        .map_err(|error| FileError::io(path, "read this file", &error).help(again))?;
    let text = text::decode(&bytes)
        .map_err(|error| FileError::new(path, error.to_string()).at(error.at))?;
    match serde_json::from_str::<T>(&text) {
        Ok(value) if value.format() == FORMAT => Ok(value),
        Ok(value) => Err(newer(u64::from(value.format()))),
        Err(error) => Err(
            match serde_json::from_str::<serde_json::Value>(&text)
                .ok()
                .and_then(|value| value.get("format")?.as_u64())
            {
                Some(format) if format != u64::from(FORMAT) => newer(format),
                _ => FileError::new(path, format!("this file is damaged: {error}"))
                    .at(Position {
                        line: error.line(),
                        column: error.column(),
                    })
                    .help(again),
            },
        ),
    }
}

trait Versioned {
    fn format(&self) -> u32;
}

impl Versioned for Report {
    fn format(&self) -> u32 {
        self.format
    }
}

impl Versioned for Run {
    fn format(&self) -> u32 {
        self.format
    }
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    files::write(
        path,
        serde_json::to_string_pretty(value)
            .map_err(|error| FileError::new(path, error.to_string()))?
            + "\n",
    )
}

fn remove(path: &Path) -> Result<(), FileError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
            Err(FileError::io(path, "replace this file", &error))
        }
        _ => Ok(()),
    }
}

fn list(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}
