//! Fills the marks into a gradebook that the instructor downloaded, and changes nothing else in it.

mod book;
mod canvas;
mod matching;
mod moodle;
pub mod sheet;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use book::{Book, Person};
use matching::Certainty;
use sheet::{Record, Saved, Sheet};

use super::class::{Class, Row};
use super::scale::scaled;
use crate::files::FileError;
use crate::result::points;
use crate::text::count;

pub struct Filled {
    pub bytes: Vec<u8>,
    /// What was filled in, and everyone whom the instructor should look at.
    pub account: String,
}

/// `column` is the header that the instructor asked for. `path` only names the file in errors.
pub fn fill(
    path: &Path,
    bytes: &[u8],
    column: Option<&str>,
    class: &Class,
) -> Result<Filled, FileError> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(
            FileError::new(path, "this is a workbook or an archive, not a CSV file")
                .help(WHERE_TO_GET_IT),
        );
    }
    let saved = Saved::decode(bytes)
        .map_err(|error| FileError::new(path, error.to_string()).at(error.at))?;
    let sheet = Sheet::detect(&saved.text);
    let refused = |message: &str| FileError::new(path, message).help(WHERE_TO_GET_IT);
    if let Some(at) = sheet.unclosed {
        return Err(refused("this quotation never closes").at(at));
    }
    let book = recognise(&sheet, column, &class.lab.title)
        .ok_or_else(|| refused("this is neither a Moodle grading worksheet nor a Canvas gradebook, or it lists no students"))?
        .map_err(|unclear| FileError::new(path, unclear.message).help(unclear.help))?;

    let mut filling = Filling {
        path,
        sheet: &sheet,
        book: &book,
        values: BTreeMap::new(),
        lists: BTreeMap::new(),
    };
    filling.enter_all(&class.rows)?;
    let mut account = filling.account();
    if let Some(code_page) = saved.code_page {
        account += &format!(
            "The file is not UTF-8 (it looks like {}), and neither is the copy.\n",
            code_page.name()
        );
    }
    let values: Vec<_> = filling.values.into_values().collect();
    Ok(Filled {
        bytes: saved.encode(&sheet.with(book.column, &values)),
        account,
    })
}

const WHERE_TO_GET_IT: &str = "give the CSV file from Moodle's \"Download grading worksheet\" or from Canvas's Grades > Export";
/// A title or a `sep=` line may stand above the header.
const HEADER_WITHIN: usize = 10;

fn recognise<'a>(
    sheet: &'a Sheet,
    column: Option<&str>,
    title: &str,
) -> Option<Result<Book<'a>, book::Unclear>> {
    sheet
        .records
        .iter()
        .enumerate()
        .take(HEADER_WITHIN)
        .find_map(|(at, header)| {
            let rows = &sheet.records[at + 1..];
            canvas::read(header, rows, column, title).or_else(|| moodle::read(header, rows, column))
        })
}

/// The lists of the account, in the order in which they are shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum List {
    Unsure,
    NotInBook,
    NoSubmission,
    NotGraded,
    Kept,
    Replaced,
    Locked,
    Draft,
    Check,
}

impl List {
    fn heading(self) -> &'static str {
        match self {
            Self::Unsure => "Not filled in, since it is not clear whose mark it is",
            Self::NotInBook => "Submitted, but not in the gradebook",
            Self::NoSubmission => "In the gradebook, but no submission",
            Self::NotGraded => "Not graded, so no mark was entered",
            Self::Kept => "Left as it was, since the cell holds no number",
            Self::Replaced => "An earlier grade was replaced",
            Self::Locked => "The grade is locked, so the platform will pass over the mark",
            Self::Draft => "Marked, but still a draft on the platform",
            Self::Check => "Check that it is the same person",
        }
    }
}

struct Filling<'a> {
    path: &'a Path,
    sheet: &'a Sheet<'a>,
    book: &'a Book<'a>,
    /// The new cells, by the person's index.
    values: BTreeMap<usize, (&'a Record, String)>,
    lists: BTreeMap<List, Vec<String>>,
}

