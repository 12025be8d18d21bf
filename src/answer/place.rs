//! Reads a position from a line of output, in the usual spellings or by the lab's own pattern.

use std::ops::Range;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::Conventions;
use crate::result::Place;
use crate::text::Position;

/// A position as the program wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    Line(usize, Option<usize>),
    Offset(usize),
}

const LINE: &str = concat!(
    "line(?:[ _]?(?:number|num|no))?|ln|row|рядок|рядку|рядка|ряд|ліні[яї]|строк[аеиу]|стр|лини[яи]",
    "|տող(?:ում|ի|ը)?|zeile|ligne|l[ií]nea|linha|wierszu?|lini[ai]|riga|řád(?:ek|ku)|satır",
);
const COLUMN: &str = concat!(
    "col(?:umna?|onne|onna|una)?|pos(?:ition)?|char(?:acter)?|offset|index",
    "|поз(?:ици[яию]|иці[яїю])?|смещени[еи]",
    "|столб(?:ец|це|ца)|стовп(?:ець|ці|чику?)|колон(?:к[аеі]|ці)|символ[еі]?",
    "|սյուն(?:ակ)?(?:ում)?|դիրք(?:ում)?|նիշ|spalte",
);
/// What may stand between a word and its number.
const GAP: &str = r#"(?:["']?[ \t]*[:=][ \t]*|[ \t#№.\-–—(\[՝։]{0,5})"#;

static SPELLINGS: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(&format!(
        concat!(
            r"(?:{line}){gap}([0-9]+)(?:[:,.]([0-9]+))?",
            r"|([0-9]+):([0-9]+)",
            r"|[(\[]([0-9]+)[,;] ?([0-9]+)[)\]]",
            r"|([0-9]+)(?:-?(?:й|ой|я|ій|му|րդ|ին|st|nd|rd|th)) (?:строк|ряд|տող|line)",
            r"|\.[a-z_0-9]+[:(]([0-9]+)(?:\)|:[^0-9]|$)",
            r"|^[ \t]*\[?([0-9]+)[:\]] ",
        ),
        line = LINE,
        gap = GAP
    ))
});
static COLUMNS: LazyLock<Regex> =
    LazyLock::new(|| crate::text::pattern(&format!("(?:{COLUMN}){GAP}([0-9]+)")));

/// A logger or an assertion names the parser's own source file.
const CODE_FILES: [&str; 9] = [
    ".py", ".c", ".cpp", ".cc", ".h", ".java", ".rs", ".go", ".js",
];

/// The first position in a line that is in lower case, and the stretch of the line that spells it.
pub fn recognise(line: &str) -> Option<(Written, Range<usize>)> {
    if !line.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let starts_a_word =
        |found: &Captures| !line[..found.get_match().start()].ends_with(char::is_alphabetic);
    let named_column = || {
        let found = COLUMNS.captures_iter(line).find(starts_a_word)?;
        Some((number(found[1].as_ref())?, found.get_match().range()))
    };
    let mut spelled = SPELLINGS
        .captures_iter(line)
        .filter(|found| is_a_position(line, found));
    let Some(found) = spelled.next() else {
        return named_column().map(|(offset, span)| (Written::Offset(offset), span));
    };
    let mut numbers = found
        .iter()
        .skip(1)
        .flatten()
        .filter_map(|digits| number(digits.as_str()));
    let (row, span) = (numbers.next()?, found.get_match().range());
    Some(
        match numbers
            .next()
            .map(|column| (column, span.clone()))
            .or_else(named_column)
        {
            Some((column, other)) => (
                Written::Line(row, Some(column)),
                span.start.min(other.start)..span.end.max(other.end),
            ),
            None => (Written::Line(row, None), span),
        },
    )
}

/// The position that the lab's own pattern has matched.
pub fn captured(found: &Captures) -> Option<Written> {
    let group = |name| number(found.name(name)?.as_str().trim());
    group("line")
        .map(|line| Written::Line(line, group("column")))
        .or_else(|| group("offset").map(Written::Offset))
}

impl Written {
    pub fn place(self, source: &str, conventions: &Conventions) -> Place {
        match self {
            Self::Line(line, column) => Place {
                line,
                column: column.map(|column| column + 1 - conventions.first_column),
            },
            Self::Offset(offset) => {
                let offset = offset.saturating_sub(conventions.first_offset);
                match source.char_indices().nth(offset) {
                    Some((at, _)) => Position::of(source, at).into(),
                    // Past the end, the excess is kept so that a wild offset is not taken for the
                    // end.
                    None => {
                        let end = Position::of(source, source.len());
                        Place {
                            line: end.line + (offset - source.chars().count()) / 2,
                            column: Some(end.column),
                        }
                    }
                }
            }
        }
    }
}

fn is_a_position(line: &str, found: &Captures) -> bool {
    let span = found.get_match().range();
    let (before, after) = (&line[..span.start], &line[span.end..]);
    if let (Some(row), Some(column)) = (found.get(3), found.get(4)) {
        let has_seconds = after
            .strip_prefix(':')
            .is_some_and(|rest| rest.bytes().take_while(u8::is_ascii_digit).count() == 2);
        let is_time = row.len() == 2 && column.len() == 2 && has_seconds;
        return !is_time
            && !CODE_FILES.iter().any(|ending| {
                before
                    .strip_suffix(':')
                    .is_some_and(|name| name.ends_with(ending))
            });
    }
    if found.get(8).is_some() {
        return !CODE_FILES.contains(&found[0].split([':', '(']).next().unwrap_or_default());
    }
    found.get(1).is_none() || !before.ends_with(char::is_alphabetic)
}

/// A number that could be a place in a source.
fn number(digits: &str) -> Option<usize> {
    digits
        .parse::<u32>()
        .ok()
        .filter(|&number| number < 1 << 30)
        .map(|number| number as usize)
}

#[cfg(test)]
mod tests {
    use super::Written::{Line, Offset};
    use super::*;

    #[test]
    fn the_usual_spellings_are_read() {
        for (line, expected) in [
            (
                "input.txt:4:10: error: expected `;`",
                Some(Line(4, Some(10))),
            ),
            ("input.txt:4: error", Some(Line(4, None))),
            (
                "input.pas(4,10) Fatal: syntax error",
                Some(Line(4, Some(10))),
            ),
            ("Error (1,5): no", Some(Line(1, Some(5)))),
            ("Syntax error at line 12, column 3", Some(Line(12, Some(3)))),
            ("error at column 3 of line 12", Some(Line(12, Some(3)))),
            ("line 2:7 mismatched input", Some(Line(2, Some(7)))),
            (r#"{"line": 2, "col": 7}"#, Some(Line(2, Some(7)))),
            ("\t В рядку 3 неочікуваний елемент", Some(Line(3, None))),
            ("строка - 4, позиция - 2", Some(Line(4, Some(2)))),
            ("Ошибка в 5-й строке", Some(Line(5, None))),
            ("Տող 2: սպասվում է THEN", Some(Line(2, None))),
            ("  pos 58 THEN missing", Some(Offset(58))),
            ("7: expected then", Some(Line(7, None))),
            (
                "2026-01-02 10:11:12 parser.py:40: line 3: bad",
                Some(Line(3, None)),
            ),
            ("unexpected newline 5", None),
            ("illegal character '5'", None),
            ("2 errors", None),
        ] {
            assert_eq!(
                recognise(&line.to_lowercase()).map(|(written, _)| written),
                expected,
                "{line}"
            );
        }
    }
}
