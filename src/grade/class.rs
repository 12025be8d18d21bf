//! Grades a class into an output folder, running only what has no current result there.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::adjustments::Adjustments;
use super::store::{Run, Shard, Store};
use super::{Failure, Grader, Progress, Reader, Work, intake_notes, status};
use crate::intake::{self, Entry, Unusable};
use crate::lab::{REVISION, Syntax};
use crate::report::class::Class;
use crate::result::{FORMAT, Note, Report, Status};
use crate::{panics, run};

pub struct Job<'a> {
    pub grader: Grader<'a>,
    /// The folder or download, as the user named it.
    pub submissions: &'a Path,
    pub store: &'a Store,
    pub shard: Shard,
    /// Whether to run submissions whose results are current, too.
    pub fresh: bool,
    /// What the instructor is told of the lab itself.
    pub notices: &'a [Note],
}

/// A class that has been graded.
pub struct Graded {
    pub class: Class,
    /// How many submissions kept their stored results, and were not run.
    pub unchanged: usize,
}

impl Job<'_> {
    /// The submissions that fall to this shard.
    pub fn entries<'c>(&self, intake: &'c intake::Class) -> Vec<&'c Entry> {
        let numbered = intake.entries.iter().enumerate();
        numbered
            .filter(|(place, _)| self.shard.takes(*place))
            .map(|(_, entry)| entry)
            .collect()
    }

    /// Grades this shard of the class, and writes its files.
    pub fn run(&self, intake: &intake::Class, progress: &dyn Progress) -> Result<Graded, Failure> {
        let entries = self.entries(intake);
        let mut run = self.describe(intake, &entries);
        let ids: Vec<&str> = intake.entries.iter().map(|it| it.id.as_str()).collect();
        let adjustments = Adjustments::read(&self.store.folder, Some(&ids), run.scale.points)?;
        let lock = self.store.lock();
        self.store.save_run(&run)?;
        drop(lock);

        let Graded {
            mut class,
            unchanged,
        } = self.grade_all(&entries, &adjustments, progress)?;
        class.lab.clone_from(&run.lab);
        class.ignored.clone_from(&run.ignored);
        class.notices.clone_from(&run.notices);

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
        Ok(Graded { class, unchanged })
    }

    fn describe(&self, intake: &intake::Class, entries: &[&Entry]) -> Run {
        let settings = self.grader.settings;
        let ids: Vec<&str> = intake
            .entries
            .iter()
            .map(|entry| entry.id.as_str())
            .collect();
        let is_a_name = matches!(settings.syntax, Syntax::Builtin(_)) && !settings.origin.exists();
        let lab_path = std::path::absolute(&settings.origin)
            .ok()
            .filter(|_| !is_a_name)
            .unwrap_or(settings.origin.clone());
        Run {
            format: FORMAT,
            revision: REVISION,
            lab: self.grader.info.clone(),
            lab_path: lab_path.to_string_lossy().into_owned(),
            scale: settings.scale.clone(),
            shard: self.shard,
            class: hash(&ids),
            ids: entries.iter().map(|entry| entry.id.clone()).collect(),
            ignored: intake
                .ignored
                .iter()
                .map(|(name, why)| (name.clone(), intake_notes::stray(*why).to_owned()))
                .collect(),
            finished: false,
            notices: self.notices.to_vec(),
        }
    }

    fn grade_all(
        &self,
        entries: &[&Entry],
        adjustments: &Adjustments,
        progress: &dyn Progress,
    ) -> Result<Graded, Failure> {
        let (class, kept) = (Mutex::new(Class::default()), AtomicUsize::new(0));
        self.grader.runner.each(entries, |entry| {
            if run::interrupted() {
                return Err(Failure::Interrupted);
            }
            let earlier = self.store.load(&entry.id).ok();
            let keep = |mut report: Report| {
                adjustments.apply(&mut report, earlier.as_ref());
                let is_stored = earlier
                    .as_ref()
                    .is_some_and(|it| serde_json::json!(it) == serde_json::json!(report));
                if !is_stored || !self.store.is_whole(&entry.id) {
                    self.store.save(&report)?;
                }
                Ok::<_, Failure>(report)
            };
            let result = || {
                let files = entry.fingerprint().ok();
                let fingerprint = files.as_ref().map(|it| self.fingerprint(entry, it));
                let stored = self.current(earlier.as_ref(), fingerprint.as_deref());
                kept.fetch_add(usize::from(stored.is_some()), Ordering::Relaxed);
                let mut report = stored.map_or_else(|| self.grade(entry, progress), Ok)?;
                (report.run.fingerprint, report.run.files) =
                    (fingerprint, files.as_ref().map(hash));
                keep(report)
            };
            // Unpacking a submission or rendering its pages may panic too.
            let report = panics::catch(result).unwrap_or_else(|panic| {
                keep(
                    self.grader
                        .ungraded(self.blank_report(entry), status::of_panic(&panic)),
                )
            })?;
            class
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .add(&report);
            progress.submission_done();
            Ok(())
        })?;
        let class = class.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Graded {
            class,
            unchanged: kept.into_inner(),
        })
    }

    /// A hash of all but the lab that goes into a submission's report.
    fn fingerprint(&self, entry: &Entry, files: &impl serde::Serialize) -> String {
        let blank = self.blank_report(entry);
        let paths =
            [&self.grader.settings.origin, self.submissions].map(|path| path.to_string_lossy());
        hash(&(
            files,
            blank.student,
            blank.notes,
            blank.run.protection,
            paths,
        ))
    }

    /// The stored result if it still stands, scored by today's weights.
    fn current(&self, earlier: Option<&Report>, fingerprint: Option<&str>) -> Option<Report> {
        let stands = |report: &&Report| {
            let is_same = report.lab.fingerprint == self.grader.info.fingerprint
                && fingerprint.is_some()
                && report.run.fingerprint.as_deref() == fingerprint;
            is_same && report.status != Status::NotGraded
        };
        let mut report = earlier.filter(|_| !self.fresh).filter(stands)?.clone();
        super::gather::refresh(
            &mut report,
            &self.grader.info.title,
            &self.grader.settings.scale,
        );
        Some(report)
    }

    fn grade(&self, entry: &Entry, progress: &dyn Progress) -> Result<Report, Failure> {
        let mut report = self.blank_report(entry);
        match entry.unpack() {
            Ok(unpacked) => {
                report
                    .notes
                    .extend(unpacked.doubts.iter().map(intake_notes::doubt));
                self.grader.grade(
                    &Work {
                        folder: unpacked.folder(),
                        reader: Reader::Student,
                    },
                    &mut report,
                    progress,
                )?;
            }
            Err(Unusable::Machine(_)) if run::interrupted() => return Err(Failure::Interrupted),
            Err(unusable) => report = self.grader.ungraded(report, status::of_unusable(&unusable)),
        }
        Ok(report)
    }

    fn blank_report(&self, entry: &Entry) -> Report {
        let mut report = self.grader.blank_report(&entry.id, entry.student.clone());
        report
            .notes
            .extend(entry.doubts.iter().map(intake_notes::doubt));
        report
    }
}

