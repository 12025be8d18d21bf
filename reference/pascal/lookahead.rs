//! What the next few tokens look like. Recovery uses these to tell where it can go on from.

use super::parser::{FIRST_CONSTANT, FIRST_FACTOR, SECTIONS, STATEMENT_KEYWORDS};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::recovery::at_end;
use crate::set::{END_OF_INPUT, Kind};

/// Whether this is a token to resume from that the tokens after it belie.
pub fn is_stray(p: &Cursor) -> bool {
    let next = p.peek(1);
    let name_begins = |after| next.is(IDENT) && p.peek(2).is(after);
    let statement_follows = next.is(STATEMENT_KEYWORDS | END) || name_begins(BECOMES | CARET);
    let declaration_follows = name_begins(EQUAL | COMMA | COLON);
    let heads =
        |last| next.is(FIRST_FACTOR | MINUS) && p.find_ahead(last, SEMICOLON | BECOMES).is_some();
    match p.peek(0).kind {
        CONST | TYPE | VAR => !declaration_follows,
        BEGIN | ELSE => !statement_follows,
        IF => !heads(THEN),
        WHILE => !heads(DO),
        CASE => !heads(OF),
        END => !next.is(SEMICOLON | END | ELSE | PERIOD),
        SEMICOLON => {
            let label_follows = next.is(FIRST_CONSTANT) && p.peek(2).is(COMMA | COLON);
            let fits =
                statement_follows || declaration_follows || label_follows || next.is(SECTIONS);
            !(fits || next.starts_line)
        }
        _ => false,
    }
}

/// The keyword that must stand somewhere before this for it to be in its place, if it has the shape
/// of a declaration or of the first statement. `open` is the section that it stands in.
pub fn section_by_shape(p: &Cursor, open: Option<Kind>) -> Option<Kind> {
    // `a := 1;` among declarations is one with `:=` for its `=`.
    let at_statement = (p.at(IF | WHILE | CASE) || p.at(IDENT) && p.peek(1).is(BECOMES | CARET))
        && p.find_ahead(THEN | DO | OF | END, SECTIONS | COLON)
            .is_some();
    if p.at(IDENT) && p.peek(1).is(EQUAL) {
        let is_type = p.peek(2).is(CARET) && p.peek(4).is(SEMICOLON);
        Some(if is_type || open == Some(TYPE) {
            TYPE
        } else {
            CONST
        })
    } else if p.at(IDENT) && p.peek(1).is(COMMA | COLON) {
        Some(VAR)
    } else {
        at_statement.then_some(BEGIN)
    }
}

/// The keyword that this would need before it to be the heading of a statement.
pub fn lost_keyword(p: &Cursor) -> Option<Kind> {
    let stop = SEMICOLON | BECOMES | END | STATEMENT_KEYWORDS;
    let headings = [(IF, THEN), (WHILE, DO), (CASE, OF)];
    let heading = headings
        .into_iter()
        .find(|&(_, last)| p.find_ahead(last, stop).is_some());
    heading.map(|(keyword, _)| keyword)
}

/// Whether an assignment begins here, though perhaps with a fault of its own.
pub fn at_assignment(p: &Cursor) -> bool {
    let next = p.peek(1);
    let stands_as_one = || p.peek(0).starts_line && !next.starts_line && lost_keyword(p).is_none();
    p.at(IDENT) && (next.is(BECOMES) || next.is(CARET) && p.peek(2).is(BECOMES) || stands_as_one())
}

/// Whether this is a name or a constant in a list that ends in `:`.
pub fn at_list_item(p: &Cursor) -> bool {
    let length = if p.at(PLUS | MINUS) { 2 } else { 1 };
    p.at(FIRST_CONSTANT) && p.peek(length).is(COMMA | COLON)
}

/// Whether an arm of a case statement begins here, though perhaps with a fault of its own.
pub fn at_label(p: &Cursor) -> bool {
    let lacks_colon = p.peek(1).is(FIRST_CONSTANT) && p.peek(2).is(BECOMES | CARET | COMMA | COLON);
    let stands_as_one = p.peek(0).starts_line && (!p.at(IDENT) || lacks_colon);
    at_list_item(p) || p.at(FIRST_CONSTANT) && stands_as_one
}

pub fn at_end_of_program(p: &Cursor) -> bool {
    at_end(p) || p.at(PERIOD) && p.peek(1).is(END_OF_INPUT)
}
