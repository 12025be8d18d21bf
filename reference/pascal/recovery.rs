//! Recovery by follow sets: after an error, skip to a token that some rule in progress can use.
//!
//! The plain method would stop at any name, since a name may follow nearly anything. So a name
//! counts only when the token after it shows what it begins.

use super::codes::code;
use super::lookahead::*;
use super::parser::{FIRST_CONSTANT, FIRST_FACTOR, FIRST_STATEMENT, SECTIONS, STATEMENT_KEYWORDS};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::language::Recovery;
use crate::recovery::*;
use crate::set::{END_OF_INPUT, Kind, Set};

pub const RECOVERY: Recovery = Recovery {
    boundaries: Set::of(&[SEMICOLON, BECOMES, THEN, DO, OF]),
    block_words: Set::of(&[BEGIN, CASE, END]),
    is_stray,
    seek,
    code,
};

/// Where a rule that begins with one of `first` must begin.
pub fn sync(p: &mut Cursor, first: Set, follow: Set) {
    if !p.check(first) {
        p.error(first);
        skip_to(p, first | follow);
    }
}

/// Where a declaration may begin, in the section of the keyword `open`. A section that has lost
/// its keyword is known by the shape of what follows, and gets the keyword back.
pub fn sync_declaration(p: &mut Cursor, open: Option<Kind>) {
    let allowed = sections_after(open, &[CONST, TYPE, VAR, BEGIN]);
    if p.check(allowed) {
        return;
    }
    let after_name = if open == Some(VAR) {
        COMMA | COLON
    } else {
        EQUAL.into()
    };
    if open.is_some() && p.check(IDENT) {
        let section = section_by_shape(p, open);
        if section == open || section.is_none() && p.misspelled(0, allowed).is_none() {
            return;
        } else if p.peek(1).is(after_name) {
            p.error_ahead(2, FIRST_FACTOR | PLUS | MINUS);
        } else {
            p.error_ahead(1, after_name);
        }
    } else {
        p.error(BEGIN);
    }
    while !p.at(allowed) && !at_end(p) && !correct_spelling(p, allowed) {
        match section_by_shape(p, open) {
            Some(section) if allowed.contains(section) => return p.assume(section),
            Some(section) if Some(section) == open => return,
            _ => p.skip(),
        }
    }
}

/// Where a statement may begin. A name that begins no assignment is a misspelled keyword, or stands
/// where a keyword was lost, or is the label of an arm whose `case` was.
pub fn sync_statement(p: &mut Cursor) {
    if !p.at(IDENT) || p.peek(1).is(BECOMES | CARET) {
        return;
    }
    let keywords = STATEMENT_KEYWORDS | END;
    if p.misspelled(0, keywords)
        .or_else(|| lost_keyword(p))
        .is_some()
    {
        p.check(keywords);
        p.error_ahead(1, BECOMES | CARET);
        if !correct_spelling(p, keywords) {
            lost_keyword(p)
                .into_iter()
                .for_each(|keyword| p.assume(keyword));
        }
    } else if p.blocks_in_doubt && at_list_item(p) && !p.peek(2).is(BECOMES) {
        skip_until(p, |p| p.at(SEMICOLON) || p.peek(-1).is(COLON));
    } else if p.peek(1).starts_line || p.peek(1).is(IDENT) && p.peek(2).is(BECOMES | CARET) {
        p.blocks_in_doubt = true;
    }
}

/// After a statement, where `;` or `end` must come. `follow` is that of the compound statement.
pub fn sync_end_of_statement(p: &mut Cursor, follow: Set) {
    // An `end` that would close the program with more of it to come is one too many.
    let at_early_end = |p: &Cursor| {
        let goes_on = !p.peek(1).is(PERIOD) && (1..=2).all(|ahead| !p.peek(ahead).is(END_OF_INPUT));
        p.at(END) && !follow.contains(END) && goes_on
    };
    let was_empty = p.peek(-1).is(SEMICOLON | BEGIN | THEN | ELSE | DO | COLON);
    let wanted = if was_empty {
        FIRST_STATEMENT
    } else {
        SEMICOLON.into()
    };
    if at_early_end(p) {
        block_error(p, 1, PERIOD);
    } else if p.check(SEMICOLON | END) {
        return;
    } else if at_end_of_program(p) {
        return block_error(p, 0, END);
    } else if p.at(ELSE) && !p.peek(-1).is(SEMICOLON) || was_empty && at_label(p) {
        block_error(p, 0, wanted);
    } else {
        p.error(wanted);
        correct_spelling(p, END);
    }
    while at_early_end(p) || !p.at(SEMICOLON | END) && !at_end_of_program(p) {
        if p.at(STATEMENT_KEYWORDS) || at_assignment(p) {
            return p.assume(SEMICOLON);
        } else if p.at(ELSE) && follow.contains(ELSE) {
            return;
        }
        // This may be the remains of a heading, or stand in the place of a block's keyword.
        p.blocks_in_doubt |= p.at(THEN | ELSE | OF) || p.peek(0).starts_line || was_empty;
        p.skip();
    }
}

/// After an arm of a case statement, where `end` must come, or `;` and then `end` or an arm.
pub fn sync_end_of_arm(p: &mut Cursor) {
    if p.check(END) {
        return;
    } else if p.check(SEMICOLON) {
        let after = p.peek(2);
        let is_misspelled_end = p.misspelled(1, END).is_some() && !after.is(COMMA | COLON);
        // Once an `end` may have been lost, what looks like a statement is one.
        let is_statement = p.blocks_in_doubt && after.is(BECOMES | CARET);
        if p.check_next(FIRST_CONSTANT | END) && !is_misspelled_end && !is_statement {
            return;
        } else if is_misspelled_end {
            p.error_ahead(2, COMMA | COLON);
        } else if p.peek(1).is(FIRST_STATEMENT | ELSE | PERIOD) {
            block_error(p, 1, END);
        } else {
            p.error_ahead(1, END);
        }
        p.skip();
    } else if p.at(ELSE) || at_end_of_program(p) {
        block_error(p, 0, SEMICOLON);
    } else {
        p.error(SEMICOLON);
    }
    while !p.at(END) && !at_end_of_program(p) && !correct_spelling(p, END) {
        if at_label(p) {
            return p.assume(SEMICOLON);
        }
        p.blocks_in_doubt |= !p.at(SEMICOLON);
        if p.peek(0).starts_line && (p.at(STATEMENT_KEYWORDS) || at_assignment(p)) {
            return;
        }
        p.skip();
    }
}

/// Looks for a terminal that is not where it should be: it is a little further on, mistyped or left
/// out.
fn seek(p: &mut Cursor, wanted: Set) {
    if wanted == SEMICOLON {
        skip_until(p, |p| {
            let at_declaration = p.peek(1).is(EQUAL | COMMA | COLON) || p.peek(0).starts_line;
            p.at(SECTIONS | SEMICOLON) || p.at(IDENT) && at_declaration
        });
    } else if wanted == IDENT {
        skip_to(p, SECTIONS | IDENT | SEMICOLON | EQUAL | COMMA | COLON);
    } else if wanted != END {
        let stop = SECTIONS | STATEMENT_KEYWORDS | SEMICOLON | END | BECOMES;
        if !skip_along_line(p, wanted, stop) {
            correct_spelling(p, wanted);
        }
    }
}
