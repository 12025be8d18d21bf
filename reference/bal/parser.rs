//! The parser for Bal: one function a rule.
//!
//! After an error it panics: it skips to a closing bracket or the end of the line, and says
//! nothing more until it is back in step.

use super::recovery::{self, expect, name};
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::{END_OF_INPUT, Set};

pub const FIRST_STATEMENT: Set = Set::of(&[DIM, LET, INPUT, PRINT, IF, WHILE, FOR, CALL]);
const FIRST_FACTOR: Set = Set::of(&[TRUE, FALSE, NUMBER, TEXT, LEFT_BRACKET, IDENT, LEFT_PAREN]);
const UNARY_OPS: Set = Set::of(&[PLUS, MINUS, NOT]);
pub const FIRST_EXPRESSION: Set = FIRST_FACTOR.union(UNARY_OPS);

/// `Program = [ NewLines ] { Subroutine NewLines } .`
pub fn program(p: &mut Cursor) {
    let p = &mut p.rule("Program");
    if p.at(NEWLINE) {
        new_lines(p);
    }
    while p.at(SUB) || !p.at(END_OF_INPUT) && recovery::find_subroutine(p) {
        subroutine(p);
        new_lines(p);
    }
    p.node("program");
}

/// `NewLines = newline { newline } .`
pub fn new_lines(p: &mut Cursor) {
    let p = &mut p.rule("NewLines");
    recovery::end_line(p);
    while p.eat(NEWLINE) {}
}

/// `Subroutine = "SUB" ident [ "(" [ IdentList ] ")" ] Sequence "END" "SUB" .`
fn subroutine(p: &mut Cursor) {
    let p = &mut p.rule("Subroutine");
    p.expect(SUB);
    name(p);
    if p.eat(LEFT_PAREN) {
        let parameters = p.mark();
        if p.at(IDENT) {
            ident_list(p);
        }
        expect(p, RIGHT_PAREN);
        p.node_from(parameters, "params");
    }
    sequence(p, END.into());
    recovery::end_subroutine(p);
    p.node("sub");
}

/// `IdentList = ident { "," ident } .`
fn ident_list(p: &mut Cursor) {
    let p = &mut p.rule("IdentList");
    name(p);
    while p.eat(COMMA) {
        name(p);
    }
}

/// `Sequence = NewLines { Statement NewLines } .`
///
/// `closers` are the keywords that may end this one.
pub fn sequence(p: &mut Cursor, closers: Set) {
    let p = &mut p.rule("Sequence");
    new_lines(p);
    while p.at(FIRST_STATEMENT) || !p.at(closers) && recovery::find_statement(p, closers) {
        statement(p);
        new_lines(p);
    }
}

/// `Statement = Dim | Let | Input | Print | If | While | For | Call .`
fn statement(p: &mut Cursor) {
    let p = &mut p.rule("Statement");
    match p.choose(FIRST_STATEMENT) {
        DIM => dim(p),
        LET => let_(p),
        INPUT => input(p),
        PRINT => print(p),
        IF => p.nested(Nesting::Statement, if_),
        WHILE => p.nested(Nesting::Statement, while_),
        FOR => p.nested(Nesting::Statement, for_),
        CALL => call(p),
        _ => recovery::panic(p, FIRST_STATEMENT),
    }
}

/// `Dim = "DIM" ident "[" Expression "]" .`
fn dim(p: &mut Cursor) {
    let p = &mut p.rule("Dim");
    p.expect(DIM);
    name(p);
    expect(p, LEFT_BRACKET);
    expression(p);
    expect(p, RIGHT_BRACKET);
    p.node("dim");
}

/// `Let = "LET" ident [ "[" Expression "]" ] "=" Expression .`
fn let_(p: &mut Cursor) {
    let p = &mut p.rule("Let");
    p.expect(LET);
    name(p);
    if p.eat(LEFT_BRACKET) {
        expression(p);
        expect(p, RIGHT_BRACKET);
        p.node("index");
    }
    expect(p, EQUAL);
    expression(p);
    p.node("let");
}

