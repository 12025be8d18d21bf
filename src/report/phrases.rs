//! The sentences that every format says in the same way.

use crate::escape::visible;
use crate::result::{Charge, Detail, Finding, Report, RequirementScore, Status, points};
use crate::text::{clip, count};

pub const HIDDEN_CASE: &str =
    "This case is hidden, so its input and your program's output are not shown.";

/// The score and the count of cases, or why there are none.
pub fn headline(report: &Report) -> String {
    let Some(score) = report.score else {
        return "Not graded".to_owned();
    };
    let why = match report.status {
        _ if report.adjustment.is_some() => "set by the instructor".to_owned(),
        Status::BuildFailed => "the build failed".to_owned(),
        Status::NotRunnable => "no program was found".to_owned(),
        Status::Graded if !report.requirements.is_empty() => {
            let met = report.requirements.iter().filter(|it| it.is_met()).count();
            let passed = report.cases.len() - report.failures().count();
            format!(
                "{met} of {} met, {passed} of {} passed",
                count(report.requirements.len(), "requirement"),
                count(report.cases.len(), "case")
            )
        }
        Status::Graded | Status::NotGraded => {
            let total = report.cases.len();
            format!(
                "{} of {} passed",
                total - report.failures().count(),
                count(total, "case")
            )
        }
    };
    format!(
        "Score {} / {}: {why}",
        points(score),
        points(report.max_score)
    )
}

pub fn unchecked(report: &Report) -> Option<String> {
    let names: Vec<&str> = report
        .unchecked
        .iter()
        .map(|category| category.name())
        .collect();
    (!names.is_empty()).then(|| format!("Not checked in this lab: {}.", names.join(", ")))
}

pub fn protection(report: &Report) -> String {
    format!("Confinement: {}", report.run.protection)
}

pub fn cost(finding: &Finding) -> String {
    let standing = match finding {
        Finding { guess: true, .. } => "A guess. ",
        Finding {
            confirmed: true, ..
        } => "Confirmed on new inputs. ",
        _ => "",
    };
    let marks = if finding.marks_lost == 1.0 {
        "mark"
    } else {
        "marks"
    };
    format!(
        "{standing}Explains {} and costs {} {marks}.",
        count(finding.cases.len(), "case"),
        points(finding.marks_lost)
    )
}

/// What the instructor changed, and why.
pub fn adjustment(report: &Report) -> Option<String> {
    let adjustment = report.adjustment.as_ref()?;
    let instead = adjustment
        .computed
        .map(|it| format!(", in the place of {}", points(it)));
    Some(format!(
        "The instructor set this mark{}: {}",
        instead.unwrap_or_default(),
        adjustment.reason
    ))
}

/// The requirements that a finding breaks, and those that are lost with it.
pub fn charges(report: &Report, finding: &Finding) -> Vec<String> {
    let about = |charge: &Charge| {
        Some(
            &report
                .requirements
                .iter()
                .find(|it| it.id == charge.requirement)?
                .about,
        )
    };
    let broken: Vec<&str> = finding
        .charges
        .iter()
        .filter(|it| !it.untested)
        .filter_map(about)
        .map(String::as_str)
        .collect();
    let untested = finding.charges.len() - broken.len();
    let more = broken
        .len()
        .checked_sub(2)
        .filter(|&it| it > 0)
        .map(|it| format!("; and {it} more"));
    let broken = (!broken.is_empty()).then(|| {
        format!(
            "Not met: {}{}.",
            broken[..broken.len().min(2)].join("; "),
            more.unwrap_or_default()
        )
    });
    let untested = (untested > 0).then(|| {
        format!(
            "Lost with it, wholly or in part: {} that cannot be tested without it.",
            count(untested, "requirement")
        )
    });
    broken.into_iter().chain(untested).collect()
}

/// "met", or why not, with the numbers of the findings.
pub fn standing(report: &Report, requirement: &RequirementScore) -> String {
    let charges = (1..).zip(&report.findings).filter_map(|(number, it)| {
        Some((
            number,
            it.charges
                .iter()
                .find(|it| it.requirement == requirement.id)?,
        ))
    });
    let (numbers, charges): (Vec<usize>, Vec<&Charge>) = charges.unzip();
    let state = match () {
        _ if requirement.is_met() => "met",
        _ if charges.is_empty() || charges.iter().any(|it| !it.untested) => "not met",
        _ if requirement.credit > 0.0 => "partly untested",
        _ => "cannot be tested",
    };
    let numbers: Vec<String> = numbers.iter().map(usize::to_string).collect();
    match numbers.len() {
        0 => state.to_owned(),
        1 => format!("{state}: finding {}", numbers[0]),
        _ => format!("{state}: findings {}", numbers.join(", ")),
    }
}

/// An input's caption and its rows, each with whether the other input lacks it.
pub type Listing = (&'static str, Vec<(bool, String)>);

/// The two inputs of a finding.
pub fn pair(finding: &Finding) -> Vec<Listing> {
    /// Of a longer input, the middle is left out.
    const MOST_LINES: usize = 16;
    let rows = |own: &str, other: Option<&String>| {
        let has = |line: &str| {
            other.is_none_or(|it| {
                it.split('\n')
                    .any(|it| it.trim_start_matches(' ') == line.trim_start_matches(' '))
            })
        };
        let mut rows: Vec<_> = own
            .split_terminator('\n')
            .map(|line| (!has(line), clip(&visible(line), 200)))
            .collect();
        if rows.len() > MOST_LINES {
            let fold = format!("… {} …", count(rows.len() - MOST_LINES, "line"));
            rows.splice(MOST_LINES / 2..rows.len() - MOST_LINES / 2, [(false, fold)]);
        }
        rows.extend(own.is_empty().then(|| (true, "(an empty file)".to_owned())));
        rows.extend((!own.is_empty() && !own.ends_with('\n')).then(|| {
            (
                other.is_some_and(|it| it.ends_with('\n')),
                "(no last line end)".to_owned(),
            )
        }));
        rows
    };
    let works = finding
        .passing
        .as_ref()
        .map(|it| ("This works", rows(it, finding.minimal.as_ref())));
    let caption = if works.is_some() {
        "This does not"
    } else {
        "This does not work"
    };
    works
        .into_iter()
        .chain(
            finding
                .minimal
                .as_ref()
                .map(|it| (caption, rows(it, finding.passing.as_ref()))),
        )
        .collect()
}

pub fn output_heading(detail: &Detail) -> String {
    match detail.output.head.is_empty() && detail.output.tail.is_empty() {
        true => format!("No output ({}).", detail.ending),
        false => format!("Output ({}):", detail.ending),
    }
}
