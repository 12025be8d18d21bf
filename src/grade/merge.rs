//! Makes one class of stored results, and scores them again. It runs nothing.

use std::path::{Path, PathBuf};

use super::gather::{self, Gathered};
use super::store::{Run, Store};
use super::{Failure, lab_info, shared_lab};
use crate::files::FileError;
use crate::lab::{REVISION, Settings};
use crate::report::class::Class;

pub struct Merged {
    pub class: Class,
    /// Why the lab that was graded could not give its present weights, so that the stored ones did.
    pub unusable_lab: Option<FileError>,
}

/// Scores by `lab`, or else by the lab that was graded as it is now. With `partial`, shards may be
/// missing.
pub fn merge(
    folders: &[PathBuf],
    lab: Option<&Path>,
    partial: bool,
    out: &Path,
) -> Result<Merged, Failure> {
    let Gathered {
        mut job,
        shards,
        missing,
    } = gather::gather(folders)?;
    if !missing.is_empty() && (!partial || shards.is_empty()) {
        return Err(Failure::Refused(format!(
            "missing or unfinished: shard {}\n  help: run `grade` for each of them and name its \
             folder here; `--partial` reports on the rest",
            missing.join(", ")
        )));
    }
    let graded = Path::new(&job.lab_path);
    let present = match lab {
        Some(path) => Some(Ok(same_lab(path, &job)?)),
        None => (graded.is_absolute() && graded.exists()).then(|| same_lab(graded, &job)),
    };
    let mut unusable_lab = None;
    match present {
        Some(Ok(settings)) => (job.lab.title, job.scale) = (settings.title, settings.scale),
        Some(Err(error)) => unusable_lab = Some(error),
        None => {}
    }
    let store = Store::create(out)?;

    let mut class = Class {
        missing_shards: missing,
        ignored: job.ignored.clone(),
        notices: job.notices.clone(),
        ..Class::default()
    };
    for (source, run) in shards.into_values() {
        for id in &run.ids {
            let mut report = source.load(id)?;
            if report.lab.fingerprint != job.lab.fingerprint {
                let message = format!("the result of `{id}` is of a different lab than the others");
                return Err(FileError::new(&source.folder, message)
                    .help("run `grade` again, to its end")
                    .into());
            }
            gather::refresh(&mut report, &job.lab.title, &job.scale);
            store.save(&report)?;
            class.add(&report);
        }
        store.save_run(&Run {
            lab: job.lab.clone(),
            scale: job.scale.clone(),
            ..run
        })?;
    }
    class.lab = job.lab;
    store.save_class(&class)?;
    Ok(Merged {
        class,
        unusable_lab,
    })
}

/// The lab at `path`, if it differs from the one that was graded in nothing but its scoring.
fn same_lab(path: &Path, job: &Run) -> Result<Settings, FileError> {
    let settings = Settings::load(path)?;
    let info = lab_info(&settings, shared_lab(&settings)?.as_ref())?;
    // An earlier release had other cases, so only the language can be compared with its results.
    let is_earlier = job.revision < REVISION && info.language == job.lab.language;
    if is_earlier || info.fingerprint == job.lab.fingerprint {
        return Ok(settings);
    }
    let message =
        "this lab differs from the one that was graded in more than its title, points and weights";
    Err(FileError::new(path, message).help("run `grade` with it; `report` runs nothing"))
}
