//! The parser for Bal: one function a rule.
//!
//! After an error it panics: it skips to a closing bracket or the end of the line, and says
//! nothing more until it is back in step. The two `recovery::` calls deal with whole lines that are
//! out of place, and do nothing in a valid program.

use super::recovery;
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::{END_OF_INPUT, Kind, Set};

pub const FIRST_STATEMENT: Set = Set::of(&[DIM, LET, INPUT, PRINT, IF, WHILE, FOR, CALL]);
const FIRST_FACTOR: Set = Set::of(&[TRUE, FALSE, NUMBER, TEXT, LEFT_BRACKET, IDENT, LEFT_PAREN]);
const UNARY_OPS: Set = Set::of(&[PLUS, MINUS, NOT]);
pub const FIRST_EXPRESSION: Set = FIRST_FACTOR.union(UNARY_OPS);

/// `Program = [ NewLines ] { Subroutine NewLines } .`
pub fn program(p: &mut Cursor) {
    let p = &mut p.rule("Program");
    if p.check(NEWLINE) {
        new_lines(p);
    }
    recovery::sync_subroutine(p);
    while p.check(SUB) {
        subroutine(p);
        new_lines(p);
        recovery::sync_subroutine(p);
    }
    p.expect(END_OF_INPUT);
    p.node("program");
}

/// `NewLines = newline { newline } .`
fn new_lines(p: &mut Cursor) {
    let p = &mut p.rule("NewLines");
    p.expect(NEWLINE);
    while p.eat(NEWLINE) {}
}

/// `Subroutine = "SUB" ident [ "(" [ IdentList ] ")" ] Sequence "END" "SUB" .`
fn subroutine(p: &mut Cursor) {
    let p = &mut p.rule("Subroutine");
    p.expect(SUB);
    p.leaf(IDENT);
    if p.eat(LEFT_PAREN) {
        let parameters = p.mark();
        if p.check(IDENT) {
            ident_list(p);
        }
        p.expect(RIGHT_PAREN);
        p.node_from(parameters, "params");
    }
    sequence(p, SUB);
    p.expect(END);
    p.expect(SUB);
    p.node("sub");
}

/// `IdentList = ident { "," ident } .`
fn ident_list(p: &mut Cursor) {
    let p = &mut p.rule("IdentList");
    p.leaf(IDENT);
    while p.eat(COMMA) {
        p.leaf(IDENT);
    }
}

/// `Sequence = NewLines { Statement NewLines } .`
///
/// `opener` is the keyword of its block, which tells recovery what may close it.
fn sequence(p: &mut Cursor, opener: Kind) {
    let p = &mut p.rule("Sequence");
    new_lines(p);
    recovery::sync_statement(p, opener);
    while p.check(FIRST_STATEMENT) {
        statement(p);
        new_lines(p);
        recovery::sync_statement(p, opener);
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
        _ => p.error(FIRST_STATEMENT),
    }
}

/// `Dim = "DIM" ident "[" Expression "]" .`
fn dim(p: &mut Cursor) {
    let p = &mut p.rule("Dim");
    p.expect(DIM);
    p.leaf(IDENT);
    p.expect(LEFT_BRACKET);
    expression(p);
    p.expect(RIGHT_BRACKET);
    p.node("dim");
}

/// `Let = "LET" ident [ "[" Expression "]" ] "=" Expression .`
fn let_(p: &mut Cursor) {
    let p = &mut p.rule("Let");
    p.expect(LET);
    p.leaf(IDENT);
    if p.eat(LEFT_BRACKET) {
        expression(p);
        p.expect(RIGHT_BRACKET);
        p.node("index");
    }
    p.expect(EQUAL);
    expression(p);
    p.node("let");
}

/// `Input = "INPUT" ident .`
fn input(p: &mut Cursor) {
    let p = &mut p.rule("Input");
    p.expect(INPUT);
    p.leaf(IDENT);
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
    p.expect(THEN);
    let arm = p.mark();
    sequence(p, IF);
    p.node_from(arm, "then");
    while p.eat(ELSEIF) {
        let arm = p.mark();
        expression(p);
        p.expect(THEN);
        sequence(p, IF);
        p.node_from(arm, "elseif");
    }
    if p.eat(ELSE) {
        let arm = p.mark();
        sequence(p, ELSE);
        p.node_from(arm, "else");
    }
    p.expect(END);
    p.expect(IF);
    p.node("if");
}

/// `While = "WHILE" Expression Sequence "END" "WHILE" .`
fn while_(p: &mut Cursor) {
    let p = &mut p.rule("While");
    p.expect(WHILE);
    expression(p);
    sequence(p, WHILE);
    p.expect(END);
    p.expect(WHILE);
    p.node("while");
}

/// ```text
/// For = "FOR" ident "=" Expression "TO" Expression [ "STEP" [ "+" | "-" ] number ]
///       Sequence "END" "FOR" .
/// ```
fn for_(p: &mut Cursor) {
    let p = &mut p.rule("For");
    p.expect(FOR);
    p.leaf(IDENT);
    p.expect(EQUAL);
    expression(p);
    p.expect(TO);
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
    sequence(p, FOR);
    p.expect(END);
    p.expect(FOR);
    p.node("for");
}

/// `Call = "CALL" ident [ ExpressionList ] .`
fn call(p: &mut Cursor) {
    let p = &mut p.rule("Call");
    p.expect(CALL);
    p.leaf(IDENT);
    if p.check(FIRST_EXPRESSION) {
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
    let mut start = p.mark();
    unary(p);
    while p.eat(CARET) {
        bases.push(start);
        start = p.mark();
        unary(p);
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
    while p.check(LEFT_BRACKET) {
        p.nested(Nesting::Expression, |p| {
            p.expect(LEFT_BRACKET);
            expression(p);
            p.expect(RIGHT_BRACKET);
        });
        p.node("index");
    }
}

/// `Factor = "TRUE" | "FALSE" | number | text | ArrayLiteral | IdentOrApply | "(" Expression ")" .`
fn factor(p: &mut Cursor) {
    let p = &mut p.rule("Factor");
    match p.choose(FIRST_FACTOR) {
        TRUE | FALSE | NUMBER | TEXT => p.leaf(TRUE | FALSE | NUMBER | TEXT),
        LEFT_BRACKET => p.nested(Nesting::Expression, array_literal),
        IDENT => ident_or_apply(p),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.expect(LEFT_PAREN);
            expression(p);
            p.expect(RIGHT_PAREN);
        }),
        _ => p.error(FIRST_FACTOR),
    }
}

/// `ArrayLiteral = "[" [ ExpressionList ] "]" .`
fn array_literal(p: &mut Cursor) {
    let p = &mut p.rule("ArrayLiteral");
    p.expect(LEFT_BRACKET);
    if p.check(FIRST_EXPRESSION) {
        expression_list(p);
    }
    p.expect(RIGHT_BRACKET);
    p.node("array");
}

/// `IdentOrApply = ident [ "(" [ ExpressionList ] ")" ] .`
fn ident_or_apply(p: &mut Cursor) {
    let p = &mut p.rule("IdentOrApply");
    p.leaf(IDENT);
    if p.check(LEFT_PAREN) {
        p.nested(Nesting::Expression, |p| {
            p.expect(LEFT_PAREN);
            if p.check(FIRST_EXPRESSION) {
                expression_list(p);
            }
            p.expect(RIGHT_PAREN);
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
