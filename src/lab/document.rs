//! A TOML file that a person wrote: reads it, and points at the line of whatever is wrong in it.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use crate::files::{self, FileError};
use crate::text::{self, Position};

/// The version of `lab.toml` and of suite files that we write, and the newest that we read.
pub const FORMAT: u32 = 1;

pub struct Document {
    pub path: PathBuf,
    text: String,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Ok(Self::new(path, &files::read_text(path)?))
    }

    /// Line ends are made plain, so that a multi-line string is the same whichever editor saved it.
    pub fn new(path: impl Into<PathBuf>, text: &str) -> Self {
        Self {
            path: path.into(),
            text: text::plain_line_ends(text).into_owned(),
        }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        let table = DeTable::parse(&self.text).map_err(|error| self.explain(&error))?;
        if let Some(DeValue::Integer(format)) =
            table.get_ref().get("format").map(|value| value.get_ref())
            && format.as_str() != FORMAT.to_string()
        {
            return Err(self
                .error(
                    &["format"],
                    format!(
                        "this parsegrade reads format {FORMAT}, not {}",
                        format.as_str()
                    ),
                )
                .help(format!(
                    "install a newer parsegrade, or write `format = {FORMAT}` if that was meant"
                )));
        }
        T::deserialize(toml::Deserializer::from(table)).map_err(|error| self.explain(&error))
    }

    /// An error at the value that `keys` lead to, or as near as they get. A number picks from an
    /// array.
    pub fn error(&self, keys: &[&str], message: impl Into<String>) -> FileError {
        let error = FileError::new(&self.path, message);
        match self.position(keys) {
            Some(at) => error.at(at),
            None => error,
        }
    }

    pub fn position(&self, keys: &[&str]) -> Option<Position> {
        let root = DeValue::Table(
            DeTable::parse(&self.text)
                .ok()
                .filter(|_| !self.text.is_empty())?
                .into_inner(),
        );
        let (mut value, mut offset) = (&root, 0);
        for &key in keys {
            let next = match value {
                DeValue::Array(items) => key.parse().ok().and_then(|index: usize| items.get(index)),
                other => other.get(key),
            };
            let Some(next) = next else { break };
            (value, offset) = (next.get_ref(), next.span().start);
        }
        Some(Position::of(&self.text, offset))
    }

    fn explain(&self, error: &toml::de::Error) -> FileError {
        let at = Position::of(&self.text, error.span().map_or(0, |span| span.start));
        let line = self.text.lines().nth(at.line - 1).unwrap_or_default();
        if let Some((column, space)) = odd_space(line) {
            let message = format!(
                "this is a non-breaking or invisible space (U+{:04X}), which TOML does not allow",
                u32::from(space)
            );
            return FileError::new(&self.path, message)
                .at(Position { column, ..at })
                .help("type this line again with plain spaces");
        }
        let (message, help) = match unknown_name(error.message()) {
            Some(unknown) => unknown,
            None => (
                error.message().replace("missing field", "missing key"),
                mend(error.message(), line),
            ),
        };
        FileError::new(&self.path, message).at(at).help(help)
    }
}

/// "did you mean …", or else the whole choice.
pub fn suggest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str> + Clone) -> String {
    match text::nearest(word, choices.clone()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!(
            "choose from `{}`",
            choices.into_iter().collect::<Vec<_>>().join("`, `")
        ),
    }
}

/// Rewords serde's "unknown field `x`, expected one of `a`, `b`".
fn unknown_name(message: &str) -> Option<(String, String)> {
    let (kind, rest) = [("key", "unknown field `"), ("value", "unknown variant `")]
        .into_iter()
        .find_map(|(kind, start)| Some((kind, message.strip_prefix(start)?)))?;
    let (name, choices) = rest.rsplit_once("`, expected ")?;
    Some((
        format!("unknown {kind} `{name}`"),
        suggest(name, choices.split('`').skip(1).step_by(2)),
    ))
}

/// The first space that only looks like one, outside quotes and comments, with its column.
fn odd_space(line: &str) -> Option<(usize, char)> {
    let mut quote = None;
    for (column, c) in (1..).zip(line.chars()) {
        match (quote, c) {
            (None, '#' | '“' | '‘' | '«' | '„') => break,
            (None, '"' | '\'') => quote = Some(c),
            (None, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}') => return Some((column, c)),
            (None, _) if c.is_whitespace() && !c.is_ascii() => return Some((column, c)),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
    }
    None
}

fn mend(message: &str, line: &str) -> String {
    let help = if line.contains(['“', '”', '‘', '’', '«', '»', '„']) {
        "replace the typographic quotes on this line with plain ones: \" or '"
    } else if line.trim_start().starts_with("```") {
        "remove the Markdown fence that was copied along with the text"
    } else if message.contains("escape") || message.contains("unicode") {
        "put patterns and paths in 'single quotes', where a backslash is only a backslash"
    } else if message.contains("expected a sequence") {
        "write a list in brackets, such as [\"a\", \"b\"] or [0, 4]"
    } else if message.contains("expected f64")
        || message.contains("expected u")
        || message.contains("expected i")
    {
        "write a number, with no quotes and with a point for decimals"
    } else if message.contains("expected a boolean") {
        "write true or false, with no quotes"
    } else if message.contains("missing field") {
        "add that key under this heading"
    } else if message.contains("duplicate") {
        "keep one of the two"
    } else {
        "each line is `key = value` or a [heading]; text goes in quotes, and numbers take a decimal point"
    };
    help.to_owned()
}
