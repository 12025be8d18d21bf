//! `adjustments.csv`: marks that the instructor sets, each with a reason.

use std::collections::BTreeMap;
use std::path::Path;

use crate::escape;
use crate::files::{self, FileError};
use crate::report::gradebook::sheet::{self, Record, Saved, Sheet};
use crate::result::{Adjustment, Note, NoteKind, Report, points};
use crate::text;

pub const FILE: &str = "adjustments.csv";
const HEADING: &str = "its first line must be `id,score,reason`";
const CHANGED: &str = "The submission has changed since its mark was set in `adjustments.csv`. That mark still stands. To say that you have looked again, change its score or its reason there.";

/// By submission: its score and the reason.
#[derive(Default)]
pub struct Adjustments(BTreeMap<String, (f64, String)>);

impl Adjustments {
    /// A folder with no such file has none. `ids` is absent if the class is not known whole.
    pub fn read(folder: &Path, ids: Option<&[&str]>, full_marks: f64) -> Result<Self, FileError> {
        let path = folder.join(FILE);
        if !path.exists() {
            return Ok(Self::default());
        }
        let saved = Saved::decode(&files::read_bytes(&path)?)
            .map_err(|error| FileError::new(&path, error.to_string()).at(error.at))?;
        let sheet = Sheet::detect(&saved.text);
        if let Some(at) = sheet.unclosed {
            return Err(FileError::new(&path, "this quotation is never closed")
                .at(at)
                .help("close it with `\"`"));
        }
        let error = |record: &Record, column, message: String| {
            FileError::new(&path, message).at(sheet.position(record, column))
        };
        let mut records = sheet
            .records
            .iter()
            .skip_while(|it| it.get(0).starts_with("sep="));
        let Some(heading) = records.next() else {
            return Ok(Self::default());
        };
        let column = |name: &str| {
            heading.column(&[name]).ok_or_else(|| {
                error(heading, 0, format!("there is no column `{name}`")).help(HEADING)
            })
        };
        let (id, score, reason) = (column("id")?, column("score")?, column("reason")?);
        let mut rows = BTreeMap::new();
        for record in records {
            let name = known(record.get(id), ids).map_err(|help| {
                error(
                    record,
                    id,
                    format!("no submission has the id `{}`", record.get(id)),
                )
                .help(help)
            })?;
            let marks = sheet::number(record.get(score))
                .map(|(marks, _)| marks)
                .filter(|it| (0.0..=full_marks).contains(it));
            let marks = marks.ok_or_else(|| {
                error(
                    record,
                    score,
                    format!("`{}` is not a mark", record.get(score)),
                )
                .help(format!(
                    "write a number from 0 to {}, with at most two decimals",
                    points(full_marks)
                ))
            })?;
            if record.get(reason).is_empty() {
                return Err(error(
                    record,
                    reason,
                    format!("the mark of `{name}` has no reason"),
                )
                .help("write one; the student reads it"));
            }
            if record
                .cells()
                .skip(heading.cells().count())
                .any(|it| !it.is_empty())
            {
                return Err(error(
                    record,
                    reason,
                    "this line has more cells than the first".to_owned(),
                )
                .help("put \"quotation marks\" round a reason or a mark that has a comma"));
            }
            if rows
                .insert(name.clone(), (marks, record.get(reason).replace('\r', "")))
                .is_some()
            {
                return Err(
                    error(record, id, format!("`{name}` has a second mark here"))
                        .help("keep one line for each submission"),
                );
            }
        }
        Ok(Self(rows))
    }

    /// Sets the mark of a report that has just been scored. `earlier` is the one that the
    /// instructor could have seen.
    pub fn apply(&self, report: &mut Report, earlier: Option<&Report>) {
        let Some((score, reason)) = self.0.get(&report.id) else {
            return;
        };
        let seen = earlier.and_then(|earlier| match &earlier.adjustment {
            Some(same) if (&same.reason, earlier.score) == (reason, Some(*score)) => {
                same.files.clone()
            }
            _ => earlier.run.files.clone(),
        });
        let files = seen.or(report.run.files.clone());
        if files != report.run.files {
            report.notes.insert(0, Note::new(NoteKind::Doubt, CHANGED));
        }
        let computed = report.score.replace(*score);
        report.adjustment = Some(Adjustment {
            computed,
            reason: reason.clone(),
            files,
        });
    }
}

impl Report {
    /// Takes back a mark that the instructor set.
    pub fn unadjust(&mut self) {
        if let Some(adjustment) = self.adjustment.take() {
            self.score = adjustment.computed;
            self.notes.retain(|note| note.text != CHANGED);
        }
    }
}

/// A spreadsheet may have changed an id's case, or taken its leading zeros.
fn known(written: &str, ids: Option<&[&str]>) -> Result<String, String> {
    let Some(ids) = ids.filter(|ids| !ids.contains(&written)) else {
        return Ok(written.to_owned());
    };
    let loosely = |id: &str| id.trim_start_matches('0').to_lowercase();
    let alike: Vec<_> = ids
        .iter()
        .filter(|id| {
            !written.is_empty() && (escape::cell(id) == written || loosely(id) == loosely(written))
        })
        .collect();
    match (&alike[..], text::nearest(written, ids.iter().copied())) {
        ([only], _) => Ok((**only).to_owned()),
        (_, Some(nearest)) => Err(format!("did you mean `{nearest}`?")),
        (_, None) => Err("the ids are in the first column of grades.csv".to_owned()),
    }
}
