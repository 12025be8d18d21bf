//! Finds what the grammar allows but no compiler would take, whatever the names stood for.

use std::ops::Range;

use super::outline::Outline;
use super::{roles, surround};
use crate::generate::lexicon::Kind;

pub fn is_sensible(outline: &Outline) -> bool {
    !outline.words().any(|at| {
        surround::is_stray(outline, at)
            || surround::bound(outline, at) == Some(None)
            || surround::better_type(outline, at).is_some()
            || is_senseless(outline, at)
    })
}

fn is_senseless(outline: &Outline, at: usize) -> bool {
    let dialect = &outline.facts.dialect;
    let is_operand = |at: usize| {
        outline
            .kinds
            .get(at)
            .copied()
            .flatten()
            .is_some_and(Kind::is_value)
    };
    let previous = at.wrapping_sub(1);
    // What is selected from or called has to be something that can be declared.
    let follows_value = is_operand(previous) && !outline.is_name(previous)
        || matches!(outline.before(at), "true" | "false" | "nil" | "++" | "--")
            && (outline.at(at) != "(" || outline.is(previous, Kind::Keyword))
        || outline.before(at) == ")" && !closes_heading(outline, previous);
    match outline.at(at) {
        "(" => follows_value || outline.before(at) == "]",
        "." | "->" => follows_value && outline.is_name(at + 1),
        "[" if outline.inside(at).is_empty() => {
            dialect.leads_with_type
                && outline.is_name(previous)
                && outline.openers[at].is_none_or(|it| outline.at(it) != "(")
        }
        "[" => {
            follows_value
                || (outline.is_name(previous) || outline.before(at) == "]")
                    && may_be_out_of_range(outline, outline.inside(at))
        }
        "array" | "record" | "^" if dialect.is_strict && is_in_heading(outline, at) => {
            outline.at(at + 1) != "of"
        }
        "array" if outline.at(at + 1) != "[" => outline
            .phrase_after(at)
            .is_some_and(|it| may_be_out_of_range(outline, it)),
        "=" if outline.before(at) == "]" => {
            roles::is_size(outline, previous)
                && outline.at(at + 1) != "{"
                && dialect.leads_with_type
        }
        ".." => outline.at(at + 1) == "-",
        "++" | "--" | "+=" | "-=" | "*=" | "/=" | "&" => roles::is_constant(outline, at),
        _ => false,
    }
}

/// Whether a size or a subscript is negative, or is worked out from numbers alone.
fn may_be_out_of_range(outline: &Outline, range: Range<usize>) -> bool {
    let is_known = range
        .clone()
        .all(|at| !outline.is_name(at) || roles::is_constant(outline, at));
    let shrinks = |at| {
        matches!(
            outline.at(at),
            "-" | "*" | "/" | "%" | "div" | "mod" | "!" | "~" | "<" | ">" | "=="
        )
    };
    outline.at(outline.unbracketed(range.clone()).start) == "-"
        || is_known && range.into_iter().any(shrinks)
}

/// Whether this `)` ends the head of a statement or a cast, so that an expression may follow.
fn closes_heading(outline: &Outline, at: usize) -> bool {
    outline.openers[at].is_some_and(|open| {
        matches!(outline.before(open), "if" | "while" | "for" | "switch")
            || outline.is(open + 1, Kind::Keyword)
    })
}

/// Whether a word is in the type of a parameter or a result, which has to be a name.
fn is_in_heading(outline: &Outline, at: usize) -> bool {
    outline.facts.lexicon.find("function").is_some()
        && outline.routine(at).is_some_and(|routine| {
            !(routine.start..at).any(|it| outline.at(it) == ";" && outline.openers[it].is_none())
        })
}
