//! A compiler's listing: the source, a caret and a numbered message under each error, and a count.

use std::fmt::Write;

use super::excerpt::{self, Excerpt};
use super::{ERROR, complaint, describe, with_hint};
use crate::escape;
use crate::syntax::SyntaxError;
use crate::text::count;

pub fn render(source: &str, errors: &[SyntaxError]) -> String {
    let mut text = String::new();
    let mut pending = (1..).zip(errors).peekable();
    let mut lines = source.lines().fuse();
    for number in 1.. {
        // An error at the end of input may stand on a line that has nothing on it.
        let Some(line) = lines.next().or(pending.peek().map(|_| "")) else {
            break;
        };
        let _ = writeln!(
            text,
            "{}",
            format!("{number:>6}  {}", excerpt::show(line)).trim_end()
        );
        while let Some((ordinal, error)) = pending.next_if(|(_, error)| error.at.line <= number) {
            let Excerpt {
                line,
                is_cut,
                indent,
                carets,
            } = Excerpt::new(source, &error.span);
            if is_cut {
                let _ = writeln!(text, "        {line}");
            }
            let (mark, message) = (
                format!("**{ordinal:02}**"),
                escape::terminal(&message(error)),
            );
            let _ = writeln!(text, "{ERROR}{mark:<7} {indent}{carets} {message}{ERROR:#}");
        }
    }
    let _ = writeln!(text, "\n{}", count(errors.len(), "error"));
    text
}

fn message(error: &SyntaxError) -> String {
    with_hint(
        error,
        match error.code.and_then(|code| Some((code, wanted(code)?))) {
            Some((code, wanted)) => {
                format!(
                    "error {code}: expected {wanted}, found {}",
                    describe(&error.found)
                )
            }
            None => format!("error: {}", complaint(error)),
        },
    )
}

/// What each of the Pascal parser's error numbers says was wanted.
fn wanted(code: u16) -> Option<&'static str> {
    Some(match code {
        10 => "a type",
        18 => "a declaration section or `begin`",
        21 => "`do`",
        22 => "a statement",
        23 => "an expression",
        26 => "`of`",
        30 => "`end`",
        40 => "`then`",
        70 => "`program`",
        102 => "`=`",
        104 => "`;`",
        105 => "`:`",
        106 => "`.`",
        109 => "`)`",
        123 => "`:=`",
        200 => "a name",
        300 => "`,`",
        301 => "a constant",
        302 => "end of input",
        _ => return None,
    })
}
