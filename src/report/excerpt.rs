//! A case's source and a program's output, cut to size and marked.

use unicode_width::UnicodeWidthStr;

use crate::escape;
use crate::result::{Detail, Excerpt, Place};
use crate::text::count;

/// One row of a source as it is shown.
pub enum Row {
    Line {
        number: usize,
        text: String,
    },
    /// Points into the line above: after `indent` columns, or at all of it.
    Caret {
        indent: Option<usize>,
        is_expected: bool,
        label: &'static str,
    },
    /// Our own words.
    Aside(String),
}

/// The source with a caret under each place, in about `most` lines.
pub fn listing(detail: &Detail, most: usize) -> Vec<Row> {
    if detail.source.is_empty() {
        return vec![Row::Aside("an empty file".to_owned())];
    }
    let lines: Vec<&str> = detail.source.split_terminator('\n').collect();
    let marks: Vec<(Place, bool)> = (detail.expected_places.iter().map(|&place| (place, true)))
        .chain(
            detail
                .reported_places
                .iter()
                .take(most)
                .map(|&place| (place, false)),
        )
        .collect();
    let near_mark = |number: usize| match marks.is_empty() {
        true => number <= most,
        false => marks
            .iter()
            .any(|(place, _)| place.line.min(lines.len()).abs_diff(number) <= 2),
    };
    let left_out = |n: usize| Row::Aside(format!("{} not shown", count(n, "line")));
    let mut rows = Vec::new();
    let mut skipped = 0;
    for (number, line) in (1..).zip(&lines) {
        if lines.len() > most && !near_mark(number) {
            skipped += 1;
            continue;
        }
        if skipped > 0 {
            rows.push(left_out(std::mem::take(&mut skipped)));
        }
        let here = || marks.iter().filter(|(place, _)| place.line == number);
        let from = here()
            .find_map(|(place, _)| place.column)
            .unwrap_or(0)
            .saturating_sub(LONGEST_LINE / 2);
        let from = if line.chars().count() > LONGEST_LINE {
            from
        } else {
            0
        };
        rows.push(Row::Line {
            number,
            text: window(line, from, usize::MAX),
        });
        rows.extend(here().map(|&(place, is_expected)| {
            Row::Caret {
                indent: place
                    .column
                    .map(|column| window(line, from, column.saturating_sub(1)).width()),
                is_expected,
                label: if is_expected {
                    "the error is here"
                } else {
                    "you reported this"
                },
            }
        }));
    }
    if skipped > 0 {
        rows.push(left_out(skipped));
    }
    if !detail.source.ends_with('\n') {
        rows.push(Row::Aside("no line end after the last line".to_owned()));
    }
    rows
}

/// The [`listing`] as lines of text, with line numbers.
pub fn source(detail: &Detail, most: usize) -> Vec<String> {
    let digits = detail
        .source
        .split_terminator('\n')
        .count()
        .to_string()
        .len();
    let text = |row| match row {
        Row::Line { number, text } => format!("{number:digits$} │ {text}").trim_end().to_owned(),
        Row::Caret {
            indent: Some(indent),
            label,
            ..
        } => {
            format!("{:digits$} │ {:indent$}^ {label}", "", "")
        }
        Row::Caret {
            indent: None,
            label,
            ..
        } => format!("{:digits$} │ ↑ this line: {label}", ""),
        Row::Aside(words) => format!("{:digits$} ⋮ ({words})", ""),
    };
    listing(detail, most).into_iter().map(text).collect()
}

/// The program's output in at most `most` lines and one of ours. The end is kept, since errors come
/// last. Its lines are set off by a bar, so that our note of a cut cannot be taken for one of them.
pub fn output(output: &Excerpt, most: usize) -> Vec<String> {
    let quote = |line: &&str| {
        format!("│ {}", window(line, 0, usize::MAX))
            .trim_end()
            .to_owned()
    };
    let lines: Vec<&str> = output.head.lines().chain(output.tail.lines()).collect();
    if output.omitted == 0 && lines.len() <= most {
        return lines.iter().map(quote).collect();
    }
    let (mut head, mut tail) = (most / 3, most - most / 3);
    if output.omitted > 0 {
        head = head.min(output.head.lines().count());
        tail = tail.min(output.tail.lines().count());
    }
    let mut shown: Vec<String> = lines[..head].iter().map(quote).collect();
    shown.push("⋮ (parsegrade left out the middle of the output)".to_owned());
    shown.extend(lines[lines.len() - tail..].iter().map(quote));
    shown
}

const LONGEST_LINE: usize = 160;

/// The characters `from..to` of a line, made visible, with a mark at each end that the window cuts.
fn window(line: &str, from: usize, to: usize) -> String {
    let end = to.min(from + LONGEST_LINE);
    let text: String = line.chars().take(end).skip(from).collect();
    let cut = |is_cut: bool| if is_cut { "[…]" } else { "" };
    format!(
        "{}{}{}",
        cut(from > 0),
        escape::visible(&text),
        cut(end < to && line.chars().count() > end)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_stands_under_its_character() {
        let detail = Detail {
            source: "a\n\t語 $\r\nb".to_owned(),
            expected_places: vec![Place {
                line: 2,
                column: Some(4),
            }],
            ..Detail::default()
        };
        let expected = [
            "1 │ a",
            "2 │ →語 $␍",
            "  │     ^ the error is here",
            "3 │ b",
            "  ⋮ (no line end after the last line)",
        ];
        assert_eq!(source(&detail, 10), expected);
    }

    #[test]
    fn long_output_keeps_its_end() {
        let head = (1..=9).map(|n| format!("{n}\n")).collect();
        let shown = output(
            &Excerpt {
                head,
                ..Excerpt::default()
            },
            3,
        );
        assert_eq!(
            shown,
            [
                "│ 1",
                "⋮ (parsegrade left out the middle of the output)",
                "│ 8",
                "│ 9"
            ]
        );
    }
}
