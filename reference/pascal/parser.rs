//! The parser for the Pascal subset: one function a rule.
//!
//! Each rule is passed `follow`, the tokens that the rules around it can go on from. It adds its
//! own for the rules that it calls, and after an error the `recovery::` lines skip no further than
//! one of them. In a valid program those lines do nothing.

use super::recovery;
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::{END_OF_INPUT, Set};

pub const SECTIONS: Set = Set::of(&[CONST, TYPE, VAR, BEGIN]);
pub const STATEMENT_KEYWORDS: Set = Set::of(&[BEGIN, IF, WHILE, CASE]);
pub const FIRST_STATEMENT: Set = STATEMENT_KEYWORDS.with(&[IDENT]);
pub const FIRST_TYPE: Set = Set::of(&[CARET, IDENT]);
pub const FIRST_CONSTANT: Set = Set::of(&[PLUS, MINUS, INTEGER, REAL, IDENT, STRING]);
pub const FIRST_FACTOR: Set = Set::of(&[IDENT, INTEGER, REAL, STRING, NIL, NOT, LEFT_PAREN]);
const RELATIONS: Set = Set::of(&[EQUAL, UNEQUAL, LESS, LESS_EQUAL, GREATER, GREATER_EQUAL]);
const ADD_OPS: Set = Set::of(&[PLUS, MINUS, OR]);
const MUL_OPS: Set = Set::of(&[TIMES, SLASH, DIV, MOD, AND]);

/// ```text
/// Program = "program" ident ";" [ ConstSection ] [ TypeSection ] [ VarSection ]
///           CompoundStatement "." .
/// ```
pub fn program(p: &mut Cursor) {
    let p = &mut p.rule("Program");
    p.expect(PROGRAM);
    p.leaf(IDENT);
    p.expect(SEMICOLON);
    recovery::sync_declaration(p, None);
    if p.check(CONST) {
        const_section(p, SECTIONS);
    }
    if p.check(TYPE) {
        type_section(p, SECTIONS);
    }
    if p.check(VAR) {
        var_section(p, SECTIONS);
    }
    compound_statement(p, Set::EMPTY);
    p.expect(PERIOD);
    p.expect(END_OF_INPUT);
    p.node("program");
}

/// `ConstSection = "const" ConstDeclaration { ConstDeclaration } .`
fn const_section(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("ConstSection");
    p.expect(CONST);
    const_declaration(p, follow);
    recovery::sync_declaration(p, Some(CONST));
    while p.check(IDENT) {
        const_declaration(p, follow);
        recovery::sync_declaration(p, Some(CONST));
    }
    p.node("const");
}

/// `ConstDeclaration = ident "=" Expression ";" .`
fn const_declaration(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("ConstDeclaration");
    p.leaf(IDENT);
    p.expect(EQUAL);
    expression(p, follow | SEMICOLON);
    p.expect(SEMICOLON);
    p.node("=");
}

/// `TypeSection = "type" TypeDeclaration { TypeDeclaration } .`
fn type_section(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("TypeSection");
    p.expect(TYPE);
    type_declaration(p, follow);
    recovery::sync_declaration(p, Some(TYPE));
    while p.check(IDENT) {
        type_declaration(p, follow);
        recovery::sync_declaration(p, Some(TYPE));
    }
    p.node("type");
}

/// `TypeDeclaration = ident "=" Type ";" .`
fn type_declaration(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("TypeDeclaration");
    p.leaf(IDENT);
    p.expect(EQUAL);
    type_(p, follow | SEMICOLON);
    p.expect(SEMICOLON);
    p.node("=");
}

/// `VarSection = "var" VarDeclaration { VarDeclaration } .`
fn var_section(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("VarSection");
    p.expect(VAR);
    var_declaration(p, follow);
    recovery::sync_declaration(p, Some(VAR));
    while p.check(IDENT) {
        var_declaration(p, follow);
        recovery::sync_declaration(p, Some(VAR));
    }
    p.node("var");
}

/// `VarDeclaration = ident { "," ident } ":" Type ";" .`
fn var_declaration(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("VarDeclaration");
    p.leaf(IDENT);
    while p.eat(COMMA) {
        p.leaf(IDENT);
    }
    p.expect(COLON);
    type_(p, follow | SEMICOLON);
    p.expect(SEMICOLON);
    p.node(":");
}

/// `Type = [ "^" ] ident .`
fn type_(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Type");
    recovery::sync(p, FIRST_TYPE, follow);
    let is_pointer = p.eat(CARET);
    p.leaf(IDENT);
    if is_pointer {
        p.node("^");
    }
}

/// `CompoundStatement = "begin" Statement { ";" Statement } "end" .`
fn compound_statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("CompoundStatement");
    p.expect(BEGIN);
    let within = follow | SEMICOLON | END | STATEMENT_KEYWORDS;
    statement(p, within);
    recovery::sync_end_of_statement(p, follow);
    while p.eat(SEMICOLON) {
        statement(p, within);
        recovery::sync_end_of_statement(p, follow);
    }
    p.expect(END);
    p.node("begin");
}

