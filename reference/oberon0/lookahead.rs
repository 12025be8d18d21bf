//! What the next few tokens look like. Recovery uses these to tell where it can go on from.

use super::parser::{FIRST_EXPRESSION, FIRST_STATEMENT};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::recovery::at_end;
use crate::set::{END_OF_INPUT, Kind, Set};

pub const DECLARATION_KEYWORDS: Set = Set::of(&[CONST, TYPE, VAR, PROCEDURE]);
pub const STATEMENT_KEYWORDS: Set = Set::of(&[IF, WHILE, REPEAT]);
pub const CLOSERS: Set = Set::of(&[END, ELSIF, ELSE, UNTIL]);
pub const STRONG: Set = DECLARATION_KEYWORDS
    .union(STATEMENT_KEYWORDS)
    .union(CLOSERS)
    .with(&[BEGIN, SEMICOLON]);

/// Whether this is a strong symbol that the tokens after it belie.
pub fn is_stray(p: &Cursor) -> bool {
    let next = p.peek(1);
    let name_begins = |after| next.is(IDENT) && p.peek(2).is(after);
    let statement_follows = next.is(STATEMENT_KEYWORDS | END)
        || name_begins(BECOMES | LEFT_BRACKET | PERIOD | LEFT_PAREN);
    let declaration_follows = name_begins(EQUAL | COMMA | COLON);
    let heads =
        |last| next.is(FIRST_EXPRESSION) && p.find_ahead(last, SEMICOLON | BECOMES).is_some();
    match p.peek(0).kind {
        CONST | TYPE | VAR => !declaration_follows,
        PROCEDURE => !name_begins(SEMICOLON | LEFT_PAREN),
        BEGIN | REPEAT | ELSE => !statement_follows,
        IF | ELSIF => !heads(THEN),
        WHILE => !heads(DO),
        UNTIL => !next.is(FIRST_EXPRESSION),
        END => !(next.is(CLOSERS | SEMICOLON) || name_begins(SEMICOLON | PERIOD)),
        SEMICOLON => {
            let fits =
                statement_follows || declaration_follows || next.is(DECLARATION_KEYWORDS | BEGIN);
            !(fits || next.starts_line)
        }
        _ => false,
    }
}

/// The keyword that must stand somewhere before this for it to be in its place, if it has the shape
/// of a declaration, a heading or the first statement. `open` is the section that it stands in.
pub fn section_by_shape(p: &Cursor, open: Option<Kind>) -> Option<Kind> {
    if p.at(IDENT) && p.peek(1).is(EQUAL) {
        let is_type = p.peek(2).is(ARRAY | RECORD) && !p.peek(3).is(SEMICOLON);
        Some(if is_type || open == Some(TYPE) {
            TYPE
        } else {
            CONST
        })
    } else if at_names(p) {
        Some(VAR)
    } else if at_heading(p) {
        Some(PROCEDURE)
    } else {
        at_statement_part(p).then_some(BEGIN)
    }
}

pub fn at_names(p: &Cursor) -> bool {
    p.at(IDENT) && p.peek(1).is(COMMA | COLON)
}

/// Whether these are the fields of a record whose keyword is misspelled or left out.
pub fn at_fields(p: &Cursor) -> bool {
    (p.at(COMMA | COLON) || p.misspelled(-1, RECORD).is_some())
        && p.find_ahead(END, DECLARATION_KEYWORDS | BEGIN | RECORD | EQUAL | BECOMES)
            .is_some()
}

/// Whether a list of parameters is still to be closed.
pub fn within_parameters(p: &Cursor) -> bool {
    p.find_ahead(RIGHT_PAREN, BEGIN | PROCEDURE | BECOMES | LEFT_PAREN)
        .is_some()
}

pub fn at_statement(p: &Cursor) -> bool {
    let stands_as_one = || {
        p.peek(0).starts_line
            && !p.peek(1).starts_line
            && p.find_ahead(THEN | DO, STRONG | BECOMES).is_none()
    };
    p.at(STATEMENT_KEYWORDS) || p.at(IDENT) && (p.peek(1).is(BECOMES) || stands_as_one())
}

/// Whether this `END` is followed by more of the statements that it would close.
pub fn at_early_end(p: &Cursor) -> bool {
    let next = p.peek(1);
    let goes_on = next.is(CLOSERS | STATEMENT_KEYWORDS) && next.starts_line
        || next.is(SEMICOLON) && p.peek(2).is(FIRST_STATEMENT | CLOSERS);
    p.at(END) && goes_on
}

/// Whether a procedure or the module ends here, though its `END` went to an inner block.
pub fn at_end_of_body(p: &Cursor) -> bool {
    let ends_procedure = p.peek(1).is(SEMICOLON) && p.peek(2).is(PROCEDURE | BEGIN);
    let ends_module = p.peek(1).is(PERIOD) && p.peek(2).is(END_OF_INPUT);
    let is_last = p.at(PERIOD) && p.peek(1).is(END_OF_INPUT);
    p.at(IDENT) && (ends_procedure || ends_module) || p.at(PROCEDURE) || is_last || at_end(p)
}

/// Whether this is a procedure's heading without its keyword.
fn at_heading(p: &Cursor) -> bool {
    let with_parameters = p.peek(1).is(LEFT_PAREN)
        && p.find_ahead(COLON, SEMICOLON | RIGHT_PAREN).is_some()
        && p.find_ahead(RIGHT_PAREN, BEGIN | PROCEDURE).is_some();
    let without = p.peek(1).is(SEMICOLON) && p.peek(2).is(CONST | TYPE | VAR | BEGIN);
    p.at(IDENT) && (with_parameters || without && p.peek(0).starts_line)
}

/// Whether statements begin here, as against a declaration with a fault in it.
fn at_statement_part(p: &Cursor) -> bool {
    let begins = p.at(IDENT)
        && p.peek(1)
            .is(BECOMES | LEFT_BRACKET | PERIOD | LEFT_PAREN | SEMICOLON);
    let declarative = DECLARATION_KEYWORDS | BEGIN | COLON | RECORD | ARRAY;
    (begins || p.at(STATEMENT_KEYWORDS))
        && p.find_ahead(declarative, END | THEN | DO | UNTIL).is_none()
}
