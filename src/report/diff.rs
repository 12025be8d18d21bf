//! The expected answer against the actual one, line by line, for every format to draw.

use std::time::Duration;

use similar::{ChangeTag, TextDiff};

use crate::escape;

/// Unchanged lines kept on each side of a change.
const CONTEXT: usize = 3;
/// Past this, the rest of a diff is folded away.
const MOST_LINES: usize = 60;

pub struct Line {
    pub side: Side,
    /// The line's text, with invisible characters marked; a part is emphasised if it is what
    /// differs.
    pub parts: Vec<(bool, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Same,
    Expected,
    Actual,
    /// Our own words, standing for lines left out.
    Fold,
}

pub fn lines(expected: &str, actual: &str) -> Vec<Line> {
    let (expected, actual) = (terminated(expected), terminated(actual));
    let diff = TextDiff::configure()
        .timeout(Duration::from_secs(1))
        .diff_lines(&expected, &actual);
    let look_alike = expected.split_whitespace().eq(actual.split_whitespace());
    let mut lines = Vec::new();
    let mut shown_to = 0;
    for op in diff.grouped_ops(CONTEXT).iter().flatten() {
        lines.extend(fold(op.old_range().start - shown_to, "the same"));
        shown_to = op.old_range().end;
        lines.extend(diff.iter_inline_changes(op).map(|change| {
            Line {
                side: match change.tag() {
                    ChangeTag::Equal => Side::Same,
                    ChangeTag::Delete => Side::Expected,
                    ChangeTag::Insert => Side::Actual,
                },
                parts: (change.iter_strings_lossy())
                    .map(|(emphasised, text)| (emphasised, mark(&text, emphasised && look_alike)))
                    .collect(),
            }
        }));
    }
    lines.extend(fold(diff.old_len() - shown_to, "the same"));
    if lines.len() > MOST_LINES {
        let cut = lines.split_off(MOST_LINES).len();
        lines.extend(fold(cut, "not shown"));
    }
    lines
}

/// The diff in the unified form, without colour.
pub fn plain(expected: &str, actual: &str) -> String {
    lines(expected, actual)
        .iter()
        .map(|line| format!("{} {}\n", line.side.sign(), line.text()))
        .collect()
}

impl Line {
    pub fn text(&self) -> String {
        self.parts.iter().map(|(_, text)| text.as_str()).collect()
    }
}

impl Side {
    pub fn sign(self) -> char {
        match self {
            Self::Same => ' ',
            Self::Expected => '-',
            Self::Actual => '+',
            Self::Fold => '⋮',
        }
    }
}

fn terminated(text: &str) -> String {
    if text.is_empty() || text.ends_with('\n') {
        text.to_owned()
    } else {
        format!("{text}\n")
    }
}

fn mark(text: &str, spaces_too: bool) -> String {
    let text = escape::visible(text.trim_end_matches('\n'));
    if spaces_too {
        text.replace(' ', "·")
    } else {
        text
    }
}

fn fold(count: usize, why: &str) -> Option<Line> {
    let text = format!("({} {why})", crate::text::count(count, "line"));
    (count > 0).then(|| Line {
        side: Side::Fold,
        parts: vec![(false, text)],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_that_would_look_alike_do_not() {
        assert_eq!(plain("a b", "a\tb"), "- a·b\n+ a→b\n");
        assert_eq!(plain("ab", "a\u{200b}b"), "- ab\n+ a<U+200B>b\n");
    }

    #[test]
    fn far_context_is_folded() {
        let diff = plain("1\n2\n3\n4\n5\nx\n", "1\n2\n3\n4\n5\ny\n");
        assert_eq!(diff, "⋮ (2 lines the same)\n  3\n  4\n  5\n- x\n+ y\n");
    }
}
