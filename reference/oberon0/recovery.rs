//! Recovery by synchronisation points.
//!
//! A weak symbol, such as `,` or `)`, is easily left out: it is reported and assumed. A strong
//! one, such as `IF` or `VAR`, is rarely misused: the parser skips to one when it has lost its way.

use super::parser::*;
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::language::Recovery;
use crate::set::{Kind, Set};

pub const RECOVERY: Recovery = Recovery {
    boundaries: Set::of(&[SEMICOLON]),
    block_words: Set::of(&[IF, WHILE, REPEAT, RECORD, PROCEDURE, END]),
    code: |_| None,
};

const STRONG: Set = DECLARATION_KEYWORDS
    .union(STATEMENT_KEYWORDS)
    .with(&[BEGIN, END, ELSIF, ELSE, UNTIL, SEMICOLON]);

/// Takes a weak symbol, or reports it and goes on as if it had been there.
pub fn weak(p: &mut Cursor, kind: Kind) {
    if p.expect(kind) {
        return;
    }
    if !p.respell(kind) && p.lies_ahead(kind, STRONG | BECOMES) {
        p.skip_to(kind);
    }
    p.eat(kind);
}

pub fn name(p: &mut Cursor) {
    p.leaf(IDENT);
}

/// Whether a rule that begins with one of `first` can be parsed, here or after skipping.
pub fn sync(p: &mut Cursor, first: Set) -> bool {
    if !p.at(first) {
        p.error(first);
        p.skip_to(first | STRONG | THEN | DO | OF | RIGHT_PAREN | RIGHT_BRACKET | COMMA);
    }
    p.sees(first)
}

pub fn comma_is_missing(p: &mut Cursor) -> bool {
    let missing = !p.at(COLON) && p.sees(IDENT) && p.sees_next(COMMA | COLON);
    if missing {
        p.error(COMMA);
    }
    missing
}

pub fn end_declaration(p: &mut Cursor) {
    weak(p, SEMICOLON);
}

pub fn at_declaration(p: &mut Cursor, _after_name: Set) -> bool {
    p.at(IDENT)
}

pub fn find_declaration(p: &mut Cursor) -> bool {
    p.error(BEGIN);
    p.skip_to(DECLARATION_KEYWORDS | BEGIN | END);
    p.sees(DECLARATION_KEYWORDS)
}

pub fn find_statement(p: &mut Cursor, closers: Set) -> bool {
    p.error(SEMICOLON);
    p.skip_to(closers | STATEMENT_KEYWORDS | SEMICOLON | END);
    p.eat(SEMICOLON) || p.sees(FIRST_STATEMENT)
}

pub fn end_block(p: &mut Cursor) {
    p.expect(END);
}

pub fn end_body(p: &mut Cursor) {
    p.expect(END);
    p.expect(IDENT);
}
