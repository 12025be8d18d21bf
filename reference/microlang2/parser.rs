//! The parser for MicroLang2: one function a rule. It stops at the first error.
//!
//! A sequence in the grammar becomes a sequence of calls, a choice a `match` on the current token,
//! and a repetition a loop.

use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::{END_OF_INPUT, Set};

const FIRST_STATEMENT: Set = Set::of(&[IDENT, IF]);
const FIRST_FACTOR: Set = Set::of(&[IDENT, FLOAT, INT, LEFT_PAREN]);
const RELATIONS: Set = Set::of(&[EQUAL, LESS_EQUAL, GREATER_EQUAL, LESS, GREATER, UNEQUAL]);

/// `Program = "program" StatementList "end" .`
pub fn program(p: &mut Cursor) {
    let p = &mut p.rule("Program");
    p.expect(PROGRAM);
    statement_list(p);
    p.expect(END);
    p.expect(END_OF_INPUT);
    p.node("program");
}

/// `StatementList = Statement { Statement } .`
fn statement_list(p: &mut Cursor) {
    let p = &mut p.rule("StatementList");
    statement(p);
    // Asking for `end` as well lets a misspelled one, which reads as a name, be recognised.
    while !p.check(END) && p.check(FIRST_STATEMENT) {
        statement(p);
    }
}

/// `Statement = Assign | IfStatement .`
fn statement(p: &mut Cursor) {
    let p = &mut p.rule("Statement");
    match p.choose(FIRST_STATEMENT) {
        IDENT => assign(p),
        IF => p.nested(Nesting::Statement, if_statement),
        _ => p.error(FIRST_STATEMENT),
    }
}

/// `Assign = ident ":=" Expression .`
fn assign(p: &mut Cursor) {
    let p = &mut p.rule("Assign");
    p.leaf(IDENT);
    p.expect(BECOMES);
    expression(p);
    p.node(":=");
}

/// `IfStatement = "if" BoolExpr "then" Statement "else" Statement "endif" .`
fn if_statement(p: &mut Cursor) {
    let p = &mut p.rule("IfStatement");
    p.expect(IF);
    bool_expr(p);
    p.expect(THEN);
    statement(p);
    p.expect(ELSE);
    statement(p);
    p.expect(ENDIF);
    p.node("if");
}

/// `BoolExpr = Expression RelOp Expression .`
fn bool_expr(p: &mut Cursor) {
    let p = &mut p.rule("BoolExpr");
    expression(p);
    let relation = rel_op(p);
    expression(p);
    p.node(relation);
}

/// `RelOp = "=" | "<=" | ">=" | "<" | ">" | "<>" .`
fn rel_op(p: &mut Cursor) -> &'static str {
    p.rule("RelOp").expect(RELATIONS)
}

/// `Expression = Term { ( "+" | "-" ) Term } .`
fn expression(p: &mut Cursor) {
    let p = &mut p.rule("Expression");
    term(p);
    while let Some(operator) = p.operator(PLUS | MINUS) {
        term(p);
        p.node(operator);
    }
}

/// `Term = Factor { ( "*" | "/" ) Factor } .`
fn term(p: &mut Cursor) {
    let p = &mut p.rule("Term");
    factor(p);
    while let Some(operator) = p.operator(TIMES | SLASH) {
        factor(p);
        p.node(operator);
    }
}

/// `Factor = ident | float | int | "(" Expression ")" .`
fn factor(p: &mut Cursor) {
    let p = &mut p.rule("Factor");
    match p.choose(FIRST_FACTOR) {
        IDENT | FLOAT | INT => p.leaf(IDENT | FLOAT | INT),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.expect(LEFT_PAREN);
            expression(p);
            p.expect(RIGHT_PAREN);
        }),
        _ => p.error(FIRST_FACTOR),
    }
}
