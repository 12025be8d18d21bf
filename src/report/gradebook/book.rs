//! What a gradebook holds, whichever platform wrote it.

use super::sheet::Record;

pub struct Book<'a> {
    /// Such as "Moodle worksheet".
    pub kind: &'static str,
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
    /// The cell that holds the maximum grade, if the file states one.
    pub maximum: Option<(&'a Record, usize)>,
}

/// The file is of the platform's kind, but the column to fill is not clear.
pub struct Unclear {
    pub message: String,
    pub help: String,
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
