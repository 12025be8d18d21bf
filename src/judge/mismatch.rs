//! Signs that a program's failures have one cause that is not its parsing.

use encoding_rs::Encoding;

use super::Marking;
use super::learn::{self, Sample};
use crate::answer::Verdict;
use crate::case;
use crate::lab::{AnswerTable, Lab, Protocol};
use crate::result::Outcome;
use crate::run::{Ending, Input};
use crate::text;

/// Fewer cases than this show no habit.
const FEWEST: usize = 4;
/// How many cases of each category show a program's conventions.
const LEARNED_FROM: usize = 8;

#[derive(Debug)]
pub enum Mismatch {
    /// It cannot open a file: the line that says so, and the file's name if that is there too.
    MissingFile { line: String, name: Option<String> },
    /// Its output is not in the lab's encoding.
    Encoding(&'static Encoding),
    /// It reports syntax errors by dying, with these settings to read them by.
    DiesToReject(AnswerTable),
    /// It does tell valid from invalid, as these settings would show.
    OtherSignal(AnswerTable),
    /// Its output matches none of the lab's patterns.
    Unmatched,
    /// It crashes on nearly everything, like this.
    AlwaysCrashes(Option<String>),
    /// It does the same whatever the source, and prints this.
    IgnoresSource(Option<String>),
}

/// Only cases that are not hidden are looked at, since what is found here is quoted to the student.
pub fn mismatch(lab: &Lab, marking: &Marking, protocol: &Protocol) -> Option<Mismatch> {
    let samples: Vec<Sample> = (lab.cases.iter().zip(&marking.marks))
        .filter_map(|(case, mark)| {
            Some(Sample {
                case,
                answer: mark.answer.as_ref()?,
            })
        })
        .filter(|sample| !sample.case.hidden && sample.answer.verdict != Verdict::Stopped)
        .collect();
    let share = |is_valid: Option<bool>, test: &dyn Fn(&Sample) -> bool| {
        let among = || {
            samples
                .iter()
                .filter(|sample| is_valid.is_none_or(|is_valid| sample.case.is_valid() == is_valid))
        };
        among().filter(|sample| test(sample)).count() as f64 / among().count().max(1) as f64
    };
    let gives = |is_valid, verdict| share(is_valid, &|sample| sample.answer.verdict == verdict);
    let first = samples.first()?;
    let (accepts, rejects) = (
        gives(Some(true), Verdict::Accept),
        gives(Some(false), Verdict::Reject),
    );
    if accepts >= 0.3 && rejects >= 0.5 {
        return None;
    }
    if let Some(line) = learn::not_found(first.answer)
        .filter(|_| share(None, &|sample| learn::not_found(sample.answer).is_some()) > 0.9)
    {
        let is_new = |name: &&str| {
            !(protocol.recipe.input == Input::File && *name == protocol.recipe.input_name)
        };
        let name = learn::file_names(line)
            .filter(is_new)
            .last()
            .map(|name| name.replace("\\\\", "\\"));
        return Some(Mismatch::MissingFile {
            line: line.trim().to_owned(),
            name,
        });
    }
    let count = |is_valid: bool| {
        samples
            .iter()
            .filter(|sample| sample.case.is_valid() == is_valid)
            .count()
    };
    if count(true).min(count(false)) < if lab.is_partial { FEWEST } else { 1 } {
        return None;
    }
    let conventions = &protocol.conventions;
    let has_foreign_pattern = [&conventions.accept, &conventions.reject]
        .into_iter()
        .flatten()
        .any(|pattern| !pattern.as_str().is_ascii());
    if has_foreign_pattern && share(None, &|sample| sample.answer.undecoded.is_some()) > 0.3 {
        let bytes: Vec<u8> = samples
            .iter()
            .filter_map(|sample| sample.answer.undecoded.as_deref())
            .take(20)
            .flatten()
            .copied()
            .collect();
        return Some(Mismatch::Encoding(text::guess_encoding(&bytes)));
    }
    let learned = || {
        learn::verdict(&case::spread(&samples, LEARNED_FROM, |sample| {
            sample.case.category
        }))
    };
    let dies_on_purpose =
        |sample: &Sample| sample.answer.verdict == Verdict::Crash && !sample.answer.is_accident();
    if accepts >= 0.15 && share(Some(false), &dies_on_purpose) >= 0.5 {
        return learned()
            .filter(|table| table.reject.is_some())
            .map(Mismatch::DiesToReject);
    }
    if gives(None, Verdict::Crash) > 0.9 {
        return Some(Mismatch::AlwaysCrashes(
            first
                .answer
                .uncaught
                .as_ref()
                .map(|uncaught| uncaught.summary.clone()),
        ));
    }
    let is_blind = marking.one_verdict.is_some() || gives(None, Verdict::Unclear) > 0.3;
    let is_constant = samples.iter().all(|sample| {
        (sample.answer.ending, &sample.answer.excerpt)
            == (first.answer.ending, &first.answer.excerpt)
    });
    if is_blind
        && !is_constant
        && let Some(table) = learned()
            .filter(|table| *table != AnswerTable::default() || protocol.has_answer_settings())
    {
        return Some(Mismatch::OtherSignal(table));
    }
    if is_constant {
        return Some(Mismatch::IgnoresSource(
            first
                .answer
                .excerpt
                .lines()
                .rfind(|line| !line.trim().is_empty())
                .map(|line| line.trim().to_owned()),
        ));
    }
    (gives(None, Verdict::Unclear) > 0.5).then_some(Mismatch::Unmatched)
}

impl Mismatch {
    /// The settings under which the program's verdicts would be read as it means them.
    pub fn table(&self) -> Option<&AnswerTable> {
        match self {
            Self::DiesToReject(table) | Self::OtherSignal(table) => Some(table),
            _ => None,
        }
    }

    /// Whether this is the reason for a case's failing so, with no need to look for another.
    pub fn explains(&self, outcome: Outcome) -> bool {
        match self {
            Self::Unmatched => outcome == Outcome::NoAnswer,
            Self::AlwaysCrashes(_) => outcome == Outcome::Crash,
            Self::DiesToReject(_) | Self::OtherSignal(_) => false,
            Self::MissingFile { .. } | Self::Encoding(_) | Self::IgnoresSource(_) => true,
        }
    }
}

impl Marking {
    /// Whether the lab checks places, and no rejection gives one that can be read.
    pub fn gives_no_places(&self) -> bool {
        let misplaced = self
            .marks
            .iter()
            .filter(|mark| mark.outcome == Outcome::WrongLocation)
            .count();
        misplaced >= FEWEST && self.marks.iter().all(|mark| mark.place().is_none())
    }

    /// How many rejections were counted although the program then died of a signal.
    pub fn died_after_rejecting(&self) -> usize {
        let answers = self.marks.iter().filter_map(|mark| mark.answer.as_ref());
        answers
            .filter(|answer| {
                answer.verdict == Verdict::Reject && matches!(answer.ending, Ending::Signal(_))
            })
            .count()
    }
}