/// `Input = "INPUT" ident .`
fn input(p: &mut Cursor) {
    let p = &mut p.rule("Input");
    p.expect(INPUT);
    name(p);
    p.node("input");
}

/// `Print = "PRINT" Expression .`
fn print(p: &mut Cursor) {
    let p = &mut p.rule("Print");
    p.expect(PRINT);
    expression(p);
    p.node("print");
}

/// ```text
/// If = "IF" Expression "THEN" Sequence { "ELSEIF" Expression "THEN" Sequence }
///      [ "ELSE" Sequence ] "END" "IF" .
/// ```
fn if_(p: &mut Cursor) {
    let p = &mut p.rule("If");
    p.expect(IF);
    expression(p);
    expect(p, THEN);
    let arm = p.mark();
    sequence(p, ELSEIF | ELSE | END);
    p.node_from(arm, "then");
    while p.eat(ELSEIF) {
        let arm = p.mark();
        expression(p);
        expect(p, THEN);
        sequence(p, ELSEIF | ELSE | END);
        p.node_from(arm, "elseif");
    }
    if p.eat(ELSE) {
        let arm = p.mark();
        sequence(p, END.into());
        p.node_from(arm, "else");
    }
    recovery::end_block(p, IF);
    p.node("if");
}

/// `While = "WHILE" Expression Sequence "END" "WHILE" .`
fn while_(p: &mut Cursor) {
    let p = &mut p.rule("While");
    p.expect(WHILE);
    expression(p);
    sequence(p, END.into());
    recovery::end_block(p, WHILE);
    p.node("while");
}

/// ```text
/// For = "FOR" ident "=" Expression "TO" Expression [ "STEP" [ "+" | "-" ] number ]
///       Sequence "END" "FOR" .
/// ```
fn for_(p: &mut Cursor) {
    let p = &mut p.rule("For");
    p.expect(FOR);
    name(p);
    expect(p, EQUAL);
    expression(p);
    expect(p, TO);
    expression(p);
    if p.eat(STEP) {
        let step = p.mark();
        let sign = p.operator(PLUS | MINUS);
        p.leaf(NUMBER);
        if let Some(sign) = sign {
            p.node_from(step, sign);
        }
        p.node_from(step, "step");
    }
    sequence(p, END.into());
    recovery::end_block(p, FOR);
    p.node("for");
}

/// `Call = "CALL" ident [ ExpressionList ] .`
fn call(p: &mut Cursor) {
    let p = &mut p.rule("Call");
    p.expect(CALL);
    name(p);
    if p.at(FIRST_EXPRESSION) {
        expression_list(p);
    }
    p.node("call");
}

/// `Expression = Conjunction { "OR" Conjunction } .`
fn expression(p: &mut Cursor) {
    let p = &mut p.rule("Expression");
    conjunction(p);
    while let Some(operator) = p.operator(OR) {
        conjunction(p);
        p.node(operator);
    }
}

/// `Conjunction = Equality { "AND" Equality } .`
fn conjunction(p: &mut Cursor) {
    let p = &mut p.rule("Conjunction");
    equality(p);
    while let Some(operator) = p.operator(AND) {
        equality(p);
        p.node(operator);
    }
}

/// `Equality = Comparison [ ( "=" | "<>" ) Comparison ] .`
fn equality(p: &mut Cursor) {
    let p = &mut p.rule("Equality");
    comparison(p);
    if let Some(operator) = p.operator(EQUAL | UNEQUAL) {
        comparison(p);
        p.node(operator);
    }
}

/// `Comparison = Addition [ ( "<" | "<=" | ">" | ">=" ) Addition ] .`
fn comparison(p: &mut Cursor) {
    let p = &mut p.rule("Comparison");
    addition(p);
    if let Some(operator) = p.operator(LESS | LESS_EQUAL | GREATER | GREATER_EQUAL) {
        addition(p);
        p.node(operator);
    }
}

