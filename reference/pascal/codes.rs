//! The numbers that the course gives to errors.

use super::lookahead::at_list_item;
use super::parser::{FIRST_CONSTANT, FIRST_FACTOR, FIRST_STATEMENT, FIRST_TYPE};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::set::{END_OF_INPUT, Set};

/// The number for what the parser wanted. Those from 300 up are ours: the course has none for them.
pub fn code(p: &Cursor, wanted: Set) -> Option<u16> {
    // In `a b: t` the parser wants `:`, though what is missing is a comma.
    let wanted = if wanted == COLON && at_list_item(p) {
        COMMA.into()
    } else {
        wanted
    };
    let numbers = [
        (FIRST_TYPE, 10),
        (BEGIN.into(), 18),
        (DO.into(), 21),
        (FIRST_STATEMENT, 22),
        (FIRST_FACTOR, 23),
        (FIRST_FACTOR | PLUS | MINUS, 23),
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
        (BECOMES | CARET, 123),
        (IDENT.into(), 200),
        (COMMA.into(), 300),
        (FIRST_CONSTANT, 301),
        (INTEGER | REAL | IDENT, 301),
        (END_OF_INPUT.into(), 302),
    ];
    numbers
        .into_iter()
        .find(|&(set, _)| set == wanted)
        .map(|(_, number)| number)
}
