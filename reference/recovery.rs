//! The steps that the three methods of recovery have in common.
//!
//! Recovery only changes what the parser sees next, by skipping tokens or by assuming one. It takes
//! no token and calls no rule: that is left to the parser.

use crate::cursor::{Cursor, PROGRESS};
use crate::set::{END_OF_INPUT, Kind, Set, UNCLOSED_COMMENT};

/// Whether there is nothing left to recover for.
pub fn at_end(p: &Cursor) -> bool {
    p.at(END_OF_INPUT | UNCLOSED_COMMENT)
}

/// Passes over tokens until `is_safe` holds.
pub fn skip_until(p: &mut Cursor, is_safe: impl Fn(&Cursor) -> bool) {
    while !is_safe(p) && !at_end(p) {
        p.skip();
    }
}

/// Passes over tokens up to one of `stop`.
pub fn skip_to(p: &mut Cursor, stop: impl Into<Set> + Copy) {
    skip_until(p, |p| p.at(stop));
}

/// Goes to `wanted`, if it comes later on this line and before any of `stop`.
pub fn skip_along_line(p: &mut Cursor, wanted: Set, stop: Set) -> bool {
    let on_this_line = |places| (1..places).all(|place| !p.peek(place).starts_line);
    let is_near = p.find_ahead(wanted, stop).is_some_and(on_this_line);
    if is_near {
        skip_to(p, wanted);
    }
    is_near
}

/// Reads the current token as one of `keywords`, if it is a misspelling of one.
pub fn correct_spelling(p: &mut Cursor, keywords: impl Into<Set>) -> bool {
    let keyword = p.misspelled(0, keywords);
    if let Some(keyword) = keyword {
        p.skip();
        p.assume(keyword);
    }
    keyword.is_some()
}

/// Reports, `ahead` tokens on, that blocks do not pair up, unless an earlier error explains that.
pub fn block_error(p: &mut Cursor, ahead: usize, wanted: impl Into<Set>) {
    if !p.blocks_in_doubt {
        p.error_ahead(ahead, wanted);
    }
    p.muted_for = p.muted_for.max(PROGRESS);
    p.blocks_in_doubt = true;
}

/// The keywords among `sections`, which are in the grammar's order, that may follow `open`.
pub fn sections_after(open: Option<Kind>, sections: &[Kind]) -> Set {
    let passed = sections.iter().position(|&section| Some(section) == open);
    Set::of(&sections[passed.map_or(0, |at| at + 1)..])
}
