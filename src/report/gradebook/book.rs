//! What a gradebook holds, whichever platform wrote it.

use super::sheet::{self, Record};
use crate::result::Platform;

pub struct Book<'a> {
    /// Such as "Moodle worksheet".
    pub kind: &'static str,
    pub platform: Platform,
    pub header: &'a Record,
    /// The column to fill.
    pub column: usize,
    pub people: Vec<Person<'a>>,
}

/// One student's row.
pub struct Person<'a> {
    pub record: &'a Record,
    /// The platform's own id, which the names of downloaded files carry too.
    pub id: &'a str,
    /// Empty under anonymous marking.
    pub name: String,
    /// E-mail addresses, logins and student numbers.
    pub aliases: Vec<&'a str>,
    pub team: Option<&'a str>,
    /// The cells of which one may be the team, if no header that we know says which.
    pub maybe_teams: Vec<&'a str>,
    /// Whether the platform holds the work to be a draft, and the grade to be locked.
    pub is_draft: bool,
    pub is_locked: bool,
    /// The cell that holds the maximum grade, if the file states one.
    pub maximum: Option<(&'a Record, usize)>,
}

/// The file is of the platform's kind, but the column to fill is not clear.
pub struct Unclear {
    pub message: String,
    pub help: String,
}

impl Book<'_> {
    /// Moodle writes up to five decimals, and no mark for thousands.
    pub fn number(&self, cell: &str) -> Option<(f64, Option<char>)> {
        match self.platform {
            Platform::Moodle => sheet::ungrouped_number(cell),
            _ => sheet::number(cell),
        }
    }
}

impl Person<'_> {
    pub fn label(&self) -> String {
        format!("{} ({})", self.name, self.id)
            .trim_start()
            .to_owned()
    }
}

impl Unclear {
    /// Asks for one of `headers`, since `asked`, if any, named none or several.
    pub fn choose(asked: Option<&str>, headers: &[&str]) -> Self {
        let message = match asked {
            Some(asked) => format!("`{asked}` does not name one column that holds grades"),
            None => "it is not clear which column to fill".to_owned(),
        };
        Self {
            message,
            help: format!("give --column one of: `{}`", headers.join("`, `")),
        }
    }
}