/// `Statement = [ Assignment | CompoundStatement | IfStatement | WhileStatement | CaseStatement ]
/// .`
fn statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Statement");
    recovery::sync_statement(p);
    match p.choose(FIRST_STATEMENT) {
        IDENT => assignment(p, follow),
        BEGIN => p.nested(Nesting::Block, |p| compound_statement(p, follow)),
        IF => p.nested(Nesting::Statement, |p| if_statement(p, follow)),
        WHILE => p.nested(Nesting::Statement, |p| while_statement(p, follow)),
        CASE => p.nested(Nesting::Statement, |p| case_statement(p, follow)),
        // The statement is empty.
        _ => {}
    }
}

/// A `Statement` that has a place of its own in the tree, even when it is empty.
fn branch(p: &mut Cursor, follow: Set) {
    let start = p.mark();
    statement(p, follow);
    if p.mark() == start {
        p.node_from(start, "empty");
    }
}

/// `Assignment = Variable ":=" Expression .`
fn assignment(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Assignment");
    variable(p);
    p.expect(BECOMES);
    expression(p, follow);
    p.node(":=");
}

/// `IfStatement = "if" Expression "then" Statement [ "else" Statement ] .`
fn if_statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("IfStatement");
    p.expect(IF);
    expression(p, follow | THEN);
    p.expect(THEN);
    branch(p, follow | ELSE);
    // The innermost `if` gets here first, so an `else` belongs to the nearest one.
    if p.eat(ELSE) {
        branch(p, follow);
    }
    p.node("if");
}

/// `WhileStatement = "while" Expression "do" Statement .`
fn while_statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("WhileStatement");
    p.expect(WHILE);
    expression(p, follow | DO);
    p.expect(DO);
    branch(p, follow);
    p.node("while");
}

/// `CaseStatement = "case" Expression "of" CaseArm { ";" CaseArm } [ ";" ] "end" .`
fn case_statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("CaseStatement");
    p.expect(CASE);
    expression(p, follow | OF);
    p.expect(OF);
    case_arm(p, follow);
    recovery::sync_end_of_arm(p);
    // A `;` that no arm follows is the optional one.
    while p.eat(SEMICOLON) && p.check(FIRST_CONSTANT) {
        case_arm(p, follow);
        recovery::sync_end_of_arm(p);
    }
    p.expect(END);
    p.node("case");
}

/// `CaseArm = Constant { "," Constant } ":" Statement .`
fn case_arm(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("CaseArm");
    constant(p, follow | COMMA | COLON);
    while p.eat(COMMA) {
        constant(p, follow | COMMA | COLON);
    }
    p.expect(COLON);
    branch(p, follow);
    p.node(":");
}

/// `Constant = [ "+" | "-" ] ( integer | real | ident ) | string .`
fn constant(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Constant");
    recovery::sync(p, FIRST_CONSTANT, follow);
    if p.check(STRING) {
        p.leaf(STRING);
    } else {
        let sign = p.operator(PLUS | MINUS);
        p.leaf(INTEGER | REAL | IDENT);
        if let Some(sign) = sign {
            p.node(sign);
        }
    }
}

/// `Expression = SimpleExpression [ Relation SimpleExpression ] .`
fn expression(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Expression");
    simple_expression(p, follow | RELATIONS);
    if p.check(RELATIONS) {
        let relation = relation(p);
        simple_expression(p, follow);
        p.node(relation);
    }
}

/// `Relation = "=" | "<>" | "<" | "<=" | ">" | ">=" .`
fn relation(p: &mut Cursor) -> &'static str {
    p.rule("Relation").expect(RELATIONS)
}

/// `SimpleExpression = [ "+" | "-" ] Term { ( "+" | "-" | "or" ) Term } .`
fn simple_expression(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("SimpleExpression");
    let sign = p.operator(PLUS | MINUS);
    term(p, follow | ADD_OPS);
    if let Some(sign) = sign {
        p.node(sign);
    }
    while let Some(operator) = p.operator(ADD_OPS) {
        term(p, follow | ADD_OPS);
        p.node(operator);
    }
}

/// `Term = Factor { ( "*" | "/" | "div" | "mod" | "and" ) Factor } .`
fn term(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Term");
    factor(p, follow | MUL_OPS);
    while let Some(operator) = p.operator(MUL_OPS) {
        factor(p, follow | MUL_OPS);
        p.node(operator);
    }
}

/// `Factor = Variable | integer | real | string | "nil" | "not" Factor | "(" Expression ")" .`
fn factor(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Factor");
    // `"not" Factor` is a loop here, so that a long run of them needs no stack.
    let mut negations = 0;
    while p.eat(NOT) {
        negations += 1;
    }
    recovery::sync(p, FIRST_FACTOR, follow);
    match p.choose(FIRST_FACTOR) {
        IDENT => variable(p),
        INTEGER | REAL | STRING | NIL => p.leaf(INTEGER | REAL | STRING | NIL),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.expect(LEFT_PAREN);
            expression(p, follow | RIGHT_PAREN);
            p.expect(RIGHT_PAREN);
        }),
        _ => p.error(FIRST_FACTOR),
    }
    for _ in 0..negations {
        p.node("not");
    }
}

/// `Variable = ident [ "^" ] .`
fn variable(p: &mut Cursor) {
    let p = &mut p.rule("Variable");
    p.leaf(IDENT);
    if p.eat(CARET) {
        p.node("^");
    }
}
