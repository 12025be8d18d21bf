//! A class at a glance: what the class-wide files are made from, gathered one report at a time.

use std::collections::BTreeMap;

use crate::case::Category;
use crate::result::{CategoryScore, LabInfo, Note, Outcome, Report, Status, Student};
use crate::text::clip;

#[derive(Default)]
pub struct Class {
    pub lab: LabInfo,
    /// What the instructor is told of the lab itself.
    pub notices: Vec<Note>,
    /// In the order of their ids.
    pub rows: Vec<Row>,
    /// Every case that someone fails, by id. Programs that fail for one blanket cause are not
    /// counted.
    pub cases: BTreeMap<String, FailedCase>,
    /// By id: the words of each requirement that someone breaks, and how many do.
    pub missed: BTreeMap<String, (String, usize)>,
    /// How many submissions those two count over.
    pub counted: usize,
    /// Files in the download that are nobody's work, each with the reason.
    pub ignored: Vec<(String, String)>,
    /// Shards, such as "2/4", whose students are absent from `rows`.
    pub missing_shards: Vec<String>,
    /// Each confinement that was achieved: more than one only if shards ran on different machines.
    pub protection: Vec<String>,
}

/// One student's line in the class.
pub struct Row {
    pub id: String,
    pub student: Student,
    pub status: Status,
    pub score: Option<f64>,
    pub max_score: f64,
    pub categories: Vec<CategoryScore>,
    /// Each finding's summary, best first.
    pub findings: Vec<String>,
    /// The notes that call for a person, without their blocks.
    pub notes: Vec<Note>,
    /// The one sentence that says most about the marks lost.
    pub remark: Option<String>,
    /// Whether the instructor has pages of their own for this student.
    pub has_hidden: bool,
    /// Each reason for which a large part of the marks is lost.
    causes: Vec<String>,
}

pub struct FailedCase {
    pub about: String,
    pub source: String,
    pub hidden: bool,
    pub failed_by: usize,
}

impl Class {
    /// Takes in the instructor's copy of a report.
    pub fn add(&mut self, report: &Report) {
        self.lab.clone_from(&report.lab);
        if !report.run.protection.is_empty() && !self.protection.contains(&report.run.protection) {
            self.protection.push(report.run.protection.clone());
            self.protection.sort();
        }
        if report.status == Status::Graded && !report.failures_have_one_cause() {
            self.count_failures(report);
        }
        let at = self.rows.partition_point(|row| row.id < report.id);
        self.rows.insert(at, Row::of(report));
    }

    /// Of the scores that were given.
    pub fn median(&self) -> Option<f64> {
        let mut scores: Vec<f64> = self.rows.iter().filter_map(|row| row.score).collect();
        scores.sort_by(f64::total_cmp);
        Some(
            scores
                .get(scores.len() / 2)?
                .midpoint(scores[(scores.len() - 1) / 2]),
        )
    }

    /// A sentence that names one cause for which most of the class fails, if there is one.
    pub fn common_cause(&self) -> Option<String> {
        let mut alike: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        for cause in self.rows.iter().flat_map(|row| &row.causes) {
            let kind = cause.replace(|c: char| c.is_ascii_digit(), "");
            alike.entry(kind).or_default().push(cause);
        }
        let most = alike.into_values().max_by_key(Vec::len)?;
        (most.len() > 1 && 2 * most.len() > self.rows.len()).then(|| {
            format!(
                "{} of {} submissions fail for one cause, so look at the lab and the handout before the marks stand: {}",
                most.len().min(self.rows.len()),
                self.rows.len(),
                most[0]
            )
        })
    }

    /// The categories that anyone was scored in.
    pub fn categories(&self) -> Vec<Category> {
        let scored = |name: &Category| self.rows.iter().any(|row| row.category(*name).is_some());
        Category::ALL.into_iter().filter(scored).collect()
    }

    fn count_failures(&mut self, report: &Report) {
        self.counted += 1;
        let charges = || report.findings.iter().flat_map(|it| &it.charges);
        for it in report
            .requirements
            .iter()
            .filter(|it| charges().any(|charge| charge.requirement == it.id && !charge.untested))
        {
            self.missed
                .entry(it.id.clone())
                .or_insert((it.about.clone(), 0))
                .1 += 1;
        }
        for case in report
            .failures()
            .filter(|case| case.outcome != Outcome::NotRun)
        {
            let failed = self
                .cases
                .entry(case.id.clone())
                .or_insert_with(|| FailedCase {
                    about: case
                        .detail
                        .as_ref()
                        .map(|detail| detail.about.clone())
                        .unwrap_or_default(),
                    source: case
                        .detail
                        .as_ref()
                        .map(|detail| detail.source.clone())
                        .unwrap_or_default(),
                    hidden: case.hidden,
                    failed_by: 0,
                });
            failed.failed_by += 1;
        }
    }
}

impl Row {
    fn of(report: &Report) -> Self {
        let blanket = report
            .notes
            .iter()
            .find(|note| note.kind.explains_failures())
            .map(|note| &note.text);
        Self {
            id: report.id.clone(),
            student: report.student.clone(),
            status: report.status,
            score: report.score,
            max_score: report.max_score,
            categories: report.categories.clone(),
            findings: report
                .findings
                .iter()
                .map(|finding| finding.summary.clone())
                .collect(),
            notes: (report
                .notes
                .iter()
                .filter(|note| note.kind.needs_a_person()))
            .map(|note| Note {
                block: None,
                ..note.clone()
            })
            .collect(),
            remark: super::phrases::adjustment(report).or(blanket
                .or(report.findings.first().map(|finding| &finding.summary))
                .cloned()),
            causes: causes(report),
            has_hidden: report.cases.iter().any(|case| case.hidden),
        }
    }

    /// The student's name, or failing that the id.
    pub fn name(&self) -> &str {
        self.student.name.as_deref().unwrap_or(&self.id)
    }

    pub fn category(&self, name: Category) -> Option<&CategoryScore> {
        self.categories
            .iter()
            .find(|category| category.name == name)
    }
}

fn causes(report: &Report) -> Vec<String> {
    /// The share of the marks from which a finding counts as a reason for failing.
    const LARGE: f64 = 0.05;
    let blanket = |note: &Note| {
        let mut lines = note.block.iter().flat_map(|block| block.lines());
        let words = ["error:", "Error:", "undefined reference"];
        // What follows the file and the line is the same for everyone.
        let error =
            lines.find_map(|line| words.iter().find_map(|it| Some(&line[line.find(it)?..])));
        match error.filter(|_| report.status == Status::BuildFailed) {
            Some(error) => format!(
                "the build fails with `{}`",
                clip(&error.replace('`', "'"), 120)
            ),
            None => note.text.clone(),
        }
    };
    let is_blanket = |note: &&Note| note.kind.explains_failures();
    let large = report
        .findings
        .iter()
        .filter(|it| it.marks_lost >= LARGE * report.max_score);
    let mut causes: Vec<String> = report
        .notes
        .iter()
        .filter(is_blanket)
        .map(blanket)
        .collect();
    causes.extend(large.map(|it| it.summary.clone()));
    causes.dedup();
    causes
}
