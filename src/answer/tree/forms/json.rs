//! Trees in JSON. Nothing within a string nests, even if it quotes the source.

use super::Nest;
use crate::answer::tree::Words;

pub(super) fn read<'t>(text: &'t str, words: &Words, nest: &mut Nest<'t>) {
    let mut rest = text;
    while let Some(at) = rest.find(['{', '[', '}', ']', '"']) {
        if nest.depth > 0 {
            nest.text(&rest[..at], words);
        }
        let (mark, after) = rest[at..].split_at(1);
        rest = after;
        match mark {
            "{" | "[" => nest.open(),
            "}" | "]" => nest.close(),
            _ => {
                let (string, after) = rest.split_at(string_length(rest));
                if nest.depth > 0 {
                    nest.text(string, words);
                }
                rest = after.strip_prefix('"').unwrap_or(after);
            }
        }
    }
}

/// Up to the closing quote, or to the end of the line if there is none.
pub(super) fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let ends = |c: char| {
        let ends = c == '\n' || c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    };
    text.find(ends).unwrap_or(text.len())
}
