//! The page for one submission: notes and findings first, then categories, then single cases.

use std::collections::HashSet;

use askama::Template;

use super::{capitalised, percent, prose, render, tree};
use crate::case::Category;
use crate::report::diff::{self, Side};
use crate::report::excerpt::{self, Row};
use crate::report::phrases;
use crate::result::{
    CaseResult, Detail, Finding, NoteKind, Outcome, Report, RequirementScore, Status, points,
};

/// Who will read a page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// Sees nothing of hidden cases but their number.
    Student,
    Instructor,
}

pub fn student(report: &Report, audience: Audience) -> String {
    let report = match audience {
        Audience::Student => &report.for_student(),
        Audience::Instructor => report,
    };
    render(&Page {
        report,
        for_instructor: audience == Audience::Instructor,
        groups: groups(report),
    })
}

/// How many of a category's failures are shown with diff, trees and output.
const IN_FULL: usize = 12;
/// How many are shown at all.
const LISTED: usize = 150;

#[derive(Template)]
#[template(path = "html/student.html")]
struct Page<'a> {
    report: &'a Report,
    for_instructor: bool,
    groups: Vec<Group<'a>>,
}

/// The failures of one category.
struct Group<'a> {
    category: Category,
    /// All of them, among which those that have no details or did not run are only counted.
    failed: usize,
    listed: Vec<(&'a CaseResult, Case<'a>)>,
    unlisted: usize,
    hidden: usize,
    not_run: usize,
}

#[derive(Template)]
#[template(path = "html/case.html")]
struct Case<'a> {
    detail: &'a Detail,
    in_full: bool,
}

impl Case<'_> {
    /// Whether the output can be shown unfolded. Beside two trees it adds little.
    fn output_is_short(&self) -> bool {
        let output = &self.detail.output;
        self.detail.trees.is_none()
            && output.omitted == 0
            && output.head.lines().chain(output.tail.lines()).count() <= 6
    }
}

impl Page<'_> {
    fn example(&self, finding: &Finding) -> Option<Case<'_>> {
        // Where only hidden cases show a fault there is no example, but the instructor has their
        // details.
        let mut ids = finding.example.iter().chain(&finding.cases);
        let detail = ids.find_map(|id| self.report.case(id)?.detail.as_deref())?;
        Some(Case {
            detail,
            in_full: true,
        })
    }

    /// Those that are not met, and then those that are.
    fn requirements(&self) -> Vec<(bool, Vec<&RequirementScore>)> {
        let (met, unmet): (Vec<_>, _) = self.report.requirements.iter().partition(|it| it.is_met());
        [(false, unmet), (true, met)]
            .into_iter()
            .filter(|(_, own)| !own.is_empty())
            .collect()
    }

    fn passed(&self) -> usize {
        self.report.cases.len() - self.report.failures().count()
    }
}

fn groups(report: &Report) -> Vec<Group<'_>> {
    let explained: HashSet<&String> = report
        .findings
        .iter()
        .flat_map(|finding| &finding.cases)
        .collect();
    let group = |category| {
        let (not_run, mut ran): (Vec<_>, Vec<_>) = report
            .failures()
            .filter(|case| case.category == category)
            .partition(|case| case.outcome == Outcome::NotRun);
        // A failure that no finding explains has the most to tell, and an unproven one the least.
        ran.sort_by_key(|case| {
            (
                case.outcome == Outcome::Unproven,
                explained.contains(&case.id),
            )
        });
        let listed: Vec<_> = ran
            .iter()
            .filter_map(|&case| Some((case, case.detail.as_deref()?)))
            .take(LISTED)
            .enumerate()
            .map(|(rank, (case, detail))| {
                (
                    case,
                    Case {
                        detail,
                        in_full: rank < IN_FULL,
                    },
                )
            })
            .collect();
        let hidden = ran
            .iter()
            .filter(|case| case.hidden && case.detail.is_none())
            .count();
        let unlisted = ran.len() - hidden - listed.len();
        let not_run = not_run.len();
        Group {
            category,
            failed: ran.len() + not_run,
            listed,
            unlisted,
            hidden,
            not_run,
        }
    };
    Category::ALL
        .into_iter()
        .map(group)
        .filter(|group| group.failed > 0)
        .collect()
}
