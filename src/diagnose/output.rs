//! Findings about output that is not the course's: one for a format, and one for each first
//! difference.

use std::collections::BTreeMap;

use super::Found;
use crate::case::{Case, OutputCheck, SCREEN};
use crate::judge::{Mark, Marking, output};
use crate::lab::Lab;
use crate::result::{Finding, Outcome};
use crate::text::clip;

/// More differences than this are told as one.
const MOST: usize = 4;

/// Where a case's output first parts from the expected one.
pub struct Parting<'a> {
    pub file: &'a str,
    /// The expected text, and the program's.
    pub texts: [String; 2],
    /// The line in each, from 0.
    pub at: [usize; 2],
    pub is_written: bool,
}

impl<'a> Parting<'a> {
    pub fn of(case: &Case, mark: &'a Mark, check: OutputCheck) -> Option<Self> {
        let (file, answer) = (&mark.difference.as_ref()?.file, mark.answer.as_ref()?);
        let expected = case.model.output.get(file)?;
        let texts = [
            expected.clone(),
            output::given(answer, file, expected, check),
        ];
        Some(Self {
            file,
            at: output::first_difference([&texts[0], &texts[1]], check),
            texts,
            is_written: answer.texts.contains_key(file),
        })
    }

    /// "the output has `x` where `y` is expected".
    pub fn words(&self) -> String {
        let name = match self.file {
            SCREEN => "the output".to_owned(),
            file => format!("`{file}`"),
        };
        let [right, given] = [0, 1].map(|side| self.texts[side].lines().nth(self.at[side]));
        let shown = |line: &str| match line.trim() {
            "" => "a blank line".to_owned(),
            line => format!("`{}`", clip(line.trim_start_matches(is_guide), 60)),
        };
        match (right, given) {
            _ if !self.is_written => format!("{name} is not written"),
            (Some(right), Some(given)) if shown(right) == shown(given) => {
                format!("{name} has {} indented or spaced otherwise", shown(right))
            }
            (Some(right), Some(given)) => format!(
                "{name} has {} where {} is expected",
                shown(given),
                shown(right)
            ),
            (Some(right), None) => format!("{name} ends where {} is expected", shown(right)),
            (None, given) => format!("{name} goes on with {}", shown(given.unwrap_or_default())),
        }
    }
}

fn is_guide(c: char) -> bool {
    c == ' ' || ('\u{2500}'..='\u{257f}').contains(&c)
}

/// `is_explained` says of each case whether it belongs to another finding.
pub fn findings(lab: &Lab, marking: &Marking, is_explained: &[bool]) -> Vec<Found<'static>> {
    let mut groups: BTreeMap<String, Vec<(usize, String)>> = BTreeMap::new();
    for (index, (case, mark)) in lab.cases.iter().zip(&marking.marks).enumerate() {
        if !case.scored || mark.outcome != Outcome::WrongOutput || is_explained[index] {
            continue;
        }
        let words = Parting::of(case, mark, lab.checks.output)
            .map(|it| it.words())
            .unwrap_or_default();
        let is_general =
            |word: &&str| !case.source.contains(word) && !word.contains(char::is_numeric);
        let kind = words
            .split(|c: char| !c.is_alphanumeric())
            .filter(is_general)
            .collect();
        let is_format = mark.difference.as_ref().is_some_and(|it| it.is_format);
        groups
            .entry(if is_format { String::new() } else { kind })
            .or_default()
            .push((index, words));
    }
    let format = groups
        .remove("")
        .map(|cases| finding(lab, "the output is right but for its format", cases));
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|cases| std::cmp::Reverse(cases.len()));
    let rest = groups
        .split_off(if groups.len() > MOST {
            MOST - 1
        } else {
            groups.len()
        })
        .concat();
    let told = groups
        .into_iter()
        .map(|cases| finding(lab, "the output is wrong", cases));
    let rest =
        (!rest.is_empty()).then(|| finding(lab, "the output is wrong in various other ways", rest));
    told.chain(rest).chain(format).collect()
}

/// Nothing is quoted from a hidden case.
fn finding(lab: &Lab, fault: &str, mut cases: Vec<(usize, String)>) -> Found<'static> {
    cases.sort_by_key(|&(it, _)| (lab.cases[it].hidden, lab.cases[it].source.len()));
    let example = cases.first().filter(|&&(it, _)| !lab.cases[it].hidden);
    let summary = example.map_or(fault.to_owned(), |(_, words)| format!("{fault}: {words}"));
    Found::observed(
        Finding {
            summary,
            ..Finding::default()
        },
        cases.into_iter().map(|(it, _)| it).collect(),
    )
}
