//! What `parse` shows about one source: its errors, a listing, a token table or a trace.

mod excerpt;
pub mod listing;
pub mod tokens;
pub mod trace;

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use serde_json::{Value, json};

use self::excerpt::Excerpt;
use crate::escape;
use crate::syntax::{Found, SyntaxError, Terminal};

const ERROR: Style = AnsiColor::Red.on_default().bold();
const GUTTER: Style = AnsiColor::Blue.on_default().bold();
/// The most characters of a token that a message quotes.
const LONGEST_QUOTE: usize = 40;

/// Each error as `FILE:LINE:COLUMN: error: …`, above its line of source and a caret.
pub fn errors(file: &str, source: &str, errors: &[SyntaxError]) -> String {
    let mut text = String::new();
    for error in errors {
        let place = escape::terminal(&format!("{file}:{}", error.at));
        let Excerpt {
            line,
            indent,
            carets,
            ..
        } = Excerpt::new(source, &error.span);
        let number = error.at.line.to_string();
        let blank = " ".repeat(number.len());
        let hint = hint(error)
            .map(|hint| format!(" {hint}"))
            .unwrap_or_default();
        let _ = writeln!(
            text,
            "{place}: {ERROR}error:{ERROR:#} {}\n\
             {GUTTER} {blank} |{GUTTER:#}\n\
             {GUTTER} {number} |{GUTTER:#} {line}\n\
             {GUTTER} {blank} |{GUTTER:#} {indent}{ERROR}{carets}{hint}{ERROR:#}",
            escape::terminal(&complaint(error)),
        );
    }
    text
}

/// The object that `parse --format json` prints.
pub fn json(tree: Option<&str>, errors: &[SyntaxError]) -> String {
    let valid = errors.is_empty();
    let errors: Value = errors.iter().map(error_json).collect();
    format!(
        r#"{{"valid":{valid},"tree":{},"errors":{errors}}}"#,
        Value::from(tree)
    )
}

fn complaint(error: &SyntaxError) -> String {
    let mut expected = expected(error, |text| format!("`{text}`"));
    let last = expected.pop().unwrap_or_default();
    let others = if expected.is_empty() {
        String::new()
    } else {
        expected.join(", ") + " or "
    };
    format!("expected {others}{last}, found {}", describe(&error.found))
}

/// The names of all that could have stood at the error, with literals as `quote` writes them.
fn expected(error: &SyntaxError, quote: fn(&str) -> String) -> Vec<String> {
    let names = error.expected.iter().map(|terminal| match terminal {
        Terminal::Literal(text) => quote(text),
        Terminal::Pattern { name, .. } => name.clone(),
    });
    names
        .chain(error.end_expected.then(|| name(&Found::End).to_owned()))
        .collect()
}

fn hint(error: &SyntaxError) -> Option<String> {
    let (written, keyword) = error.suggestion.as_ref()?;
    Some(match &error.found {
        Found::Token(text) if text == written => format!("did you mean `{keyword}`?"),
        _ => format!("did you mean `{keyword}` instead of `{written}`?"),
    })
}

fn with_hint(error: &SyntaxError, complaint: String) -> String {
    match hint(error) {
        Some(hint) => format!("{complaint}; {hint}"),
        None => complaint,
    }
}

fn describe(found: &Found) -> String {
    match found {
        Found::Token(text) if text == "\n" => "end of line".to_owned(),
        Found::Token(text) => format!("`{}`", shorten(text)),
        Found::Illegal(text) => match text.chars().next().unwrap_or_default() {
            c if c.is_ascii_graphic() => format!("the illegal character `{c}`"),
            // Its look may deceive: a Cyrillic `с`, a typographic dash, a no-break space.
            c => format!("the illegal character `{c}` (U+{:04X})", u32::from(c)),
        },
        Found::UnclosedComment(_) | Found::UnclosedString(_) => format!("an {}", name(found)),
        Found::End => name(found).to_owned(),
    }
}

fn name(found: &Found) -> &str {
    match found {
        Found::Token(text) | Found::Illegal(text) => text,
        Found::UnclosedComment(_) => "unclosed comment",
        Found::UnclosedString(_) => "unclosed string",
        Found::End => "end of input",
    }
}

fn error_json(error: &SyntaxError) -> Value {
    let mut object = json!({
        "line": error.at.line,
        "column": error.at.column,
        "found": name(&error.found),
        "expected": expected(error, str::to_owned),
        "message": with_hint(error, complaint(error)),
    });
    if let Some(code) = error.code {
        object["code"] = code.into();
    }
    object
}

/// A token's text on one line and of modest length.
fn shorten(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c == '\n' { '␊' } else { c });
    let head: String = characters.by_ref().take(LONGEST_QUOTE).collect();
    if characters.next().is_some() {
        head + "…"
    } else {
        head
    }
}
