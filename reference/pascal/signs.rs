//! What the next few tokens look like. Recovery uses these to tell where it can go on from.

use super::parser::{FIRST_CONSTANT, FIRST_FACTOR, SECTIONS, STATEMENT_KEYWORDS};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::set::{END_OF_INPUT, Kind};

/// Whether this is a token to resume from that the tokens after it belie.
pub fn is_stray(p: &Cursor) -> bool {
    let name_begins = |after| p.sees_next(IDENT) && p.sees_third(after);
    let statement_follows = p.sees_next(STATEMENT_KEYWORDS | END) || name_begins(BECOMES | CARET);
    let declaration_follows = name_begins(EQUAL | COMMA | COLON);
    let heads = |last| p.sees_next(FIRST_FACTOR | MINUS) && p.lies_ahead(last, SEMICOLON | BECOMES);
    match p.kind() {
        CONST | TYPE | VAR => !declaration_follows,
        BEGIN | ELSE => !statement_follows,
        IF => !heads(THEN),
        WHILE => !heads(DO),
        CASE => !heads(OF),
        END => !p.sees_next(SEMICOLON | END | ELSE | PERIOD),
        SEMICOLON => {
            let label_follows = p.sees_next(FIRST_CONSTANT) && p.sees_third(COMMA | COLON);
            !(p.ends_line()
                || statement_follows
                || declaration_follows
                || label_follows
                || p.sees_next(SECTIONS))
        }
        _ => false,
    }
}

/// The keyword that this would need before it to be the heading of a statement.
pub fn heading(p: &Cursor) -> Option<Kind> {
    let ends_in = |&(_, last): &(Kind, Kind)| {
        p.lies_ahead(last, SEMICOLON | BECOMES | END | STATEMENT_KEYWORDS)
    };
    [(IF, THEN), (WHILE, DO), (CASE, OF)].into_iter().find(ends_in).map(|(keyword, _)| keyword)
}

pub fn sees_declaration(p: &Cursor) -> bool {
    p.sees(IDENT) && p.sees_next(EQUAL | COMMA | COLON)
}

/// Whether an assignment begins here, though perhaps with a fault of its own.
pub fn sees_assignment(p: &Cursor) -> bool {
    let stands_as_one = || p.starts_line() && !p.ends_line() && heading(p).is_none();
    p.sees(IDENT)
        && (p.sees_next(BECOMES) || p.sees_next(CARET) && p.sees_third(BECOMES) || stands_as_one())
}

/// Whether this is a name or a constant in a list that ends in `:`.
pub fn sees_list_item(p: &Cursor) -> bool {
    p.sees_next(COMMA | COLON) || p.sees(PLUS | MINUS) && p.sees_third(COMMA | COLON)
}

/// Whether an arm of a case statement begins here, though perhaps with a fault of its own.
pub fn sees_label(p: &Cursor) -> bool {
    let stands_as_one = || {
        p.starts_line()
            && (!p.sees(IDENT)
                || p.sees_next(FIRST_CONSTANT) && p.sees_third(BECOMES | CARET | COMMA | COLON))
    };
    p.sees(FIRST_CONSTANT) && (sees_list_item(p) || stands_as_one())
}

/// Whether statements begin here, as against a declaration with `:=` for its `=`.
pub fn sees_statement_part(p: &Cursor) -> bool {
    (p.sees(IF | WHILE | CASE) || p.sees(IDENT) && p.sees_next(BECOMES | CARET))
        && p.lies_ahead(THEN | DO | OF | END, SECTIONS | COLON)
}

pub fn sees_end_of_program(p: &Cursor) -> bool {
    p.is_spent() || p.sees(PERIOD) && p.sees_next(END_OF_INPUT)
}
