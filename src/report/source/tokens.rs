//! The token table, and the tables of names and constants that it points into.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;

use parsegrade::Class;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::escape;
use crate::oracle::Word;
use crate::text::Position;

/// Numbers the names and the constants of a source, each from 1 in order of first use.
#[derive(Default)]
pub struct Tables<'s> {
    ignore_case: bool,
    names: Table<'s>,
    constants: Table<'s>,
}

#[derive(Default)]
struct Table<'s> {
    entries: Vec<&'s str>,
    indices: HashMap<Cow<'s, str>, usize>,
}

pub const HEADING: &str = " line  column  lexeme            token     index\n";

pub(super) fn kind<'s>(word: &Word<'s>) -> &'s str {
    word.pattern.unwrap_or(match word.class {
        Class::Keyword => "keyword",
        Class::Symbol => "symbol",
        _ => "invalid",
    })
}

pub(super) fn json(word: &Word) -> Value {
    json!({
        "line": word.at.line, "column": word.at.column, "lexeme": word.text, "token": kind(word)
    })
}

impl<'s> Tables<'s> {
    pub fn new(ignore_case: bool) -> Self {
        Self {
            ignore_case,
            ..Self::default()
        }
    }

    /// Enters a word in its table, and gives its line of the token table.
    pub fn row(&mut self, word: &Word<'s>) -> String {
        let index = self
            .enter(word)
            .map(|index| index.to_string())
            .unwrap_or_default();
        let (Position { line, column }, lexeme) = (word.at, show(word.text));
        let padding = " ".repeat(16_usize.saturating_sub(lexeme.width()));
        let row = format!(
            "{line:>5}  {column:>6}  {lexeme}{padding}  {:<8}  {index:>5}",
            kind(word)
        );
        format!("{}\n", row.trim_end())
    }

    /// As [`row`](Self::row), in JSON.
    pub fn json_row(&mut self, word: &Word<'s>) -> Value {
        let mut row = json(word);
        row["index"] = self.enter(word).into();
        row
    }

    /// The table of names and the table of constants.
    pub fn render(&self) -> String {
        let mut text = String::new();
        for (title, table) in [("name", &self.names), ("constant", &self.constants)] {
            let _ = writeln!(text, "\nindex  {title}");
            for (index, entry) in (1..).zip(&table.entries) {
                let _ = writeln!(text, "{index:>5}  {}", show(entry));
            }
        }
        text
    }

    fn enter(&mut self, word: &Word<'s>) -> Option<usize> {
        let (table, key) = match word.class {
            Class::Name if self.ignore_case => (&mut self.names, word.text.to_lowercase().into()),
            Class::Name => (&mut self.names, word.text.into()),
            Class::Constant => (&mut self.constants, word.text.into()),
            _ => return None,
        };
        Some(*table.indices.entry(key).or_insert_with(|| {
            table.entries.push(word.text);
            table.entries.len()
        }))
    }
}

/// A lexeme for a terminal, on one line.
pub(super) fn show(lexeme: &str) -> String {
    escape::terminal(&super::shorten(&lexeme.replace('\n', "\\n"))).replace('\t', "→")
}
