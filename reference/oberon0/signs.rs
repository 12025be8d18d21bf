//! What the next few tokens look like. Recovery uses these to tell where it can go on from.

use super::parser::*;
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::set::{END_OF_INPUT, Set};

pub const CLOSERS: Set = Set::of(&[END, ELSIF, ELSE, UNTIL]);
pub const STRONG: Set =
    DECLARATION_KEYWORDS.union(STATEMENT_KEYWORDS).union(CLOSERS).with(&[BEGIN, SEMICOLON]);

/// Whether this is a strong symbol that the tokens after it belie.
pub fn is_stray(p: &Cursor) -> bool {
    let name_begins = |after| p.sees_next(IDENT) && p.sees_third(after);
    let statement_follows = p.sees_next(STATEMENT_KEYWORDS | END)
        || name_begins(BECOMES | LEFT_BRACKET | PERIOD | LEFT_PAREN);
    let declaration_follows = name_begins(EQUAL | COMMA | COLON);
    let heads =
        |keyword| p.sees_next(FIRST_EXPRESSION) && p.lies_ahead(keyword, SEMICOLON | BECOMES);
    match p.kind() {
        CONST | TYPE | VAR => !declaration_follows,
        PROCEDURE => !name_begins(SEMICOLON | LEFT_PAREN),
        BEGIN | REPEAT | ELSE => !statement_follows,
        IF | ELSIF => !heads(THEN),
        WHILE => !heads(DO),
        UNTIL => !p.sees_next(FIRST_EXPRESSION),
        END => !(p.sees_next(CLOSERS | SEMICOLON) || name_begins(SEMICOLON | PERIOD)),
        SEMICOLON => {
            !(p.ends_line()
                || statement_follows
                || declaration_follows
                || p.sees_next(DECLARATION_KEYWORDS | BEGIN))
        }
        _ => false,
    }
}

pub fn sees_strong(p: &Cursor) -> bool {
    p.sees(STRONG) || p.is_spent()
}

/// Whether this is a strong symbol that can stand among declarations.
pub fn sees_anchor(p: &Cursor) -> bool {
    let ends_body = p.sees(END) && p.sees_next(IDENT) && p.sees_third(SEMICOLON | PERIOD);
    ends_body || p.sees(DECLARATION_KEYWORDS | BEGIN) || p.is_spent()
}

pub fn sees_names(p: &Cursor) -> bool {
    p.sees(IDENT) && p.sees_next(COMMA | COLON)
}

pub fn sees_declaration(p: &Cursor) -> bool {
    p.sees(IDENT) && p.sees_next(EQUAL | COMMA | COLON)
}

pub fn sees_structured_type(p: &Cursor) -> bool {
    p.sees(RECORD) && p.sees_third(COMMA | COLON) || p.sees(ARRAY) && p.lies_ahead(OF, STRONG)
}

/// Whether these are the fields of a record whose keyword is misspelled or left out.
pub fn sees_fields(p: &Cursor) -> bool {
    (p.sees(COMMA | COLON) || p.follows_misspelled(RECORD))
        && p.lies_ahead(END, DECLARATION_KEYWORDS | BEGIN | RECORD | EQUAL | BECOMES)
}

/// Whether this is a procedure's heading without its keyword.
pub fn sees_heading(p: &Cursor) -> bool {
    let with_parameters = p.sees_next(LEFT_PAREN)
        && p.lies_ahead(COLON, SEMICOLON | RIGHT_PAREN)
        && p.lies_ahead(RIGHT_PAREN, BEGIN | PROCEDURE);
    let without = p.sees_next(SEMICOLON) && p.sees_third(CONST | TYPE | VAR | BEGIN);
    p.sees(IDENT) && (with_parameters || without && p.follows(SEMICOLON))
}

pub fn sees_statement(p: &Cursor) -> bool {
    let begins = p.sees_next(BECOMES)
        || p.starts_line() && !p.ends_line() && !p.lies_ahead(THEN | DO, STRONG | BECOMES);
    p.sees(IDENT) && begins || p.sees(STATEMENT_KEYWORDS)
}

/// Whether statements begin here, as against a declaration with a fault in it.
pub fn sees_statement_part(p: &Cursor) -> bool {
    let begins =
        p.sees(IDENT) && p.sees_next(BECOMES | LEFT_BRACKET | PERIOD | LEFT_PAREN | SEMICOLON);
    let declarative = DECLARATION_KEYWORDS | BEGIN | COLON | RECORD | ARRAY;
    (begins || p.sees(STATEMENT_KEYWORDS)) && !p.lies_ahead(declarative, END | THEN | DO | UNTIL)
}

/// Whether the `END` before this token was one too many, and not the end of a body.
pub fn sees_more_statements(p: &Cursor) -> bool {
    p.sees(CLOSERS | STATEMENT_KEYWORDS) && !is_stray(p)
        || p.sees(SEMICOLON) && p.sees_next(FIRST_STATEMENT | CLOSERS)
}

/// Whether this name closes a procedure or the module, though its `END` went to an inner block.
pub fn sees_closing_name(p: &Cursor) -> bool {
    let ends_procedure = p.sees_next(SEMICOLON) && p.sees_third(PROCEDURE | BEGIN);
    let ends_module = p.sees_next(PERIOD) && p.sees_third(END_OF_INPUT);
    p.sees(IDENT) && (ends_procedure || ends_module)
}

pub fn sees_end_of_module(p: &Cursor) -> bool {
    p.is_spent() || p.sees(PERIOD) && p.sees_next(END_OF_INPUT)
}
