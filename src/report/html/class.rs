//! The page for a class: who needs a person, how the marks fell, and what went wrong most often.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use askama::Template;

use super::{capitalised, percent, prose, render};
use crate::case::Category;
use crate::escape::visible;
use crate::report::class::{Class, FailedCase, Row};
use crate::result::{Status, points};

pub fn class(class: &Class) -> String {
    render(&Page {
        class,
        categories: class.categories(),
        concerns: tally(class, |row| {
            row.notes.iter().map(|note| &note.text).collect()
        }),
        findings: tally(class, |row| row.findings.iter().collect()),
        suspects: suspects(class),
    })
}

/// How many entries a list shows before the rest are folded or left to the table's search.
const SHORT_LIST: usize = 8;
/// A case is suspect if at least this share of the class fails it, and the class is not tiny.
const NEARLY_EVERYONE: f64 = 0.75;
const FEWEST_TO_COMPARE: usize = 3;
const MOST_SUSPECTS: usize = 100;

#[derive(Template)]
#[template(path = "html/class.html")]
struct Page<'a> {
    class: &'a Class,
    categories: Vec<Category>,
    concerns: Vec<Tally<'a>>,
    findings: Vec<Tally<'a>>,
    suspects: Vec<(&'a String, &'a FailedCase)>,
}

/// A sentence, and the students of whom it is said.
type Tally<'a> = (&'a String, Vec<&'a Row>);

/// One bar of the distribution.
struct Bin {
    /// The lowest percentage in it.
    from: usize,
    count: usize,
    /// In percent of the tallest.
    height: usize,
}

impl Page<'_> {
    /// Tenths of the maximum, and full marks in a bar of their own.
    fn bins(&self) -> Vec<Bin> {
        let mut counts = [0; 11];
        for share in self.class.rows.iter().filter_map(share) {
            counts[(share as usize / 10).min(10)] += 1;
        }
        let tallest = counts.into_iter().fold(1, usize::max);
        let bin = |(tenth, count)| Bin {
            from: tenth * 10,
            count,
            height: count * 100 / tallest,
        };
        counts.into_iter().enumerate().map(bin).collect()
    }

    /// The id and the words of each requirement that someone breaks, and how many do: most first.
    fn missed(&self) -> Vec<(&String, &String, usize)> {
        let mut missed: Vec<_> = self
            .class
            .missed
            .iter()
            .map(|(id, (about, times))| (id, about, *times))
            .collect();
        missed.sort_by_key(|&(.., times)| Reverse(times));
        missed
    }

    fn median(&self) -> String {
        self.class.median().map_or("–".to_owned(), points)
    }

    fn full_marks(&self) -> usize {
        self.class
            .rows
            .iter()
            .filter(|row| share(row) == Some(100))
            .count()
    }

    fn need_a_person(&self) -> usize {
        self.class
            .rows
            .iter()
            .filter(|row| !row.notes.is_empty())
            .count()
    }

    /// The class's mean in a category, in percent, over the programs that ran.
    fn mean(&self, category: Category) -> Option<u32> {
        let ran = self
            .class
            .rows
            .iter()
            .filter(|row| row.status == Status::Graded);
        let (score, most) = ran
            .filter_map(|row| row.category(category))
            .fold((0.0, 0.0), |sum, found| {
                (sum.0 + found.score, sum.1 + found.max_score)
            });
        (most > 0.0).then(|| percent(score, most))
    }

    /// The numbers of a row's findings in the class's list, by which the table is filtered.
    fn finding_numbers(&self, row: &Row) -> String {
        let listed = self.findings.iter().take(SHORT_LIST).enumerate();
        let found = listed.filter(|(_, (summary, _))| row.findings.contains(summary));
        found
            .map(|(number, _)| number.to_string())
            .collect::<Vec<_>>()
            .join(" ")
    }
}

fn share(row: &Row) -> Option<u32> {
    row.score.map(|score| percent(score, row.max_score))
}

/// A student's share of a category, in percent, if the program ran.
fn category_share(row: &Row, category: Category) -> Option<u32> {
    let found = row
        .category(category)
        .filter(|_| row.status == Status::Graded)?;
    Some(match found.max_score > 0.0 {
        true => percent(found.score, found.max_score),
        false => percent(found.passed as f64, found.total as f64),
    })
}

/// The heat map's shade for a percentage: 0 for nothing lost, up to 4.
fn heat(share: u32) -> usize {
    [100, 90, 70, 40]
        .into_iter()
        .filter(|&floor| share < floor)
        .count()
}

/// A sentence cut to fit the table, with its code still closed.
fn shortened(text: &str) -> String {
    let Some((end, _)) = text.char_indices().nth(140) else {
        return text.to_owned();
    };
    let closing = "`".repeat(text[..end].matches('`').count() % 2);
    format!("{}{closing}…", &text[..end])
}

/// The start of a source, which is enough to recognise a case by.
fn preview(source: &str) -> String {
    let lines: Vec<&str> = source.lines().take(20).collect();
    visible(&lines.join("\n")).chars().take(1000).collect()
}

/// Each distinct sentence with its students, commonest first.
fn tally<'a>(class: &'a Class, said_of: impl Fn(&'a Row) -> Vec<&'a String>) -> Vec<Tally<'a>> {
    let mut students: BTreeMap<&String, Vec<&Row>> = BTreeMap::new();
    for row in &class.rows {
        for text in said_of(row) {
            students.entry(text).or_default().push(row);
        }
    }
    let mut tallies: Vec<Tally> = students.into_iter().collect();
    tallies.sort_by_key(|(_, rows)| Reverse(rows.len()));
    tallies
}

fn suspects(class: &Class) -> Vec<(&String, &FailedCase)> {
    let floor = (class.counted as f64 * NEARLY_EVERYONE).max(FEWEST_TO_COMPARE as f64);
    let mut cases: Vec<_> = class
        .cases
        .iter()
        .filter(|(_, case)| case.failed_by as f64 >= floor)
        .collect();
    cases.sort_by_key(|(_, case)| (Reverse(case.failed_by), case.source.len()));
    cases
}
