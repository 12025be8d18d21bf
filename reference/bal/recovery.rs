//! Recovery in panic mode: record the error, then skip to a closing bracket or the line's end.
//!
//! That confines a fault to its line, unless the line opened or closed a block. Then the `END`s no
//! longer pair up, and the parser keeps quiet about that until the next subroutine.

use super::parser::{FIRST_EXPRESSION, FIRST_STATEMENT};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::language::Recovery;
use crate::recovery::{at_end, block_error, correct_spelling, skip_until};
use crate::set::{END_OF_INPUT, Kind, Set};

pub const RECOVERY: Recovery = Recovery {
    boundaries: Set::of(&[NEWLINE]),
    block_words: BLOCKS.with(&[END]),
    is_stray: |p| p.at(LINE_KEYWORDS) && !at_line(p),
    seek: panic,
    code: |_, _| None,
};

/// The keywords that open a block, and name it again after its `END`.
const BLOCKS: Set = Set::of(&[SUB, IF, WHILE, FOR]);
/// The keywords that a line can begin with.
const LINE_KEYWORDS: Set = FIRST_STATEMENT.with(&[SUB, ELSEIF, ELSE, END]);

/// Where a subroutine may begin. Lines outside any are read as the body of one whose heading is
/// lost.
pub fn sync_subroutine(p: &mut Cursor) {
    if p.check(SUB | END_OF_INPUT) {
        p.blocks_in_doubt = false;
        return;
    }
    if at_line(p) {
        block_error(p, 0, SUB);
    } else {
        p.error(SUB);
        p.blocks_in_doubt = true;
    }
    if !correct_spelling(p, SUB) {
        p.assume(SUB);
    }
}

/// Where a statement may begin, in the block of `opener`. Skips the lines that cannot stand there.
pub fn sync_statement(p: &mut Cursor, opener: Kind) {
    let closers = if opener == IF {
        ELSEIF | ELSE | END
    } else {
        END.into()
    };
    let block = if opener == ELSE { IF } else { opener };
    loop {
        if p.at(END) && p.peek(1).is(BLOCKS) && !p.peek(1).is(block) {
            // This is the `END` of another block. Only one of a subroutine is left for it.
            let (is_of_subroutine, is_echo) = (p.peek(1).is(SUB), p.blocks_in_doubt);
            if block != SUB && !is_of_subroutine && !is_echo {
                return;
            }
            block_error(p, 1, block);
            if block != SUB {
                skip_until(p, |p| is_of_subroutine || p.at(NEWLINE));
                return p.assume(END);
            }
        } else if p.check(FIRST_STATEMENT | closers) {
            return;
        } else if at_end(p) || p.at(SUB) && at_line(p) {
            return block_error(p, 0, END);
        } else if p.at(ELSEIF | ELSE) && at_line(p) {
            block_error(p, 0, closers);
        } else {
            p.error(FIRST_STATEMENT);
            if correct_spelling(p, FIRST_STATEMENT | closers) {
                return;
            }
            p.blocks_in_doubt = true;
        }
        p.skip();
        skip_until(p, |p| {
            p.peek(-1).is(NEWLINE) && !p.at(NEWLINE) || at_line(p)
        });
        if p.peek(0).starts_line {
            p.muted_for = 0;
        }
    }
}

/// Skips to a closing bracket or the end of the line.
fn panic(p: &mut Cursor, wanted: Set) {
    if wanted == NEWLINE {
        // If the line end was left out, what should have begun the next line is not lost.
        return skip_until(p, |p| p.at(NEWLINE) || at_line(p));
    }
    if at_broken_line(p) {
        p.skip();
    }
    skip_until(p, |p| {
        p.at(RIGHT_PAREN | RIGHT_BRACKET | NEWLINE) || p.peek(0).starts_line && at_line(p)
    });
}

/// Whether this is a keyword that begins a line, and the next token bears that out.
fn at_line(p: &Cursor) -> bool {
    match p.peek(0).kind {
        SUB | DIM | LET | INPUT | FOR | CALL => p.peek(1).is(IDENT),
        PRINT | IF | ELSEIF | WHILE => p.peek(1).is(FIRST_EXPRESSION),
        ELSE => p.peek(1).is(NEWLINE),
        END => p.peek(1).is(BLOCKS),
        _ => false,
    }
}

/// Whether this is a line end in the middle of a statement, which the next line finishes.
fn at_broken_line(p: &Cursor) -> bool {
    let misspelled_or_without_let = p.peek(1).is(IDENT) && p.peek(2).is(IDENT | EQUAL);
    p.at(NEWLINE)
        && !p.peek(1).is(LINE_KEYWORDS | NEWLINE | END_OF_INPUT)
        && !misspelled_or_without_let
}
