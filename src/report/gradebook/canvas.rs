//! Recognises an export of the Canvas gradebook, and finds the assignment's column.

use super::book::{Book, Person, Unclear};
use super::sheet::Record;
use crate::result::Platform;

const ALIASES: [&str; 3] = ["sis user id", "sis login id", "integration id"];

/// `None` if `header` is not the header of a gradebook. Of several assignments, the one that is
/// `asked` for is filled, or else the one that bears the lab's title.
pub fn read<'a>(
    header: &'a Record,
    rows: &'a [Record],
    asked: Option<&str>,
    lab_title: &str,
) -> Option<Result<Book<'a>, Unclear>> {
    let ids = header.column(&["id"])?;
    let all = || {
        header
            .cells()
            .enumerate()
            .filter_map(|(at, cell)| Some((at, assignment(cell)?)))
    };
    if header.column(&["section"]).is_none() && all().next().is_none() {
        return None;
    }
    // A sort may have moved "Points Possible"; if it is translated, it stands above the students.
    let has_points = |row: &&Record| all().any(|(at, _)| row.get(at).starts_with(char::is_numeric));
    let named = rows
        .iter()
        .find(|row| row.column(&["points possible"]).is_some());
    let points = named.or_else(|| {
        rows.iter()
            .take_while(|row| row.get(ids).is_empty())
            .find(has_points)
    });
    let is_total = |at: usize| points.is_some_and(|row| row.get(at).starts_with('('));
    let assignments: Vec<_> = all().filter(|&(at, _)| !is_total(at)).collect();
    if assignments.is_empty() {
        return Some(Err(Unclear {
            message: "this gradebook has no assignment's column, such as `Lab 3 (1234)`".to_owned(),
            help: "publish the assignment in Canvas, and export the gradebook again".to_owned(),
        }));
    }
    let wanted = asked.unwrap_or(lab_title).trim().to_lowercase();
    let fits = |&&(at, (title, id)): &&(usize, (&str, &str))| {
        let is_the_only_one = asked.is_none() && assignments.len() == 1;
        is_the_only_one
            || [header.get(at), title, id]
                .iter()
                .any(|it| it.to_lowercase() == wanted)
    };
    let [&(column, _)] = assignments.iter().filter(fits).collect::<Vec<_>>()[..] else {
        let headers: Vec<&str> = assignments.iter().map(|&(at, _)| header.get(at)).collect();
        return Some(Err(Unclear::choose(asked, &headers)));
    };

    // The name is one column, or the last name and the first.
    let names = header.column(&["student"]).map_or(0..ids, |at| at..at + 1);
    let person = |record: &'a Record| Person {
        record,
        // A spreadsheet may have given the id a decimal point.
        id: record.get(ids).trim_end_matches(".0"),
        name: names
            .clone()
            .map(|at| record.get(at))
            .collect::<Vec<_>>()
            .join(", "),
        aliases: ALIASES
            .iter()
            .filter_map(|it| Some(record.get(header.column(&[it])?)))
            .collect(),
        team: None,
        maybe_teams: Vec::new(),
        is_draft: false,
        is_locked: false,
        maximum: points.map(|row| (row, column)),
    };
    let is_student = |row: &&Record| !["", header.get(ids)].contains(&row.get(ids));
    let people = rows.iter().filter(is_student).map(person).collect();
    Some(Ok(Book {
        kind: "Canvas gradebook",
        platform: Platform::Canvas,
        header,
        column,
        people,
    }))
}

/// Splits "Lab 3 (1234)" into the title and the id.
fn assignment(header: &str) -> Option<(&str, &str)> {
    let (title, id) = header.strip_suffix(')')?.rsplit_once('(')?;
    id.parse::<u64>().is_ok().then(|| (title.trim_end(), id))
}