impl Filling<'_> {
    fn enter_all(&mut self, rows: &[Row]) -> Result<(), FileError> {
        let people = &self.book.people;
        let mut matched = HashSet::new();
        for found in matching::matches(rows, self.book) {
            let (row, name) = (
                found.row,
                found.student.name.as_ref().unwrap_or(&found.row.id),
            );
            let who = match &found.student.platform_id {
                Some(id) => format!("{name} ({id})"),
                None => name.clone(),
            };
            matched.extend(found.people.iter().copied());
            let Some(first) = found.people.first().map(|&at| people[at].label()) else {
                self.list(List::NotInBook, who);
                continue;
            };
            // A file that is unclear is refused, even if nothing would be entered.
            self.maximum(&people[found.people[0]])?;
            let remark = match found.certainty {
                Certainty::Sure => None,
                Certainty::ByIdAlone => Some((List::Check, format!("the id is that of {first}"))),
                Certainty::Group => Some((
                    List::Check,
                    format!("entered for {first}; the file does not say who else is in the group"),
                )),
                Certainty::OtherName => Some((
                    List::Unsure,
                    format!("the id is that of {first}, whose name is another"),
                )),
                Certainty::ByNameAlone => Some((List::Check, format!("matched {first} by name"))),
                Certainty::SeveralPeople => Some((List::Unsure, "several rows fit".to_owned())),
                Certainty::Contradiction => Some((
                    List::Unsure,
                    format!("the id is that of {first}, but the name is in another row"),
                )),
                Certainty::SeveralSubmissions => Some((
                    List::Unsure,
                    format!("another submission also fits {first}"),
                )),
            };
            if !matches!(remark, Some((List::Unsure, _))) {
                found
                    .people
                    .iter()
                    .try_for_each(|&at| self.enter(row, at))?;
            }
            if let Some((list, why)) = remark {
                self.list(list, format!("{who}: {why}"));
            }
        }
        for (_, person) in people
            .iter()
            .enumerate()
            .filter(|(at, _)| !matched.contains(at))
        {
            self.list(List::NoSubmission, person.label());
        }
        Ok(())
    }

    fn enter(&mut self, row: &Row, at: usize) -> Result<(), FileError> {
        let person = &self.book.people[at];
        let (label, before) = (person.label(), person.record.get(self.book.column));
        let Some(score) = row.score else {
            self.list(List::NotGraded, label);
            return Ok(());
        };
        // Canvas writes `EX` for a student who is excused, and `N/A` for one who was not set the
        // work.
        if self.book.number(before).is_none() && before.contains(char::is_alphabetic) {
            self.list(List::Kept, format!("{label}: {before}"));
            return Ok(());
        }
        let (most, decimal_mark) = self.maximum(person)?.unwrap_or((row.max_score, None));
        let mark = scaled(score, row.max_score, most, 2);
        let cell = points(mark).replace('.', &decimal_mark.unwrap_or('.').to_string());
        if !["", "-"].contains(&before)
            && self.book.number(before).is_none_or(|(old, _)| old != mark)
        {
            self.list(List::Replaced, format!("{label}: {before} is now {cell}"));
        }
        for (list, applies) in [
            (List::Locked, person.is_locked),
            (List::Draft, person.is_draft),
        ] {
            if applies {
                self.list(list, label.clone());
            }
        }
        self.values.insert(at, (person.record, cell));
        Ok(())
    }

    fn maximum(&self, person: &Person) -> Result<Option<(f64, Option<char>)>, FileError> {
        let read = |(record, column): (&Record, usize)| {
            let cell = record.get(column);
            self.book
                .number(cell)
                .filter(|&(most, _)| most > 0.0)
                .ok_or_else(|| {
                    FileError::new(self.path, format!("`{cell}` is not a clear maximum grade"))
                    .at(self.sheet.position(record, column))
                    .help("it must be above 0, with at most two decimals and no mark for thousands")
                })
        };
        person.maximum.map(read).transpose()
    }

    fn list(&mut self, list: List, line: String) {
        self.lists.entry(list).or_default().push(line);
    }

    fn account(&self) -> String {
        let Book {
            kind,
            header,
            column,
            people,
            ..
        } = self.book;
        let scale = match people.first().and_then(|person| person.maximum) {
            Some((record, at)) => format!("out of {}", record.get(at)),
            None => "in the lab's own points, since the file states no maximum".to_owned(),
        };
        let (marks, heading) = (count(self.values.len(), "mark"), header.get(*column));
        let mut account = format!("{kind}: {marks} entered under `{heading}`, {scale}.\n");
        for (list, lines) in &self.lists {
            account += &format!("{} ({}):\n", list.heading(), lines.len());
            account.extend(
                lines
                    .iter()
                    .map(|line| format!("  {}\n", line.replace('\n', " "))),
            );
        }
        account
    }
}
