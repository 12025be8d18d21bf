//! Makes one class of stored results, and scores them again. It runs nothing.

use std::path::{Path, PathBuf};

use super::adjustments::{self, Adjustments};
use super::gather::{self, Gathered};
use super::store::{Run, Store};
use super::{Failure, lab_info, shared_lab};
use crate::files::{self, FileError};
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
    let ids: Vec<&str> = shards
        .values()
        .flat_map(|(_, run)| &run.ids)
        .map(String::as_str)
        .collect();
    let adjustments = adjustments(
        folders,
        out,
        missing.is_empty().then_some(&ids),
        job.scale.points,
    )?;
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
            let earlier = store
                .load(id)
                .ok()
                .filter(|it| it.adjustment.is_some())
                .unwrap_or_else(|| report.clone());
            gather::refresh(&mut report, &job.lab.title, &job.scale);
            adjustments.apply(&mut report, Some(&earlier));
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

/// Those of `out`, or else of the one folder that has any, which are then copied there.
fn adjustments(
    folders: &[PathBuf],
    out: &Path,
    ids: Option<&[&str]>,
    full_marks: f64,
) -> Result<Adjustments, FileError> {
    let having: Vec<_> = folders
        .iter()
        .filter(|it| it.join(adjustments::FILE).exists())
        .collect();
    match having[..] {
        _ if out.join(adjustments::FILE).exists() => Adjustments::read(out, ids, full_marks),
        [] => Ok(Adjustments::default()),
        [only] => {
            let read = Adjustments::read(only, ids, full_marks)?;
            files::write(
                &out.join(adjustments::FILE),
                files::read_bytes(&only.join(adjustments::FILE))?,
            )?;
            Ok(read)
        }
        [_, second, ..] => Err(FileError::new(
            second.join(adjustments::FILE),
            "several of these folders have adjustments",
        )
        .help(format!(
            "put all their lines in one file, {}",
            out.join(adjustments::FILE).display()
        ))),
    }
}

/// The lab at `path`, if it differs from the one that was graded in nothing but its scoring.
fn same_lab(path: &Path, job: &Run) -> Result<Settings, FileError> {
    let settings = Settings::load(path)?;
    let lab = shared_lab(&settings)?;
    lab.as_ref()
        .map(|lab| super::check_weights(&settings, lab))
        .transpose()?;
    let info = lab_info(&settings, lab.as_ref())?;
    // An earlier release had other cases, so only the language can be compared with its results.
    let is_earlier = job.revision < REVISION && info.language == job.lab.language;
    if is_earlier || info.fingerprint == job.lab.fingerprint {
        return Ok(settings);
    }
    let message =
        "this lab differs from the one that was graded in more than its title, points and weights";
    Err(FileError::new(path, message).help("run `grade` with it; `report` runs nothing"))
}
