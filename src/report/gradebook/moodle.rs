//! Recognises Moodle's offline grading worksheet, in any language, by the shape of its columns.

use super::book::{Book, Person, Unclear};
use super::sheet::{Record, number};
use crate::result::Platform;

/// The header of a team assignment's group column, in some of Moodle's languages.
const GROUP: &[&str] = &[
    "group",
    "gruppe",
    "groupe",
    "grupo",
    "gruppo",
    "groep",
    "grupa",
    "grupp",
    "grup",
    "skupina",
    "группа",
    "група",
    "խումբ",
];

/// How the status of a draft starts, and the answer to "Grade can be changed" for a locked one.
const DRAFT: &str = "draft entwurf brouillon borrador rascunho bozza concept taslak szkic utkast kladde luonnos \
    koncept návrh черновик чернетка";
const NO: &str = "no nein non não nee nie ne nej nei ei nem nu hayır нет ні не όχι";

/// `None` if `header` is not the header of a worksheet.
pub fn read<'a>(
    header: &'a Record,
    rows: &'a [Record],
    asked: Option<&str>,
) -> Option<Result<Book<'a>, Unclear>> {
    let named = header.column(&["identifier"]);
    let ids = named.unwrap_or(0);
    let prefix = rows
        .iter()
        .take(2)
        .find_map(|row| participant(row.get(ids)))?
        .0;
    let has_id = |row: &&Record| participant(row.get(ids)).is_some_and(|found| found.0 == prefix);
    let rows: Vec<&Record> = rows.iter().filter(has_id).collect();
    if has_id(&header) || header.cells().filter(|cell| !cell.is_empty()).count() < 4 {
        return None;
    }
    Some(
        grade_columns(header, &rows, asked).map(|(column, maximum)| {
            // Under anonymous marking the status follows the id, and no column holds a name.
            let is_anonymous = column <= ids + 2 || header.column(&["status"]) == Some(ids + 1);
            let names = header
                .column(&["full name"])
                .or((!is_anonymous).then_some(ids + 1));
            let (teams, aliases) = (header.column(GROUP), ["id number", "username"]);
            let person = |&record: &&'a Record| {
                let named = aliases
                    .iter()
                    .filter_map(|it| Some(record.get(header.column(&[it])?)));
                let emails = record
                    .cells()
                    .take(column)
                    .filter(|cell| cell.contains('@'));
                let between = (names.unwrap_or(ids) + 1..column).map(|at| record.get(at));
                // The state of the marking workflow may stand before the lock.
                let mut locks = (maximum + 1..=maximum + 2).map(|at| record.get(at).to_lowercase());
                let is_draft = |cell: &str| {
                    let mut first = cell.split([' ', '(']).take(1).map(str::to_lowercase);
                    first.any(|word| DRAFT.split_whitespace().any(|it| it == word))
                };
                Some(Person {
                    is_draft: between.clone().any(is_draft),
                    is_locked: locks.any(|cell| NO.split(' ').any(|it| it == cell)),
                    maybe_teams: between.filter(|_| teams.is_none()).collect(),
                    record,
                    id: participant(record.get(ids))?.1,
                    name: names
                        .map(|at| record.get(at).to_owned())
                        .unwrap_or_default(),
                    aliases: named.chain(emails).collect(),
                    team: teams.map(|at| record.get(at)),
                    maximum: Some((record, maximum)),
                })
            };
            Book {
                kind: "Moodle worksheet",
                platform: Platform::Moodle,
                header,
                column,
                people: rows.iter().filter_map(person).collect(),
            }
        }),
    )
}

/// Splits "Participant 17", or its translation, into the word and the number.
fn participant(cell: &str) -> Option<(&str, &str)> {
    let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_one = word.len() < cell.len() && word.starts_with(char::is_alphabetic);
    is_one.then(|| (word.trim_end(), &cell[word.len()..]))
}

/// The grade's column and the maximum's.
fn grade_columns(
    header: &Record,
    rows: &[&Record],
    asked: Option<&str>,
) -> Result<(usize, usize), Unclear> {
    if let (None, Some(grade), Some(maximum)) = (
        asked,
        header.column(&["grade"]),
        header.column(&["maximum grade"]),
    ) {
        return Ok((grade, maximum));
    }
    // The maximum is one number all the way down, and the grade stands just before it.
    let is_numeric = |cell: &str| {
        number(cell).is_some() || cell.replacen(['.', ','], "", 1).parse::<u64>().is_ok()
    };
    let is_grade = |at: usize| {
        let (grade, maximum) = (
            |row: &&Record| row.get(at).is_empty() || is_numeric(row.get(at)),
            rows[0].get(at + 1),
        );
        is_numeric(maximum)
            && rows
                .iter()
                .all(|row| grade(row) && row.get(at + 1) == maximum)
    };
    let fits = |&at: &usize| match asked {
        Some(asked) => header.get(at).to_lowercase() == asked.to_lowercase(),
        // If everyone already has the same grade, that column looks like a maximum too.
        None => !is_grade(at + 1),
    };
    let candidates: Vec<usize> = (0..header.cells().count())
        .filter(|&at| is_grade(at))
        .collect();
    match candidates.iter().copied().filter(fits).collect::<Vec<_>>()[..] {
        [grade] => Ok((grade, grade + 1)),
        _ if candidates.is_empty() => Err(Unclear {
            message: "this worksheet has no grade column followed by a maximum grade".to_owned(),
            help:
                "grade the assignment in points, not on a scale, and download the worksheet again"
                    .to_owned(),
        }),
        _ => Err(Unclear::choose(
            asked,
            &candidates
                .iter()
                .map(|&at| header.get(at))
                .collect::<Vec<_>>(),
        )),
    }
}
