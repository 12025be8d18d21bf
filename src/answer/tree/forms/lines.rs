//! The lines of a tree or a trace, and how far each is indented.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;

use super::Tokens;
use crate::answer::tree::{Words, token};

/// What a logger or a comment puts before a line, which would hide its indentation.
static LOG_TAG: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(concat!(
        r"^(?:[0-9][0-9:.,/tz+-]{7,}[ |-]{0,3}|\[ ?(?:[0-9:.,/ tz-]+|debug|trace|info|parser) ?\] ?",
        r"|(?:debug|trace|info)(?::[a-z_.]+:|:| +[|-]))+|^(?://|#) ",
    ))
});

#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    /// What places the line.
    pub layout: &'t str,
    /// What it says. It is the same text, unless a token has been moved to where it was taken.
    pub text: &'t str,
}

impl Line<'_> {
    pub fn operands(&self, words: &Words) -> usize {
        let tokens = token::tokens(self.text, words);
        tokens.iter().filter_map(|it| words.operand(it)).count()
    }
}

pub(super) fn split<'t>(text: &'t str, words: &Words, tokens: Tokens) -> Vec<Line<'t>> {
    let line = |text: &'t str| {
        let text = text[LOG_TAG.find(text).map_or(0, |tag| tag.end())..].trim_end();
        (!text.is_empty()).then_some(Line { layout: text, text })
    };
    let mut lines: Vec<Line> = text.lines().filter_map(line).collect();
    if tokens == Tokens::Scanned {
        move_tokens_on(&mut lines, words);
    }
    lines
}

/// Puts each token where the next was scanned. Lines about tokens begin as an operand's line does.
fn move_tokens_on(lines: &mut [Line], words: &Words) {
    fn first_word(text: &str) -> Option<&str> {
        text.split(|c: char| !c.is_alphabetic())
            .find(|word| !word.is_empty())
    }
    let has_one_operand = |line: &Line| line.operands(words) == 1;
    // For each first word: how many lines with it have an operand, and how many there are.
    let mut counts: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
    for line in lines.iter() {
        let count = counts
            .entry(first_word(line.text).unwrap_or(""))
            .or_default();
        *count = (count.0 + usize::from(has_one_operand(line)), count.1 + 1);
    }
    let Some((opening, _)) = counts.into_iter().max_by_key(|&(_, count)| count) else {
        return;
    };
    // A prompt may stand before the first token, on its line.
    let is_token = |line: &&mut Line| {
        first_word(line.text) == Some(opening)
            || line.text.contains(opening) && has_one_operand(line)
    };
    let mut before = "";
    for line in lines.iter_mut().filter(is_token) {
        before = std::mem::replace(&mut line.text, before);
    }
}

/// The column at which a line's text starts, and that text.
pub(super) fn after_spaces(line: &str) -> (usize, &str) {
    let label = line.trim_start();
    (
        line[..line.len() - label.len()].chars().fold(0, advance),
        label,
    )
}

/// The column at which a line's label starts, and the label. A line that only carries guides down
/// the page has neither.
pub(super) fn after_guides(line: &str) -> Option<(usize, &str)> {
    if line.chars().all(|c| " \t|│┃║".contains(c)) && !line.ends_with("||") {
        return None;
    }
    let (mut column, mut previous) = (0, ' ');
    let mut chars = line.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let next = chars.peek().map_or(' ', |&(_, next)| next);
        let is_guide = match c {
            ' ' | '\t' | '\u{a0}' | '.' | '·' | '\u{2500}'..='\u{257f}' => true,
            '|' => next != '|' && previous != '|',
            '+' | '`' | '\\' | '\'' => next == '-' && !line[at..].starts_with("'-'"),
            '>' if next == '=' => false,
            '-' | '_' | '>' => next == c || "|+`\\'-_─".contains(previous),
            _ => false,
        };
        // The last character is a label even if it looks like a guide, as `-` does.
        if !is_guide || chars.peek().is_none() {
            return Some((column, &line[at..]));
        }
        column = advance(column, c);
        previous = c;
    }
    None
}

fn advance(column: usize, c: char) -> usize {
    if c == '\t' {
        (column / 8 + 1) * 8
    } else {
        column + 1
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn guides_are_indentation_and_operators_are_labels() {
        for (line, expected) in [
            ("│   ├── a", Some((8, "a"))),
            ("│   └── -", Some((8, "-"))),
            ("|   +-- +", Some((8, "+"))),
            ("| `-binary", Some((4, "binary"))),
            ("  - name: a", Some((2, "- name: a"))),
            ("  ||", Some((2, "||"))),
            ("\t  + (line 3)", Some((10, "+ (line 3)"))),
            ("| +-=", Some((4, "="))),
            ("| \\->=", Some((4, ">="))),
            ("----a", Some((4, "a"))),
            ("│   │", None),
        ] {
            assert_eq!(super::after_guides(line), expected, "{line}");
        }
    }
}