/// `Addition = Multiplication { ( "+" | "-" | "&" ) Multiplication } .`
fn addition(p: &mut Cursor) {
    let p = &mut p.rule("Addition");
    multiplication(p);
    while let Some(operator) = p.operator(PLUS | MINUS | AMPERSAND) {
        multiplication(p);
        p.node(operator);
    }
}

/// `Multiplication = Power { ( "*" | "/" | "\" ) Power } .`
fn multiplication(p: &mut Cursor) {
    let p = &mut p.rule("Multiplication");
    power(p);
    while let Some(operator) = p.operator(TIMES | SLASH | BACKSLASH) {
        power(p);
        p.node(operator);
    }
}

/// `Power = Unary [ "^" Power ] .`
///
/// The recursion is a loop here, so that a long chain needs no stack. Building the nodes from the
/// last base to the first groups them to the right.
fn power(p: &mut Cursor) {
    let p = &mut p.rule("Power");
    let mut bases = Vec::new();
    loop {
        let start = p.mark();
        unary(p);
        if !p.eat(CARET) {
            break;
        }
        bases.push(start);
    }
    while let Some(base) = bases.pop() {
        p.node_from(base, "^");
    }
}

/// `Unary = { "+" | "-" | "NOT" } Subscript .`
fn unary(p: &mut Cursor) {
    let p = &mut p.rule("Unary");
    let mut operators = Vec::new();
    while let Some(operator) = p.operator(UNARY_OPS) {
        operators.push(operator);
    }
    subscript(p);
    while let Some(operator) = operators.pop() {
        p.node(operator);
    }
}

/// `Subscript = Factor { "[" Expression "]" } .`
fn subscript(p: &mut Cursor) {
    let p = &mut p.rule("Subscript");
    factor(p);
    while p.at(LEFT_BRACKET) {
        p.nested(Nesting::Expression, |p| {
            p.bump();
            expression(p);
            expect(p, RIGHT_BRACKET);
        });
        p.node("index");
    }
}

/// `Factor = "TRUE" | "FALSE" | number | text | ArrayLiteral | IdentOrApply | "(" Expression ")" .`
fn factor(p: &mut Cursor) {
    let p = &mut p.rule("Factor");
    match p.choose(FIRST_FACTOR) {
        TRUE | FALSE | NUMBER | TEXT => p.bump_leaf(),
        LEFT_BRACKET => p.nested(Nesting::Expression, array_literal),
        IDENT => ident_or_apply(p),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.bump();
            expression(p);
            expect(p, RIGHT_PAREN);
        }),
        _ => recovery::panic(p, FIRST_FACTOR),
    }
}

/// `ArrayLiteral = "[" [ ExpressionList ] "]" .`
fn array_literal(p: &mut Cursor) {
    let p = &mut p.rule("ArrayLiteral");
    p.expect(LEFT_BRACKET);
    if p.at(FIRST_EXPRESSION) {
        expression_list(p);
    }
    expect(p, RIGHT_BRACKET);
    p.node("array");
}

/// `IdentOrApply = ident [ "(" [ ExpressionList ] ")" ] .`
fn ident_or_apply(p: &mut Cursor) {
    let p = &mut p.rule("IdentOrApply");
    p.leaf(IDENT);
    if p.at(LEFT_PAREN) {
        p.nested(Nesting::Expression, |p| {
            p.bump();
            if p.at(FIRST_EXPRESSION) {
                expression_list(p);
            }
            expect(p, RIGHT_PAREN);
        });
        p.node("call");
    }
}

/// `ExpressionList = Expression { "," Expression } .`
fn expression_list(p: &mut Cursor) {
    let p = &mut p.rule("ExpressionList");
    expression(p);
    while p.eat(COMMA) {
        expression(p);
    }
}
