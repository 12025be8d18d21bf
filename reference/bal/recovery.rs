//! Recovery in panic mode: record the error, then skip to a closing bracket or the line's end.
//!
//! That confines a fault to its line, unless the line opened or closed a block. Then the `END`s no
//! longer pair up, and the parser keeps quiet about that until the next subroutine.

use super::parser::{self, FIRST_STATEMENT};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::language::Recovery;
use crate::set::{Kind, Set};

pub const RECOVERY: Recovery =
    Recovery { boundaries: Set::of(&[NEWLINE]), block_words: BLOCKS.with(&[END]), code: |_| None };

/// The keywords that open a block, and name it again after its `END`.
const BLOCKS: Set = Set::of(&[SUB, IF, WHILE, FOR]);

pub fn panic(p: &mut Cursor, wanted: impl Into<Set>) {
    p.error(wanted);
    p.skip_to(RIGHT_PAREN | RIGHT_BRACKET | NEWLINE);
}

/// Takes a `kind`, or panics.
pub fn expect(p: &mut Cursor, kind: Kind) {
    if !p.eat(kind) {
        panic(p, kind);
        p.eat(kind);
    }
}

/// Takes a name, or panics.
pub fn name(p: &mut Cursor) {
    if p.at(IDENT) { p.bump_leaf() } else { panic(p, IDENT) }
}

/// Takes a line end, skipping whatever stands before it.
pub fn end_line(p: &mut Cursor) {
    if !p.expect(NEWLINE) {
        p.skip_to(NEWLINE);
        p.eat(NEWLINE);
    }
}

/// Deals with lines that begin with neither a statement nor one of `closers`. Returns whether a
/// statement follows them.
pub fn find_statement(p: &mut Cursor, closers: Set) -> bool {
    while !p.at(FIRST_STATEMENT | closers) {
        if p.is_spent() || sees_subroutine(p) {
            return false;
        }
        if p.sees(ELSEIF | ELSE) {
            p.block_error(|p| p.error(closers));
        } else {
            p.error(FIRST_STATEMENT);
            if p.respell(FIRST_STATEMENT | closers) {
                break;
            }
            p.doubt_blocks();
        }
        parser::new_lines(p);
    }
    p.sees(FIRST_STATEMENT)
}

/// Takes `END` and `keyword`. An `END SUB` is left for the subroutine.
pub fn end_block(p: &mut Cursor, keyword: Kind) {
    if !p.at(END) {
        p.block_error(|p| p.error(END));
    } else if p.sees_next(keyword) || !p.sees_next(BLOCKS) {
        p.bump();
        p.expect(keyword);
    } else {
        p.block_error(|p| p.error_at_next(keyword));
        if !p.sees_next(SUB) {
            p.skip_to(NEWLINE);
        }
    }
}

/// Takes `END SUB`, going on with the statements after any `END` that closes nothing.
pub fn end_subroutine(p: &mut Cursor) {
    while p.sees(END) && p.sees_next(IF | WHILE | FOR) {
        end_block(p, SUB);
        parser::sequence(p, END.into());
    }
    end_block(p, SUB);
    p.trust_blocks();
}

/// Deals with lines outside any subroutine. Returns whether one follows them.
pub fn find_subroutine(p: &mut Cursor) -> bool {
    p.error(SUB);
    while !sees_subroutine(p) && !p.is_spent() {
        p.skip();
    }
    p.sees(SUB)
}

fn sees_subroutine(p: &Cursor) -> bool {
    p.sees(SUB) && p.sees_next(IDENT)
}
