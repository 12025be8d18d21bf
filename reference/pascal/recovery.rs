//! Recovery by follow sets: after an error, skip to a token that some rule in progress can use.
//!
//! The plain method would stop at any name, since a name may follow nearly anything. So a name
//! counts only when the token after it shows what it begins.

use super::parser::{self, *};
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::language::Recovery;
use crate::set::{END_OF_INPUT, Kind, Set};

pub const RECOVERY: Recovery =
    Recovery { boundaries: Set::of(&[SEMICOLON]), block_words: Set::of(&[BEGIN, CASE, END]), code };

/// Takes a `kind`. If it is not here, it is either a little further on or left out.
pub fn expect(p: &mut Cursor, kind: Kind, follow: Set) {
    if p.expect(kind) {
        return;
    }
    if !p.respell(kind) && p.lies_ahead(kind, follow | BECOMES) {
        p.skip_to(kind);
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
    let missing = !p.at(COLON) && p.sees(item) && p.sees_next(COMMA | COLON);
    if missing {
        p.error(COMMA);
    }
    missing
}

pub fn close_parenthesis(p: &mut Cursor, follow: Set) {
    expect(p, RIGHT_PAREN, follow);
}

/// Takes the `;` after a declaration.
pub fn end_declaration(p: &mut Cursor, follow: Set) {
    if p.expect(SEMICOLON) {
        return;
    }
    while !p.sees(follow | SEMICOLON) && !sees_declaration(p) && !p.is_spent() {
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
    }
    !section_ends
}

/// Deals with what is not a section in its place. Returns whether another section may follow.
pub fn find_section(p: &mut Cursor) -> bool {
    p.error(SECTIONS);
    while !p.sees(SECTIONS) && !p.is_spent() && !sees_statement_part(p) {
        if !sees_declaration(p) {
            if !p.respell(SECTIONS) {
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

/// Reads a name that begins no assignment as the statement keyword that it resembles.
pub fn respell_statement(p: &mut Cursor) {
    if p.sees(IDENT)
        && !p.sees_next(BECOMES | CARET)
        && let Some(keyword) = p.resembles(STATEMENT_KEYWORDS | END)
    {
        p.at(STATEMENT_KEYWORDS | END);
        p.next_is(CARET);
        p.error_at_next(BECOMES);
        p.read_as(keyword);
    }
}

/// Deals with what is neither `;` nor `end` after a statement. Returns whether another follows.
pub fn find_statement(p: &mut Cursor, follow: Set) -> bool {
    if sees_end_of_program(p) {
        return false;
    }
    p.error(SEMICOLON);
    p.respell(END);
    while !p.sees(follow) && !sees_assignment(p) && !sees_end_of_program(p) {
        if p.eat(OF) {
            p.nested(Nesting::Statement, |p| parser::case_arms(p, follow));
        } else {
            p.skip();
        }
    }
    p.eat(SEMICOLON) || p.sees(FIRST_STATEMENT)
}

/// Deals with what is neither an arm nor `end` in a case statement. Returns whether an arm follows.
pub fn find_arm(p: &mut Cursor, separated: bool, follow: Set) -> bool {
    if separated && p.at(FIRST_CONSTANT) {
        return true;
    }
    p.error(if separated { END } else { SEMICOLON });
    p.respell(END);
    while !p.sees(follow) && !sees_arm(p) && !sees_end_of_program(p) {
        p.skip();
    }
    p.eat(SEMICOLON);
    sees_arm(p)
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
        p.block_error(|p| p.error(PERIOD));
        parser::statements(p, Set::EMPTY);
        if !p.eat(END) {
            p.skip();
        }
    }
    if p.expect(PERIOD) {
        p.expect_end();
    }
}

fn sees_declaration(p: &Cursor) -> bool {
    p.sees(IDENT) && p.sees_next(EQUAL | COMMA | COLON)
}

fn sees_assignment(p: &Cursor) -> bool {
    p.sees(IDENT) && (p.sees_next(BECOMES | CARET) || p.starts_line())
}

fn sees_arm(p: &Cursor) -> bool {
    p.sees(FIRST_CONSTANT) && p.lies_ahead(COLON, STATEMENT_KEYWORDS | SEMICOLON | BECOMES | END)
}

/// Whether statements begin here, as against a declaration with `:=` for its `=`.
fn sees_statement_part(p: &Cursor) -> bool {
    (p.sees(IF | WHILE | CASE) || p.sees(IDENT) && p.sees_next(BECOMES | CARET))
        && p.lies_ahead(IF | WHILE | CASE | END, SECTIONS)
}

fn sees_end_of_program(p: &Cursor) -> bool {
    p.is_spent() || p.sees(PERIOD) && p.sees_next(END_OF_INPUT)
}

/// The course's number for what was wanted. It has none for those from 300 up.
fn code(wanted: Set) -> Option<u16> {
    let numbers = [
        (FIRST_TYPE, 10),
        (SECTIONS, 18),
        (DO.into(), 21),
        (FIRST_STATEMENT, 22),
        (FIRST_FACTOR, 23),
        (OF.into(), 26),
        (END.into(), 30),
        (THEN.into(), 40),
        (PROGRAM.into(), 70),
        (EQUAL.into(), 102),
        (SEMICOLON.into(), 104),
        (COLON.into(), 105),
        (COMMA | COLON, 105),
        (PERIOD.into(), 106),
        (RIGHT_PAREN.into(), 109),
        (BECOMES.into(), 123),
        (IDENT.into(), 200),
        (COMMA.into(), 300),
        (FIRST_CONSTANT, 301),
        (INTEGER | REAL | IDENT, 301),
        (END_OF_INPUT.into(), 302),
    ];
    numbers.into_iter().find(|&(set, _)| set == wanted).map(|(_, number)| number)
}
