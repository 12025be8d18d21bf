//! Tells the instructor where the grammar, the solution and the samples disagree, cause by cause.

use std::collections::{BTreeMap, BTreeSet};

use super::ruling;
use crate::answer::Verdict;
use crate::case::{Case, Category};
use crate::grade::follow::Followed;
use crate::judge::{Mark, Marking};
use crate::lab::{Dispute, Lab};
use crate::result::{Note, NoteKind, Outcome};
use crate::text::{clip, count};

/// How many causes, or samples, are shown one by one, and how many lines of a source.
const SHOWN: usize = 8;
const LINES: usize = 8;

type Marked<'a> = (&'a Case, &'a Mark);

pub fn of_disputes(lab: &Lab) -> Vec<Note> {
    let line = |Dispute {
                    path,
                    source,
                    error,
                    is_kept,
                }: &Dispute| {
        let fate = if *is_kept {
            "it is judged as the course answers it"
        } else {
            "it is left out"
        };
        match error {
            Some(error) => format!(
                "{}:{}: {}; {fate}{}",
                path.display(),
                error.at,
                rejection(error),
                mends(lab, source)
            ),
            None => format!(
                "{}: the course rejects this, and the grammar accepts it; {fate}",
                path.display()
            ),
        }
    };
    let mut disputes: Vec<&Dispute> = lab.disputes.iter().collect();
    disputes.sort_by_key(|it| it.error.is_none());
    let text = format!(
        "The grammar disagrees with {} of the course. That is a slip in one of them, or a rule beyond the grammar.",
        count(disputes.len(), "sample")
    );
    let note = Note::new(NoteKind::Doubt, text)
        .with_block(listed(disputes.iter().map(|it| line(it)), "\n"));
    Vec::from_iter((!disputes.is_empty()).then_some(note))
}

fn rejection(error: &crate::syntax::SyntaxError) -> String {
    format!(
        "the grammar rejects this ({})",
        crate::grade::explain::complaint(error)
    )
}

/// The lines that would make the grammar accept a source.
fn mends(lab: &Lab, source: &str) -> String {
    let mends = lab.oracle.mends(source).into_iter();
    mends
        .map(|it| format!("\n    it lacks {}; add: {}", it.lack, it.line))
        .collect()
}

/// The causes for which cases were rewritten, with how many cases that is.
pub fn of_rules(lab: &Lab, marking: &Marking, rewritten: &BTreeSet<&str>) -> (usize, Vec<String>) {
    let cases = marked(lab, marking).filter(|(case, _)| rewritten.contains(&*case.id));
    let groups = by_message(cases.collect()).into_iter();
    let cause =
        |cases: Vec<Marked>| entry("it refuses what the grammar allows", &cases, "rewritten");
    (rewritten.len(), groups.map(cause).collect())
}

