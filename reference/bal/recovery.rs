//! Recovery in panic mode: record the error, then skip to a closing bracket or the line's end.
//!
//! That confines a fault to its line, unless the line opened or closed a block. Then the `END`s no
//! longer pair up, and the parser keeps quiet about that until the next subroutine.

use super::parser::{self, FIRST_STATEMENT};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::language::Recovery;
use crate::set::{END_OF_INPUT, Kind, Set};

pub const RECOVERY: Recovery = Recovery {
    boundaries: Set::of(&[NEWLINE]),
    block_words: BLOCKS.with(&[END]),
    is_stray: |p| p.sees(LINE_KEYWORDS) && !sees_line(p),
    code: |_| None,
};

/// The keywords that open a block, and name it again after its `END`.
const BLOCKS: Set = Set::of(&[SUB, IF, WHILE, FOR]);
/// The keywords that a line can begin with.
const LINE_KEYWORDS: Set = FIRST_STATEMENT.with(&[SUB, ELSEIF, ELSE, END]);

/// Reports an error, and skips to a closing bracket or the end of the line.
pub fn panic(p: &mut Cursor, wanted: impl Into<Set>) {
    p.error(wanted);
    if sees_broken_line(p) {
        p.skip();
    }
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

/// Takes a line end. If it was left out, stops at what should have begun the next line.
pub fn end_line(p: &mut Cursor) {
    if p.expect(NEWLINE) {
        return;
    }
    while !p.eat(NEWLINE) && !sees_line(p) && !p.is_spent() {
        p.skip();
    }
}

/// Deals with lines that begin with neither a statement nor one of `closers`. Returns whether a
/// statement follows them.
pub fn find_statement(p: &mut Cursor, closers: Set) -> bool {
    while !p.at(FIRST_STATEMENT | closers) {
        if p.is_spent() || p.sees(SUB) && sees_line(p) {
            return false;
        }
        if p.sees(ELSEIF | ELSE) && sees_line(p) {
            p.block_error(|p| p.error(closers));
        } else {
            p.error(FIRST_STATEMENT);
            if p.respell(FIRST_STATEMENT | closers) {
                break;
            }
            p.doubt_blocks();
        }
        p.skip();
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
    let is_closed = p.sees(END) && p.sees_next(SUB);
    end_block(p, SUB);
    if is_closed {
        p.trust_blocks();
    }
}

/// Deals with lines outside any subroutine, as the body of one whose heading is lost. Returns
/// whether a subroutine follows them.
pub fn find_subroutine(p: &mut Cursor) -> bool {
    while !p.at(SUB | END_OF_INPUT) {
        if sees_line(p) {
            p.block_error(|p| p.error(SUB));
        } else {
            p.error(SUB);
            p.doubt_blocks();
        }
        if p.respell(SUB) {
            break;
        }
        parser::sequence(p, END.into());
        end_subroutine(p);
        parser::new_lines(p);
    }
    p.sees(SUB)
}

/// Whether this is a keyword that begins a line, and the next token bears that out.
fn sees_line(p: &Cursor) -> bool {
    match p.kind() {
        SUB | DIM | LET | INPUT | FOR | CALL => p.sees_next(IDENT),
        PRINT | IF | ELSEIF | WHILE => p.sees_next(parser::FIRST_EXPRESSION),
        ELSE => p.sees_next(NEWLINE),
        END => p.sees_next(BLOCKS),
        _ => false,
    }
}

/// Whether this is a line end in the middle of a statement, which the next line finishes.
fn sees_broken_line(p: &Cursor) -> bool {
    let misspelled_or_without_let = p.sees_next(IDENT) && p.sees_third(IDENT | EQUAL);
    p.sees(NEWLINE)
        && !p.sees_next(LINE_KEYWORDS | NEWLINE | END_OF_INPUT)
        && !misspelled_or_without_let
}
