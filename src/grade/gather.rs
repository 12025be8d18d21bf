//! Finds the stored results of a class in the folders of its shards.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::store::{Run, Shard, Store};
use crate::files::FileError;
use crate::grade::Failure;
use crate::lab::Scale;
use crate::result::{FORMAT, Report};

pub struct Gathered {
    /// The shards as one run, with nobody's id in it.
    pub job: Run,
    /// Each finished shard, and the folder that has it.
    pub shards: BTreeMap<Shard, (Store, Run)>,
    pub missing: Vec<String>,
}

/// Refuses shards that are not of one lab and one class.
pub fn gather(folders: &[PathBuf]) -> Result<Gathered, Failure> {
    let mut first: Option<(&PathBuf, Run)> = None;
    let mut shards = BTreeMap::new();
    for folder in folders {
        for run in runs(&Store {
            folder: folder.clone(),
        })? {
            let (first_folder, job) = first.get_or_insert_with(|| (folder, run.clone()));
            if let Some(difference) = difference(job, &run) {
                let message = format!(
                    "these results and those in {} are {difference}",
                    first_folder.display()
                );
                return Err(FileError::new(folder, message)
                    .help(
                        "merge only shards that `grade` made with one lab, one download and one N",
                    )
                    .into());
            }
            if let Some(id) = run
                .ids
                .iter()
                .find(|id| id.contains(['/', '\\']) || id.trim_matches('.').is_empty())
            {
                return Err(FileError::new(
                    folder.join("runs"),
                    format!("`{id}` cannot be a submission's id"),
                )
                .help("run `grade` again")
                .into());
            }
            if run.finished {
                shards.insert(
                    run.shard,
                    (
                        Store {
                            folder: folder.clone(),
                        },
                        run,
                    ),
                );
            }
        }
    }
    let (_, job) = first.ok_or_else(|| {
        Failure::Refused("name at least one folder that `grade` wrote".to_owned())
    })?;
    Ok(Gathered {
        missing: missing(job.shard.of, shards.keys().copied()),
        job: Run {
            ids: Vec::new(),
            ..job
        },
        shards,
    })
}

/// The shards, out of `of`, that are not among those present.
pub fn missing(of: usize, present: impl Iterator<Item = Shard>) -> Vec<String> {
    let present: BTreeSet<Shard> = present.collect();
    (1..=of)
        .map(|index| Shard { index, of })
        .filter(|shard| !present.contains(shard))
        .map(|shard| shard.to_string())
        .collect()
}

/// Scores a stored report by a lab's present title and scale, and by no adjustment.
pub fn refresh(report: &mut Report, title: &str, scale: &Scale) {
    title.clone_into(&mut report.lab.title);
    report.unadjust();
    report.rescore(scale);
}

/// The runs that a folder records. One that has results but no record is taken as a whole class.
fn runs(store: &Store) -> Result<Vec<Run>, FileError> {
    let runs = store.runs()?;
    if !runs.is_empty() {
        return Ok(runs);
    }
    let ids = store.ids();
    let mut reports = ids.iter().map(|id| store.load(id));
    let Some(report) = reports
        .clone()
        .flatten()
        .find(|report| !report.categories.is_empty())
        .map(Ok)
        .or_else(|| reports.next())
    else {
        let message = if store.folder.is_dir() {
            "this folder has no results"
        } else {
            "there is no such folder"
        };
        return Err(FileError::new(&store.folder, message)
            .help("name the folder that `grade` wrote, the one that `--out` gave"));
    };
    let report = report?;
    let weights = report
        .categories
        .iter()
        .map(|category| (category.name, category.max_score))
        .collect();
    let scale = Scale {
        points: report.max_score,
        weights,
        factors: BTreeMap::new(),
    };
    let class = store.folder.to_string_lossy().into_owned();
    Ok(vec![Run {
        format: FORMAT,
        revision: 0,
        lab: report.lab,
        lab_path: String::new(),
        scale,
        shard: Shard::WHOLE,
        class,
        ids,
        ignored: Vec::new(),
        finished: true,
        notices: Vec::new(),
    }])
}

fn difference(one: &Run, other: &Run) -> Option<String> {
    if one.lab.fingerprint != other.lab.fingerprint {
        Some(format!(
            "of different labs (\"{}\" and \"{}\" differ in cases, checks or version)",
            other.lab.title, one.lab.title
        ))
    } else if one.shard.of != other.shard.of {
        Some(format!(
            "shards of different splits ({} and {})",
            other.shard, one.shard
        ))
    } else {
        (one.class != other.class)
            .then(|| "of different classes, or of different downloads of one".to_owned())
    }
}