pub fn of_solution(
    lab: &Lab,
    left_out: &BTreeSet<String>,
    rules: (usize, Vec<String>),
    faults: &Followed,
) -> Vec<Note> {
    let ((rewritten, mut causes), marking) = (rules, &faults.marking);
    // A rejection that goes with its twin has no cause of its own.
    let is_disputed =
        |(case, mark): &Marked| left_out.contains(&case.id) && mark.outcome != Outcome::Unproven;
    let has_own_cause = |(case, _): &Marked| {
        case.twin
            .is_none_or(|it| !left_out.contains(&lab.cases[it].id))
    };
    let is_refusal =
        |(case, mark): &Marked| case.is_valid() && mark.verdict() == Some(Verdict::Reject);
    let disputed = marked(lab, marking)
        .filter(is_disputed)
        .filter(has_own_cause);
    let (refusals, mut others): (Vec<Marked>, Vec<Marked>) = disputed.partition(is_refusal);
    let mut groups: Vec<(String, Vec<Marked>)> = Vec::new();
    groups.extend(
        by_message(refusals)
            .into_iter()
            .map(|it| ("it refuses what the grammar allows".to_owned(), it)),
    );
    for (finding, blame) in faults
        .findings
        .iter()
        .zip(&faults.blames)
        .filter(|(it, _)| it.confirmed)
    {
        let is_own =
            |(case, _): &mut Marked| blame.cases.iter().any(|&it| lab.cases[it].id == case.id);
        let own: Vec<Marked> = others.extract_if(.., is_own).collect();
        groups.extend((!own.is_empty()).then(|| (finding.summary.clone(), own)));
    }
    others.sort_by_key(|(_, mark)| mark.outcome);
    let rest = others.chunk_by(|a, b| a.1.outcome == b.1.outcome);
    groups.extend(rest.map(|same| (doing(same[0].1.outcome).to_owned(), same.to_vec())));
    groups.sort_by_key(|(_, cases)| std::cmp::Reverse(cases.len()));
    causes.extend(
        groups
            .iter()
            .map(|(cause, cases)| entry(cause, cases, "left out")),
    );

    let mut notes = Vec::new();
    if !causes.is_empty() {
        let text = format!(
            "The solution and the lab disagree: of {}, {rewritten} had to be rewritten and {} left out, so \
             that nobody loses a mark for doing as the solution does. Each cause is a bug in it, a slip \
             in the handout or a rule beyond the grammar.",
            count(lab.entries().len(), "case"),
            left_out.len()
        );
        notes.push(Note::new(NoteKind::Doubt, text).with_block(listed(causes.into_iter(), "\n\n")));
    }
    notes.extend(of_samples(lab, marking));
    notes.extend(of_waivers(lab, marking));
    notes
}

/// Samples with no expected file, on whose verdict the solution and the grammar differ.
fn of_samples(lab: &Lab, marking: &Marking) -> Option<Note> {
    let differs = |(case, mark): &Marked| {
        case.category == Category::Samples
            && case.model.output.is_empty()
            && mark.outcome == Outcome::WrongVerdict
    };
    let line = |(case, mark): Marked| match case.errors().first() {
        Some(error) => format!(
            "{}:{}: {}{}",
            case.id,
            error.at,
            rejection(error),
            mends(lab, &case.source)
        ),
        None => format!(
            "{}: the grammar accepts this, and the solution says: {}",
            case.id,
            said(mark)
        ),
    };
    let lines: Vec<String> = marked(lab, marking)
        .filter(|it| lab.has_grammar && differs(it))
        .map(line)
        .collect();
    let text = format!(
        "The grammar and the solution disagree on {}.",
        count(lines.len(), "sample")
    );
    (!lines.is_empty())
        .then(|| Note::new(NoteKind::Doubt, text).with_block(listed(lines.into_iter(), "\n")))
}

/// What the lab would ask of students, and does not since the solution does otherwise.
fn of_waivers(lab: &Lab, marking: &Marking) -> Option<Note> {
    let times = |outcome| {
        marked(lab, marking)
            .filter(|(_, mark)| mark.outcome == outcome)
            .count()
    };
    let trees = if marking.prints_no_tree {
        times(Outcome::WrongTree)
    } else {
        0
    };
    let waivers = [
        (
            times(Outcome::WrongLocation),
            "puts the error elsewhere than the grammar, or nowhere",
        ),
        (times(Outcome::PoorRecovery), "recovers in a way of its own"),
        (times(Outcome::WeakMessage), "names no token in its message"),
        (trees, "prints no tree that can be read"),
    ];
    let waivers = waivers.into_iter().filter(|(times, _)| *times > 0);
    let waivers: Vec<String> = waivers
        .map(|(times, what)| format!("in {} it {what}", count(times, "case")))
        .collect();
    let text = format!(
        "Students may do as the solution does: {}.",
        waivers.join("; ")
    );
    (!waivers.is_empty()).then(|| Note::new(NoteKind::Info, text))
}

