//! The parser for Simple: one function a rule. It stops at the first error.
//!
//! A name may begin an assignment, a call or a plain operand, so in two places the parser looks at
//! the token after it.

use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::{END_OF_INPUT, Set};

const FIRST_STATEMENT: Set = Set::of(&[IDENT, IF, WHILE, LEFT_BRACE]);
const FIRST_FACTOR: Set = Set::of(&[INT, DOUBLE, IDENT, LEFT_PAREN]);
const ASSIGN_OPS: Set = Set::of(&[
    ASSIGN,
    PLUS_ASSIGN,
    MINUS_ASSIGN,
    TIMES_ASSIGN,
    SLASH_ASSIGN,
]);
const COMP_OPS: Set = Set::of(&[LESS, GREATER, LESS_EQUAL, GREATER_EQUAL, EQUAL, UNEQUAL]);
const ADD_OPS: Set = Set::of(&[PLUS, MINUS, OR]);
const MULT_OPS: Set = Set::of(&[TIMES, SLASH, AND]);

/// `Program = StatementList .`
pub fn program(p: &mut Cursor) {
    let p = &mut p.rule("Program");
    statement_list(p);
    p.expect(END_OF_INPUT);
    p.node("program");
}

/// `StatementList = Statement { ";" Statement } .`
fn statement_list(p: &mut Cursor) {
    let p = &mut p.rule("StatementList");
    statement(p);
    while p.eat(SEMICOLON) {
        statement(p);
    }
}

/// `Statement = Assign | ProcCall | IfStatement | WhileStatement | BlockStatement .`
fn statement(p: &mut Cursor) {
    let p = &mut p.rule("Statement");
    match p.choose(FIRST_STATEMENT) {
        IDENT if p.check_next(LEFT_PAREN) => proc_call(p),
        IDENT => assign(p),
        IF => p.nested(Nesting::Statement, if_statement),
        WHILE => p.nested(Nesting::Statement, while_statement),
        LEFT_BRACE => p.nested(Nesting::Block, block_statement),
        _ => p.error(FIRST_STATEMENT),
    }
}

/// `Assign = ident ( "=" | "+=" | "-=" | "*=" | "/=" ) Expr .`
fn assign(p: &mut Cursor) {
    let p = &mut p.rule("Assign");
    p.leaf(IDENT);
    let operator = p.expect(ASSIGN_OPS);
    expr(p);
    p.node(operator);
}

/// `ProcCall = ident "(" ExprList ")" .`
fn proc_call(p: &mut Cursor) {
    let p = &mut p.rule("ProcCall");
    p.leaf(IDENT);
    p.expect(LEFT_PAREN);
    expr_list(p);
    p.expect(RIGHT_PAREN);
    p.node("call");
}

/// `IfStatement = "if" Expr "then" Statement [ "else" Statement ] .`
fn if_statement(p: &mut Cursor) {
    let p = &mut p.rule("IfStatement");
    p.expect(IF);
    expr(p);
    p.expect(THEN);
    statement(p);
    // The innermost `if` gets here first, so an `else` belongs to the nearest one.
    if p.eat(ELSE) {
        statement(p);
    }
    p.node("if");
}

/// `WhileStatement = "while" Expr "do" Statement .`
fn while_statement(p: &mut Cursor) {
    let p = &mut p.rule("WhileStatement");
    p.expect(WHILE);
    expr(p);
    p.expect(DO);
    statement(p);
    p.node("while");
}

/// `BlockStatement = "{" StatementList "}" .`
fn block_statement(p: &mut Cursor) {
    let p = &mut p.rule("BlockStatement");
    p.expect(LEFT_BRACE);
    statement_list(p);
    p.expect(RIGHT_BRACE);
    p.node("block");
}

/// `Expr = Comp { CompOp Comp } .`
fn expr(p: &mut Cursor) {
    let p = &mut p.rule("Expr");
    comp(p);
    while p.check(COMP_OPS) {
        let operator = comp_op(p);
        comp(p);
        p.node(operator);
    }
}

/// `CompOp = "<" | ">" | "<=" | ">=" | "==" | "!=" .`
fn comp_op(p: &mut Cursor) -> &'static str {
    p.rule("CompOp").expect(COMP_OPS)
}

/// `Comp = Term { AddOp Term } .`
fn comp(p: &mut Cursor) {
    let p = &mut p.rule("Comp");
    term(p);
    while p.check(ADD_OPS) {
        let operator = add_op(p);
        term(p);
        p.node(operator);
    }
}

/// `AddOp = "+" | "-" | "||" .`
fn add_op(p: &mut Cursor) -> &'static str {
    p.rule("AddOp").expect(ADD_OPS)
}

/// `Term = Factor { MultOp Factor } .`
fn term(p: &mut Cursor) {
    let p = &mut p.rule("Term");
    factor(p);
    while p.check(MULT_OPS) {
        let operator = mult_op(p);
        factor(p);
        p.node(operator);
    }
}

/// `MultOp = "*" | "/" | "&&" .`
fn mult_op(p: &mut Cursor) -> &'static str {
    p.rule("MultOp").expect(MULT_OPS)
}

/// `Factor = int | double | ident | FuncCall | "(" Expr ")" .`
fn factor(p: &mut Cursor) {
    let p = &mut p.rule("Factor");
    match p.choose(FIRST_FACTOR) {
        IDENT if p.check_next(LEFT_PAREN) => p.nested(Nesting::Expression, func_call),
        INT | DOUBLE | IDENT => p.leaf(INT | DOUBLE | IDENT),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.expect(LEFT_PAREN);
            expr(p);
            p.expect(RIGHT_PAREN);
        }),
        _ => p.error(FIRST_FACTOR),
    }
}

/// `FuncCall = ident "(" ExprList ")" .`
fn func_call(p: &mut Cursor) {
    let p = &mut p.rule("FuncCall");
    p.leaf(IDENT);
    p.expect(LEFT_PAREN);
    expr_list(p);
    p.expect(RIGHT_PAREN);
    p.node("call");
}

/// `ExprList = Expr { "," Expr } .`
fn expr_list(p: &mut Cursor) {
    let p = &mut p.rule("ExprList");
    expr(p);
    while p.eat(COMMA) {
        expr(p);
    }
}