fn hash(value: &impl serde::Serialize) -> String {
    blake3::hash(serde_json::json!(value).to_string().as_bytes()).to_hex()[..32].to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::{Lab, Settings};
    use crate::run::{Options, Runner};

    /// Stands for a bug of ours, met while the first submission's answers are read.
    struct PanicsOnce(AtomicUsize);

    impl Progress for PanicsOnce {
        fn case_done(&self) {
            assert_ne!(self.0.fetch_add(1, Ordering::SeqCst), 1, "a hidden source");
        }

        fn submission_done(&self) {}
    }

    #[test]
    #[cfg(unix)]
    fn a_panic_costs_one_submission_its_mark_and_the_others_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let write = |name: &str, text: &str| crate::files::write(&path(name), text).unwrap();
        write(
            "lab.toml",
            "grammar = 'g.ebnf'\nsuites = ['cases']\nchecks.location = 'none'",
        );
        write("g.ebnf", "S = \"a\" .");
        write("cases/valid/a.txt", "a");
        write("cases/structure/b.txt", "b");
        for student in ["first", "second", "third"] {
            write(
                &format!("class/{student}/parse.sh"),
                "#!/bin/sh\ngrep -q a \"$1\"\n",
            );
        }
        let settings = Settings::load(&path("lab.toml")).unwrap();
        let lab = Lab::load(&settings, folder.path()).unwrap();
        let runner = Runner::new(Options {
            jobs: 1,
            sandbox: false,
            private: Vec::new(),
        })
        .unwrap();
        let store = Store::create(&path("out")).unwrap();
        let job = Job {
            grader: Grader::new(&settings, Some(&lab), &runner).unwrap(),
            submissions: &path("class"),
            store: &store,
            shard: Shard::WHOLE,
            fresh: true,
            notices: &[],
        };
        let class = intake::open(&path("class"), &intake::Known::default()).unwrap();
        let rows = job
            .run(&class, &PanicsOnce(AtomicUsize::new(0)))
            .unwrap()
            .class
            .rows;

        let scores: Vec<_> = rows.iter().map(|row| row.score).collect();
        assert_eq!(scores, [None, Some(100.0), Some(100.0)]);
        let stored = store.load("first").unwrap();
        let said = stored.notes[0].block.as_deref().unwrap();
        assert_eq!(stored.status, Status::NotGraded);
        assert!(said.contains(file!()) && !said.contains("hidden"), "{said}");
    }
}
