//! Grades a class into an output folder, running only what has no current result there.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::store::{Run, Shard, Store};
use super::{Grader, Progress, Work};
use crate::cli::{Failure, console};
use crate::intake::{self, Entry, Unusable};
use crate::lab::Syntax;
use crate::report::class::Class;
use crate::report::model::{FORMAT, Report, Status, Student};
use crate::report::{self, count, grades};
use crate::run;

pub struct Job<'a> {
    pub grader: Grader<'a>,
    /// The folder or download, as the user named it.
    pub submissions: &'a Path,
    pub store: &'a Store,
    pub shard: Shard,
    /// Whether to run submissions whose results are current, too.
    pub fresh: bool,
}

impl Job<'_> {
    /// Grades this shard of the class, writes its files and prints its table.
    pub fn run(&self, intake: &intake::Class) -> Result<(), Failure> {
        let entries: Vec<&Entry> = (intake.entries.iter().enumerate())
            .filter(|(place, _)| self.shard.takes(*place))
            .map(|(_, entry)| entry)
            .collect();
        let mut run = self.describe(intake, &entries);
        let lock = self.store.lock();
        self.store.save_run(&run)?;
        drop(lock);

        let mut class = self.grade_all(&entries)?;
        class.lab.clone_from(&run.lab);
        class.ignored.clone_from(&run.ignored);

        let _lock = self.store.lock();
        run.finished = true;
        self.store.save_run(&run)?;
        let others: Vec<Run> = self
            .store
            .runs()?
            .into_iter()
            .filter(|other| other.finished && other.shard != self.shard && other.scale == run.scale)
            .collect();
        for id in others.iter().flat_map(|other| &other.ids) {
            class.add(&self.store.load(id)?);
        }
        class.missing_shards = super::gather::missing(
            self.shard.of,
            others.iter().map(|other| other.shard).chain([self.shard]),
        );
        self.store.save_class(&class)?;
        print_class(&class, self.store)
    }

    fn describe(&self, intake: &intake::Class, entries: &[&Entry]) -> Run {
        let settings = self.grader.settings;
        let ids: Vec<&str> = intake.entries.iter().map(|entry| entry.id.as_str()).collect();
        let is_a_name = matches!(settings.syntax, Syntax::Builtin(_)) && !settings.origin.exists();
        let lab_path = std::path::absolute(&settings.origin)
            .ok()
            .filter(|_| !is_a_name)
            .unwrap_or(settings.origin.clone());
        Run {
            format: FORMAT,
            lab: self.grader.info.clone(),
            lab_path: lab_path.to_string_lossy().into_owned(),
            scale: settings.scale.clone(),
            shard: self.shard,
            class: hash(&ids),
            ids: entries.iter().map(|entry| entry.id.clone()).collect(),
            ignored: intake
                .ignored
                .iter()
                .map(|(name, why)| (name.clone(), report::intake::stray(*why).to_owned()))
                .collect(),
            finished: false,
        }
    }

    fn grade_all(&self, entries: &[&Entry]) -> Result<Class, Failure> {
        let progress = Progress::of_submissions(entries.len());
        let (class, kept) = (Mutex::new(Class::default()), AtomicUsize::new(0));
        self.grader.runner.each(entries, |entry| {
            if run::interrupted() {
                return Err(Failure::Interrupted);
            }
            let fingerprint = self.fingerprint(entry);
            let report = match self.current(entry, fingerprint.as_deref())? {
                Some(report) => {
                    kept.fetch_add(1, Ordering::Relaxed);
                    report
                }
                None => self.grade(entry, fingerprint, &progress)?,
            };
            class.lock().unwrap_or_else(PoisonError::into_inner).add(&report);
            progress.submission_done();
            Ok(())
        })?;
        drop(progress);
        match kept.into_inner() {
            0 => {}
            kept => console::note(&format!(
                "{} unchanged and not run again; `--fresh` runs all",
                count(kept, "submission")
            )),
        }
        Ok(class.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// A hash of all but the lab that goes into a submission's report.
    fn fingerprint(&self, entry: &Entry) -> Option<String> {
        let blank = self.blank_report(entry);
        let paths =
            [&self.grader.settings.origin, self.submissions].map(|path| path.to_string_lossy());
        Some(hash(&(
            entry.fingerprint().ok()?,
            blank.student,
            blank.notes,
            blank.run.protection,
            paths,
        )))
    }

    /// The stored result if it still stands, scored by today's weights.
    fn current(&self, entry: &Entry, fingerprint: Option<&str>) -> Result<Option<Report>, Failure> {
        let stands = |report: &Report| {
            let is_same = report.lab.fingerprint == self.grader.info.fingerprint
                && fingerprint.is_some()
                && report.run.fingerprint.as_deref() == fingerprint;
            is_same && report.status != Status::NotGraded
        };
        let Some(mut report) =
            (!self.fresh).then(|| self.store.load(&entry.id).ok()).flatten().filter(stands)
        else {
            return Ok(None);
        };
        if super::gather::refresh(&mut report, &self.grader.info.title, &self.grader.settings.scale)
            || !self.store.is_whole(&entry.id)
        {
            self.store.save(&report)?;
        }
        Ok(Some(report))
    }

    fn grade(
        &self,
        entry: &Entry,
        fingerprint: Option<String>,
        progress: &Progress,
    ) -> Result<Report, Failure> {
        let mut report = self.blank_report(entry);
        report.run.fingerprint = fingerprint;
        match entry.unpack() {
            Ok(unpacked) => {
                report.notes.extend(unpacked.doubts.iter().map(report::intake::doubt));
                let shown_as = self.as_typed(unpacked.folder());
                self.grader.grade(
                    &Work { folder: unpacked.folder(), shown_as: shown_as.as_deref() },
                    &mut report,
                    progress,
                )?;
            }
            Err(Unusable::Machine(_)) if run::interrupted() => return Err(Failure::Interrupted),
            Err(unusable) => {
                report.fail(report::intake::unusable(&unusable), self.grader.lab);
                report.rescore(&self.grader.settings.scale);
            }
        }
        self.store.save(&report)?;
        Ok(report)
    }

    fn blank_report(&self, entry: &Entry) -> Report {
        let Entry { name, platform_id, email, late, .. } = entry;
        let student = Student {
            name: name.clone(),
            platform_id: platform_id.clone(),
            email: email.clone(),
            late: *late,
        };
        let mut report = self.grader.blank_report(&entry.id, student);
        report.notes.extend(entry.doubts.iter().map(report::intake::doubt));
        report
    }

    /// A submission's folder in terms of the user's own argument, unless it is a temporary one.
    fn as_typed(&self, folder: &Path) -> Option<std::path::PathBuf> {
        Some(self.submissions.join(
            folder.canonicalize().ok()?.strip_prefix(self.submissions.canonicalize().ok()?).ok()?,
        ))
    }
}

/// Prints the table of a class, and where its reports are.
pub fn print_class(class: &Class, store: &Store) -> Result<(), Failure> {
    console::print(&grades::terminal(class, &store.folder, console::width()))
}

fn hash(value: &impl serde::Serialize) -> String {
    blake3::hash(serde_json::json!(value).to_string().as_bytes()).to_hex()[..32].to_owned()
}
