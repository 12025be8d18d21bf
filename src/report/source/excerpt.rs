//! The line of source around an error, and the carets that go under it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::escape;

/// How many characters of a long line are kept on each side of an error's start.
const REACH: usize = 80;

pub struct Excerpt {
    pub line: String,
    /// Whether `line` is only a part of the source's line.
    pub is_cut: bool,
    /// The blanks that bring the carets under the error.
    pub indent: String,
    pub carets: String,
}

impl Excerpt {
    pub fn new(source: &str, span: &Range<usize>) -> Self {
        let (before, after) = source.split_at(span.start);
        let kept = before
            .char_indices()
            .rev()
            .take_while(|&(_, c)| c != '\n')
            .take(REACH);
        let (lost_before, before) = before.split_at(kept.last().map_or(span.start, |(at, _)| at));
        let kept = after.chars().take_while(|&c| c != '\n').take(REACH);
        let (after, lost_after) = after.split_at(kept.map(char::len_utf8).sum());

        let cut_before = !lost_before.is_empty() && !lost_before.ends_with('\n');
        let cut_after = !lost_after.is_empty() && !lost_after.starts_with('\n');
        let ellipsis = |is_cut| if is_cut { "…" } else { "" };
        // The carriage return of a CRLF is part of the line end, on whichever side it falls.
        let before = if after.is_empty() {
            before.trim_end_matches('\r')
        } else {
            before
        };
        let after = after.trim_end_matches('\r');

        let start = format!("{}{before}", ellipsis(cut_before));
        let token = &after[..span.len().min(after.len())];
        Self {
            line: show(&format!("{start}{after}{}", ellipsis(cut_after))),
            is_cut: cut_before || cut_after,
            indent: " ".repeat(show(&start).width()),
            carets: "^".repeat(show(token).width().max(1)),
        }
    }
}

/// Source text for a terminal. Tabs become blanks, since a terminal's tab stops are unknown.
pub fn show(text: &str) -> String {
    escape::terminal(text).replace('\t', "    ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(source: &str, token: &str) -> String {
        let start = source.rfind(token).unwrap();
        let excerpt = Excerpt::new(source, &(start..start + token.len()));
        format!("{}\n{}{}", excerpt.line, excerpt.indent, excerpt.carets)
    }

    #[test]
    fn carets_stand_under_the_token() {
        for (source, token, expected) in [
            ("a\nb := cc + d\ne", "cc", "b := cc + d\n     ^^"),
            ("\tб := 漢字 ?\r\n", "?", "    б := 漢字 ?\n              ^"),
            ("a \x1b[0m", "\x1b", "a ␛[0m\n  ^"),
            ("LET a =\r\n", "\n", "LET a =\n       ^"),
            ("a \"two\nlines\"", "\"two\nlines\"", "a \"two\n  ^^^^"),
            ("a :=", "", "a :=\n    ^"),
        ] {
            assert_eq!(drawn(source, token), expected);
        }
    }

    #[test]
    fn a_long_line_is_cut_around_the_error() {
        let source = format!("{}?{}", "я".repeat(5000), "b".repeat(5000));
        let line = format!("…{}?{}…", "я".repeat(REACH), "b".repeat(REACH - 1));
        assert_eq!(
            drawn(&source, "?"),
            format!("{line}\n{}^", " ".repeat(REACH + 1))
        );
    }
}