/// Why a solution cannot be used, given the cases that show it.
pub fn why(lab: &Lab, marking: &Marking, cases: &[&Case], cause: Option<Note>) -> String {
    let among = marked(lab, marking).filter(|(case, _)| cases.iter().any(|it| it.id == case.id));
    let mut among: Vec<Marked> = among.collect();
    // Refused twins take their rejections with them, so they are the likelier cause.
    if among
        .iter()
        .any(|(case, mark)| case.is_valid() && ruling::is_at_odds(case, mark))
    {
        among.retain(|(case, _)| case.is_valid());
    }
    let commonest = by_message(among).into_iter().next();
    let example = commonest.map(|it| {
        format!(
            " The commonest cause:\n{}",
            entry(doing(it[0].1.outcome), &it, "in all")
        )
    });
    let cause = cause.map(|it| {
        format!(
            "\nA student would be told: {}\n{}",
            it.text,
            it.block.unwrap_or_default()
        )
    });
    format!(
        "mend it, the grammar or `[answer]`.{}{}",
        example.unwrap_or_default(),
        cause.unwrap_or_default()
    )
}

fn marked<'a>(lab: &'a Lab, marking: &'a Marking) -> impl Iterator<Item = Marked<'a>> {
    lab.cases
        .iter()
        .zip(&marking.marks)
        .filter(|(case, _)| case.calibration().is_none())
}

fn doing(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::WrongVerdict => "its verdict is not the grammar's",
        Outcome::WrongTree => "its tree is not the grammar's",
        Outcome::Crash => "it crashes",
        Outcome::NoAnswer => "its output matches neither `accept` nor `reject`",
        Outcome::Unproven => "it gives one verdict for everything",
        _ => "it does not finish",
    }
}

/// Largest group first. Two messages are one if they differ only in numbers and the source's words.
fn by_message(cases: Vec<Marked>) -> Vec<Vec<Marked>> {
    let mut groups: BTreeMap<(Outcome, String), Vec<Marked>> = BTreeMap::new();
    let is_break = |c: char| !c.is_alphabetic();
    let sources = cases.iter().map(|(case, _)| &case.source);
    let own: BTreeSet<&str> = sources.flat_map(|it| it.split(is_break)).collect();
    for (case, mark) in cases {
        let message = said(mark);
        let kind = message
            .split(is_break)
            .filter(|word| word.len() > 1 && !own.contains(word))
            .collect();
        groups
            .entry((mark.outcome, kind))
            .or_default()
            .push((case, mark));
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|cases| std::cmp::Reverse(cases.len()));
    groups
}

/// The solution's first complaint, or else the last thing that it said.
fn said(mark: &Mark) -> String {
    let answer = mark
        .answer
        .as_ref()
        .filter(|it| it.verdict != Verdict::Accept);
    let crash = answer.and_then(|it| Some(it.uncaught.as_ref()?.summary.as_str()));
    let last = answer.and_then(|it| it.excerpt.lines().rfind(|line| !line.trim().is_empty()));
    let text = mark
        .complaints
        .first()
        .map(|it| it.text.as_str())
        .or(crash)
        .or(last);
    clip(
        text.unwrap_or_default()
            .lines()
            .next()
            .unwrap_or_default()
            .trim(),
        120,
    )
}

/// A cause, with its smallest case.
fn entry(cause: &str, cases: &[Marked], fate: &str) -> String {
    let mut text = format!("{cause} ({} {fate})", count(cases.len(), "case"));
    if let Some((case, mark)) = cases.iter().min_by_key(|(case, _)| case.source.len()) {
        text += &format!(", as in {}:", case.id);
        text.extend(
            case.source
                .lines()
                .take(LINES)
                .map(|line| format!("\n  | {}", clip(line, 90))),
        );
        text.extend(
            Some(said(mark))
                .filter(|it| !it.is_empty())
                .map(|it| format!("\n  it says: {it}")),
        );
    }
    text
}

fn listed(items: impl ExactSizeIterator<Item = String>, between: &str) -> String {
    let more = items.len().checked_sub(SHOWN).filter(|&more| more > 0);
    let all: Vec<String> = items
        .take(SHOWN)
        .chain(more.map(|more| format!("and {more} more")))
        .collect();
    all.join(between)
}
