//! Recovery by follow sets: after an error, skip to a token that some rule in progress can use.
//!
//! The plain method would stop at any name, since a name may follow nearly anything. So a name
//! counts only when the token after it shows what it begins.

use super::codes::code;
use super::parser::{self, *};
use super::signs::*;
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::language::Recovery;
use crate::set::{END_OF_INPUT, Kind, Set};

pub const RECOVERY: Recovery = Recovery {
    boundaries: Set::of(&[SEMICOLON, BECOMES, THEN, DO, OF]),
    block_words: Set::of(&[BEGIN, CASE, END]),
    is_stray,
    code,
};

/// Takes a `kind`. If it is not here, it is either a little further on or left out.
pub fn expect(p: &mut Cursor, kind: Kind, follow: Set) {
    if p.expect(kind) {
        return;
    }
    if !p.skip_along_line(kind, follow | BECOMES) {
        p.respell(kind);
    }
    p.eat(kind);
}

/// Whether a rule that begins with one of `first` can be parsed, here or after skipping.
pub fn find(p: &mut Cursor, first: Set, follow: Set) -> bool {
    if !p.at(first) {
        p.error(first);
        p.skip_to(first | follow);
    }
    p.sees(first)
}

/// Takes a name.
pub fn name(p: &mut Cursor, follow: Set) {
    if find(p, IDENT.into(), follow) {
        p.bump_leaf();
    }
}

/// Whether a list that ends in `:` goes on with another item, though no comma says so.
pub fn comma_is_missing(p: &mut Cursor, item: impl Into<Set>) -> bool {
    let missing = !p.at(COLON) && p.sees(item) && sees_list_item(p);
    if missing {
        p.error(COMMA);
    }
    missing
}

/// Takes the `;` after a declaration.
pub fn end_declaration(p: &mut Cursor, follow: Set) {
    if p.expect(SEMICOLON) {
        return;
    }
    while !p.sees(follow | SEMICOLON) && !sees_declaration(p) && !p.is_spent() {
        if p.sees(IDENT) && p.starts_line() {
            return;
        }
        p.skip();
    }
    p.eat(SEMICOLON);
}

/// Whether a section goes on with a declaration, in which `after_name` follows the first name.
pub fn at_declaration(p: &mut Cursor, after_name: impl Into<Set> + Copy) -> bool {
    if !p.at(IDENT) {
        return false;
    }
    if p.sees_next(after_name) {
        return true;
    }
    // A keyword that is misspelled or left out makes what follows it look like this section.
    let section_ends =
        p.resembles(SECTIONS).is_some() || sees_declaration(p) || sees_statement_part(p);
    if section_ends {
        p.at(SECTIONS);
        p.error_at_next(after_name);
        p.respell(SECTIONS);
    }
    !section_ends
}

/// Deals with what is not a section in its place. Declarations that have lost their heading are
/// checked by their shape, not skipped. Returns whether another section may follow.
pub fn find_section(p: &mut Cursor) -> bool {
    p.error(BEGIN);
    while !p.sees(SECTIONS) && !p.is_spent() && !sees_statement_part(p) {
        if !sees_declaration(p) {
            p.error(BEGIN);
            if !p.respell(SECTIONS) && !p.eat(SEMICOLON) {
                p.skip();
            }
        } else if !p.sees_next(EQUAL) {
            parser::var_declaration(p, SECTIONS);
        } else if p.lies_ahead(CARET, SEMICOLON) {
            parser::type_declaration(p, SECTIONS);
        } else {
            parser::const_declaration(p, SECTIONS);
        }
    }
    p.sees(CONST | TYPE | VAR)
}

/// Deals with a name that begins no assignment: it is a misspelled keyword, or stands where a
/// keyword was lost, or is the label of an arm whose `case` was.
pub fn begin_statement(p: &mut Cursor) {
    if !p.sees(IDENT) || p.sees_next(BECOMES | CARET) {
        return;
    }
    if let Some(keyword) = p.resembles(STATEMENT_KEYWORDS | END).or_else(|| heading(p)) {
        p.at(STATEMENT_KEYWORDS | END);
        p.error_at_next(BECOMES | CARET);
        p.read_as(keyword);
    } else if p.blocks_are_in_doubt() && sees_list_item(p) && !p.sees_third(BECOMES) {
        p.skip_to(COLON | SEMICOLON);
        p.eat(COLON);
    } else if p.ends_line() || p.sees_next(IDENT) && p.sees_third(BECOMES | CARET) {
        p.doubt_blocks();
    }
}

/// Deals with what is neither `;` nor `end` after a statement. Returns whether another follows.
pub fn find_statement(p: &mut Cursor, follow: Set) -> bool {
    if sees_end_of_program(p) {
        return false;
    }
    let was_empty = p.follows(SEMICOLON | BEGIN | THEN | ELSE | DO | COLON);
    let report =
        |p: &mut Cursor| p.error(if was_empty { FIRST_STATEMENT } else { SEMICOLON.into() });
    if p.sees(ELSE) && !p.follows(SEMICOLON) || was_empty && sees_label(p) {
        p.block_error(report);
    } else {
        report(p);
    }
    p.respell(END | ELSE);
    while !p.sees(follow) && !sees_assignment(p) && !sees_end_of_program(p) {
        // This may be the remains of a heading, or stand in the place of a block's keyword.
        if p.sees(THEN | ELSE | OF) || p.starts_line() || was_empty {
            p.doubt_blocks();
        }
        p.skip();
    }
    p.eat(SEMICOLON) || p.sees(FIRST_STATEMENT)
}

/// Whether an arm comes next in a case statement, after dealing with whatever else is there.
pub fn find_arm(p: &mut Cursor, separated: bool, follow: Set) -> bool {
    if separated && p.at(FIRST_CONSTANT) {
        if p.sees(IDENT) && !p.sees_next(COMMA | COLON) && p.resembles(END).is_some() {
            p.error_at_next(COMMA | COLON);
            p.read_as(END);
            return false;
        }
        // Once an `end` may have been lost, what looks like a statement is one.
        if !(p.blocks_are_in_doubt() && p.sees_next(BECOMES | CARET)) {
            return true;
        }
    }
    let report = |p: &mut Cursor| p.error(if separated { END } else { SEMICOLON });
    if separated && p.sees(FIRST_STATEMENT) || p.sees(ELSE) || sees_end_of_program(p) {
        p.block_error(report);
    } else {
        report(p);
    }
    p.respell(END | ELSE);
    while !p.sees(END) && !sees_label(p) && !sees_end_of_program(p) {
        if p.sees(STATEMENT_KEYWORDS) || sees_assignment(p) {
            p.doubt_blocks();
            parser::statement(p, follow);
        } else if !p.eat(SEMICOLON) {
            p.doubt_blocks();
            p.skip();
        }
    }
    sees_label(p)
}

/// Takes the `end` of a block.
pub fn end_block(p: &mut Cursor) {
    if !p.eat(END) {
        p.block_error(|p| p.error(END));
    }
}

/// Takes the final `.`. If the last `end` came too early, the statements after it are checked too.
pub fn finish_program(p: &mut Cursor) {
    while !p.at(PERIOD) && !p.is_spent() {
        if p.sees_next(END_OF_INPUT) || p.sees_third(END_OF_INPUT) && !p.sees(END) {
            return p.error(PERIOD);
        }
        p.block_error(|p| p.error(PERIOD));
        parser::statements(p, Set::EMPTY);
        p.eat(END);
    }
    if p.expect(PERIOD) {
        p.expect_end();
    }
}
