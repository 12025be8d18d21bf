//! Trees nested by round, square or curly brackets.

use super::Nest;
use crate::answer::tree::Words;
use crate::answer::tree::token::{self, Event};

/// With `label_is_outside`, the token before a bracket belongs inside it.
pub(super) fn read<'t>(text: &'t str, words: &Words, label_is_outside: bool, nest: &mut Nest<'t>) {
    let floor = nest.depth;
    for token in token::tokens(text, words) {
        match token {
            _ if is_quoted(text, token) => nest.token(token),
            "(" | "[" | "{" => {
                let is_label = |event: &mut Event| {
                    let is_word = |word| words.operand(word).is_none();
                    label_is_outside && matches!(*event, Event::Token(word) if is_word(word))
                };
                let label = nest.events.pop_if(is_label);
                nest.open();
                nest.events.extend(label);
            }
            ")" | "]" | "}" if nest.depth > floor => nest.close(),
            _ => nest.token(token),
        }
    }
    nest.close_to(floor);
}

pub(super) fn read_by_line<'t>(text: &'t str, words: &Words, nest: &mut Nest<'t>) {
    for line in text.lines() {
        nest.open();
        read(line, words, false, nest);
        nest.close();
    }
}

/// Whether a token is one that the program quotes, and no part of the tree's own notation.
pub(super) fn is_quoted(text: &str, token: &str) -> bool {
    let at = token::offset(text, token);
    let (before, after) = (&text[..at], &text[at + token.len()..]);
    ['"', '\'', '`'].into_iter().any(|quote| {
        let opens = |outside: &str| !outside.ends_with(|c: char| c.is_alphanumeric() || c == quote);
        before.strip_suffix(quote).is_some_and(opens) && after.starts_with(quote)
    })
}
