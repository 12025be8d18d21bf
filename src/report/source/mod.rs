//! What `parse` shows about one source: its errors, a listing, a token table or a trace.

pub mod by_grammar;
mod excerpt;
pub mod listing;
pub mod tokens;
pub mod trace;

use std::fmt::Write;
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use parsegrade::{Diagnostic, Found, Terminal};
use serde_json::{Value, json};

use self::excerpt::Excerpt;
use super::escape;
use crate::text::Position;

/// A syntax error, from a reference parser or from a lab's grammar.
pub struct SyntaxError {
    pub at: Position,
    pub span: Range<usize>,
    pub found: Found,
    pub expected: Vec<Wanted>,
    /// The course's number for it.
    pub code: Option<u16>,
    /// A word as written, and the keyword that was probably meant.
    pub slip: Option<(String, String)>,
}

/// Something that could have stood at the place of an error.
pub enum Wanted {
    Literal(String),
    Pattern(String),
    EndOfInput,
}

const ERROR: Style = AnsiColor::Red.on_default().bold();
const GUTTER: Style = AnsiColor::Blue.on_default().bold();
/// The most characters of a token that a message quotes.
const LONGEST_QUOTE: usize = 40;

/// Each error as `FILE:LINE:COLUMN: error: …`, above its line of source and a caret.
pub fn errors(file: &str, source: &str, errors: &[SyntaxError]) -> String {
    let mut text = String::new();
    for error in errors {
        let place = escape::terminal(&format!("{file}:{}", error.at));
        let Excerpt { line, indent, carets, .. } = Excerpt::new(source, &error.span);
        let number = error.at.line.to_string();
        let blank = " ".repeat(number.len());
        let hint = error.hint().map(|hint| format!(" {hint}")).unwrap_or_default();
        let _ = writeln!(
            text,
            "{place}: {ERROR}error:{ERROR:#} {}\n\
             {GUTTER} {blank} |{GUTTER:#}\n\
             {GUTTER} {number} |{GUTTER:#} {line}\n\
             {GUTTER} {blank} |{GUTTER:#} {indent}{ERROR}{carets}{hint}{ERROR:#}",
            escape::terminal(&error.complaint()),
        );
    }
    text
}

/// The object that `parse --format json` prints.
pub fn json(tree: Option<&str>, errors: &[SyntaxError]) -> String {
    let valid = errors.is_empty();
    let errors: Value = errors.iter().map(SyntaxError::json).collect();
    format!(r#"{{"valid":{valid},"tree":{},"errors":{errors}}}"#, Value::from(tree))
}

impl From<&Diagnostic> for SyntaxError {
    fn from(error: &Diagnostic) -> Self {
        let wanted = |&terminal| match terminal {
            Terminal::Literal(text) => Wanted::Literal(text.to_owned()),
            Terminal::Pattern(name) => Wanted::Pattern(name.to_owned()),
            Terminal::EndOfInput => Wanted::EndOfInput,
        };
        Self {
            at: Position { line: error.line, column: error.column },
            span: error.span.clone(),
            found: error.found.clone(),
            expected: error.expected.iter().map(wanted).collect(),
            code: error.code,
            slip: error.suggestion.as_ref().map(|it| (it.written.clone(), it.keyword.to_owned())),
        }
    }
}

impl SyntaxError {
    fn complaint(&self) -> String {
        let mut expected: Vec<String> = self.expected.iter().map(Wanted::describe).collect();
        let last = expected.pop().unwrap_or_default();
        let others = if expected.is_empty() { String::new() } else { expected.join(", ") + " or " };
        format!("expected {others}{last}, found {}", self.describe_found())
    }

    fn hint(&self) -> Option<String> {
        let (written, keyword) = self.slip.as_ref()?;
        Some(match &self.found {
            Found::Token(text) if text == written => format!("did you mean `{keyword}`?"),
            _ => format!("did you mean `{keyword}` instead of `{written}`?"),
        })
    }

    fn with_hint(&self, complaint: String) -> String {
        match self.hint() {
            Some(hint) => format!("{complaint}; {hint}"),
            None => complaint,
        }
    }

    fn describe_found(&self) -> String {
        match &self.found {
            Found::Token(text) if text == "\n" => "end of line".to_owned(),
            Found::Token(text) => format!("`{}`", shorten(text)),
            Found::IllegalCharacter(c) if c.is_ascii_graphic() => {
                format!("the illegal character `{c}`")
            }
            // Its look may deceive: a Cyrillic `с`, a typographic dash, a no-break space.
            &Found::IllegalCharacter(c) => {
                format!("the illegal character `{c}` (U+{:04X})", u32::from(c))
            }
            Found::UnclosedComment | Found::UnclosedString => format!("an {}", self.name_found()),
            _ => self.name_found(),
        }
    }

    fn name_found(&self) -> String {
        match &self.found {
            Found::Token(text) => text.clone(),
            Found::IllegalCharacter(c) => c.to_string(),
            Found::UnclosedComment => "unclosed comment".to_owned(),
            Found::UnclosedString => "unclosed string".to_owned(),
            _ => "end of input".to_owned(),
        }
    }

    fn json(&self) -> Value {
        let mut object = json!({
            "line": self.at.line,
            "column": self.at.column,
            "found": self.name_found(),
            "expected": self.expected.iter().map(Wanted::name).collect::<Vec<_>>(),
            "message": self.with_hint(self.complaint()),
        });
        if let Some(code) = self.code {
            object["code"] = code.into();
        }
        object
    }
}

impl Wanted {
    fn name(&self) -> &str {
        match self {
            Self::Literal(name) | Self::Pattern(name) => name,
            Self::EndOfInput => "end of input",
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Literal(text) => format!("`{text}`"),
            _ => self.name().to_owned(),
        }
    }
}

/// A token's text on one line and of modest length.
fn shorten(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c == '\n' { '␊' } else { c });
    let head: String = characters.by_ref().take(LONGEST_QUOTE).collect();
    if characters.next().is_some() { head + "…" } else { head }
}
