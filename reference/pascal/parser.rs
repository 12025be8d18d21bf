//! The parser for the Pascal subset: one function a rule.
//!
//! Each rule is passed `follow`, the tokens that the rules around it can go on from. It adds its
//! own for the rules that it calls, and after an error it skips no further than one of them.

use super::recovery::{self, expect, name};
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::Set;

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
    expect(p, PROGRAM, SECTIONS | SEMICOLON);
    name(p, SECTIONS | SEMICOLON);
    expect(p, SEMICOLON, SECTIONS);
    // A valid program goes round once.
    loop {
        if p.at(CONST) {
            const_section(p, SECTIONS);
        }
        if p.at(TYPE) {
            type_section(p, SECTIONS);
        }
        if p.at(VAR) {
            var_section(p, SECTIONS);
        }
        if p.at(BEGIN) || !recovery::find_section(p) {
            break;
        }
    }
    compound_statement(p, Set::EMPTY);
    recovery::finish_program(p);
    p.node("program");
}

/// `ConstSection = "const" ConstDeclaration { ConstDeclaration } .`
fn const_section(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("ConstSection");
    p.expect(CONST);
    const_declaration(p, follow);
    while recovery::at_declaration(p, EQUAL) {
        const_declaration(p, follow);
    }
    p.node("const");
}

/// `ConstDeclaration = ident "=" Expression ";" .`
pub fn const_declaration(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("ConstDeclaration");
    name(p, follow | EQUAL | SEMICOLON);
    expect(p, EQUAL, follow | SEMICOLON);
    expression(p, follow | SEMICOLON);
    recovery::end_declaration(p, follow);
    p.node("=");
}

/// `TypeSection = "type" TypeDeclaration { TypeDeclaration } .`
fn type_section(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("TypeSection");
    p.expect(TYPE);
    type_declaration(p, follow);
    while recovery::at_declaration(p, EQUAL) {
        type_declaration(p, follow);
    }
    p.node("type");
}

/// `TypeDeclaration = ident "=" Type ";" .`
pub fn type_declaration(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("TypeDeclaration");
    name(p, follow | EQUAL | SEMICOLON);
    expect(p, EQUAL, follow | SEMICOLON);
    type_(p, follow | SEMICOLON);
    recovery::end_declaration(p, follow);
    p.node("=");
}

/// `VarSection = "var" VarDeclaration { VarDeclaration } .`
fn var_section(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("VarSection");
    p.expect(VAR);
    var_declaration(p, follow);
    while recovery::at_declaration(p, COMMA | COLON) {
        var_declaration(p, follow);
    }
    p.node("var");
}

/// `VarDeclaration = ident { "," ident } ":" Type ";" .`
pub fn var_declaration(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("VarDeclaration");
    name(p, follow | COMMA | COLON | SEMICOLON);
    while p.eat(COMMA) || recovery::comma_is_missing(p, IDENT) {
        name(p, follow | COMMA | COLON | SEMICOLON);
    }
    expect(p, COLON, follow | SEMICOLON);
    type_(p, follow | SEMICOLON);
    recovery::end_declaration(p, follow);
    p.node(":");
}

/// `Type = [ "^" ] ident .`
fn type_(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Type");
    if recovery::find(p, FIRST_TYPE, follow) {
        let is_pointer = p.eat(CARET);
        name(p, follow);
        if is_pointer {
            p.node("^");
        }
    }
}

/// `CompoundStatement = "begin" Statement { ";" Statement } "end" .`
fn compound_statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("CompoundStatement");
    p.expect(BEGIN);
    statements(p, follow);
    recovery::end_block(p);
    p.node("begin");
}

/// The `Statement { ";" Statement }` of a compound statement.
pub fn statements(p: &mut Cursor, follow: Set) {
    let follow = follow | SEMICOLON | END | STATEMENT_KEYWORDS;
    statement(p, follow);
    while p.eat(SEMICOLON) || !p.at(END) && recovery::find_statement(p, follow) {
        statement(p, follow);
    }
}

/// `Statement = [ Assignment | CompoundStatement | IfStatement | WhileStatement | CaseStatement ] .`
pub fn statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Statement");
    recovery::begin_statement(p);
    match p.choose(FIRST_STATEMENT) {
        IDENT => assignment(p, follow),
        BEGIN => p.nested(Nesting::Block, |p| compound_statement(p, follow)),
        IF => p.nested(Nesting::Statement, |p| if_statement(p, follow)),
        WHILE => p.nested(Nesting::Statement, |p| while_statement(p, follow)),
        CASE => p.nested(Nesting::Statement, |p| case_statement(p, follow)),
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
    // These three show that this is the heading of a statement that has lost its keyword.
    let follow = follow | THEN | DO | OF;
    variable(p);
    expect(p, BECOMES, follow);
    expression(p, follow);
    p.node(":=");
}

/// `IfStatement = "if" Expression "then" Statement [ "else" Statement ] .`
fn if_statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("IfStatement");
    p.expect(IF);
    expression(p, follow | THEN);
    expect(p, THEN, follow);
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
    expect(p, DO, follow);
    branch(p, follow);
    p.node("while");
}

/// `CaseStatement = "case" Expression "of" CaseArm { ";" CaseArm } [ ";" ] "end" .`
fn case_statement(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("CaseStatement");
    p.expect(CASE);
    expression(p, follow | OF);
    expect(p, OF, follow);
    case_arm(p, follow);
    loop {
        let separated = p.eat(SEMICOLON);
        if p.at(END) || !recovery::find_arm(p, separated, follow) {
            break;
        }
        case_arm(p, follow);
    }
    recovery::end_block(p);
    p.node("case");
}

/// `CaseArm = Constant { "," Constant } ":" Statement .`
fn case_arm(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("CaseArm");
    constant(p, follow | COMMA | COLON);
    while p.eat(COMMA) || recovery::comma_is_missing(p, FIRST_CONSTANT) {
        constant(p, follow | COMMA | COLON);
    }
    expect(p, COLON, follow);
    branch(p, follow);
    p.node(":");
}

/// `Constant = [ "+" | "-" ] ( integer | real | ident ) | string .`
fn constant(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Constant");
    if !recovery::find(p, FIRST_CONSTANT, follow) {
        return;
    }
    match p.operator(PLUS | MINUS) {
        None => p.bump_leaf(),
        Some(sign) => {
            p.leaf(INTEGER | REAL | IDENT);
            p.node(sign);
        }
    }
}

/// `Expression = SimpleExpression [ Relation SimpleExpression ] .`
fn expression(p: &mut Cursor, follow: Set) {
    let p = &mut p.rule("Expression");
    simple_expression(p, follow | RELATIONS);
    if p.at(RELATIONS) {
        let relation = relation(p);
        simple_expression(p, follow);
        p.node(relation);
    }
}

/// `Relation = "=" | "<>" | "<" | "<=" | ">" | ">=" .`
fn relation(p: &mut Cursor) -> &'static str {
    p.rule("Relation").expect_operator(RELATIONS)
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
    while recovery::find(p, FIRST_FACTOR, follow) && p.eat(NOT) {
        negations += 1;
    }
    match p.choose(FIRST_FACTOR) {
        IDENT => variable(p),
        INTEGER | REAL | STRING | NIL => p.bump_leaf(),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.bump();
            expression(p, follow | RIGHT_PAREN);
            expect(p, RIGHT_PAREN, follow);
        }),
        _ => {}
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
