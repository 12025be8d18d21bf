//! The parser for Oberon-0: one function a rule.
//!
//! A sequence in the grammar becomes a sequence of calls, an option an `if`, a choice a `match`
//! and a repetition a loop. The `recovery::sync_…` lines mark where the parser finds its way again
//! after an error. They do nothing in a valid program.

use super::recovery;
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::{END_OF_INPUT, Kind, Set};
use crate::tree::Mark;

pub const FIRST_STATEMENT: Set = Set::of(&[IDENT, IF, WHILE, REPEAT]);
pub const FIRST_TYPE: Set = Set::of(&[IDENT, ARRAY, RECORD]);
pub const FIRST_FACTOR: Set = Set::of(&[IDENT, INTEGER, LEFT_PAREN, TILDE]);
pub const FIRST_EXPRESSION: Set = FIRST_FACTOR.with(&[PLUS, MINUS]);
const RELATIONS: Set = Set::of(&[EQUAL, UNEQUAL, LESS, LESS_EQUAL, GREATER, GREATER_EQUAL]);
const ADD_OPS: Set = Set::of(&[PLUS, MINUS, OR]);
const MUL_OPS: Set = Set::of(&[TIMES, DIV, MOD, AMPERSAND]);

/// `module = "MODULE" ident ";" declarations [ "BEGIN" StatementSequence ] "END" ident "." .`
pub fn module(p: &mut Cursor) {
    let p = &mut p.rule("module");
    p.expect(MODULE);
    p.leaf(IDENT);
    p.expect(SEMICOLON);
    declarations(p);
    if p.eat(BEGIN) {
        let body = p.mark();
        statement_sequence(p, BEGIN);
        p.node_from(body, "begin");
    }
    p.expect(END);
    p.expect(IDENT);
    p.expect(PERIOD);
    p.expect(END_OF_INPUT);
    p.node("module");
}

/// ```text
/// declarations = [ "CONST" { ident "=" expression ";" } ]
///                [ "TYPE" { ident "=" type ";" } ]
///                [ "VAR" { IdentList ":" type ";" } ]
///                { ProcedureDeclaration ";" } .
/// ```
fn declarations(p: &mut Cursor) {
    let p = &mut p.rule("declarations");
    recovery::sync_declaration(p, None);
    if p.eat(CONST) {
        let section = p.mark();
        recovery::sync_declaration(p, Some(CONST));
        while p.check(IDENT) {
            let declaration = p.mark();
            p.leaf(IDENT);
            p.expect(EQUAL);
            expression(p);
            p.expect(SEMICOLON);
            p.node_from(declaration, "=");
            recovery::sync_declaration(p, Some(CONST));
        }
        p.node_from(section, "const");
    }
    if p.eat(TYPE) {
        let section = p.mark();
        recovery::sync_declaration(p, Some(TYPE));
        while p.check(IDENT) {
            let declaration = p.mark();
            p.leaf(IDENT);
            p.expect(EQUAL);
            type_(p);
            p.expect(SEMICOLON);
            p.node_from(declaration, "=");
            recovery::sync_declaration(p, Some(TYPE));
        }
        p.node_from(section, "type");
    }
    if p.eat(VAR) {
        let section = p.mark();
        recovery::sync_declaration(p, Some(VAR));
        while p.check(IDENT) {
            let declaration = p.mark();
            ident_list(p);
            p.expect(COLON);
            type_(p);
            p.expect(SEMICOLON);
            p.node_from(declaration, ":");
            recovery::sync_declaration(p, Some(VAR));
        }
        p.node_from(section, "var");
    }
    while p.check(PROCEDURE) {
        p.nested(Nesting::Procedure, procedure_declaration);
        p.expect(SEMICOLON);
        recovery::sync_declaration(p, Some(PROCEDURE));
    }
}

/// `ProcedureDeclaration = ProcedureHeading ";" ProcedureBody .`
fn procedure_declaration(p: &mut Cursor) {
    let p = &mut p.rule("ProcedureDeclaration");
    procedure_heading(p);
    p.expect(SEMICOLON);
    procedure_body(p);
    p.node("procedure");
}

/// `ProcedureHeading = "PROCEDURE" ident [ FormalParameters ] .`
fn procedure_heading(p: &mut Cursor) {
    let p = &mut p.rule("ProcedureHeading");
    p.expect(PROCEDURE);
    p.leaf(IDENT);
    if p.check(LEFT_PAREN) {
        formal_parameters(p);
    }
}

/// `ProcedureBody = declarations [ "BEGIN" StatementSequence ] "END" ident .`
fn procedure_body(p: &mut Cursor) {
    let p = &mut p.rule("ProcedureBody");
    declarations(p);
    if p.eat(BEGIN) {
        let body = p.mark();
        statement_sequence(p, BEGIN);
        p.node_from(body, "begin");
    }
    p.expect(END);
    p.expect(IDENT);
}

/// `FormalParameters = "(" [ FPSection { ";" FPSection } ] ")" .`
fn formal_parameters(p: &mut Cursor) {
    let p = &mut p.rule("FormalParameters");
    p.expect(LEFT_PAREN);
    if p.check(VAR | IDENT) {
        fp_section(p);
        while p.eat(SEMICOLON) {
            fp_section(p);
        }
    }
    recovery::sync_end_of_parameters(p);
    p.expect(RIGHT_PAREN);
    p.node("params");
}

/// `FPSection = [ "VAR" ] IdentList ":" type .`
fn fp_section(p: &mut Cursor) {
    let p = &mut p.rule("FPSection");
    let by_reference = p.eat(VAR);
    ident_list(p);
    p.expect(COLON);
    type_(p);
    p.node(":");
    if by_reference {
        p.node("var");
    }
}

/// `type = ident | ArrayType | RecordType .`
fn type_(p: &mut Cursor) {
    let p = &mut p.rule("type");
    recovery::sync_type(p);
    match p.choose(FIRST_TYPE) {
        IDENT => p.leaf(IDENT),
        ARRAY => p.nested(Nesting::Type, array_type),
        RECORD => p.nested(Nesting::Type, record_type),
        _ => p.error(FIRST_TYPE),
    }
}

/// `ArrayType = "ARRAY" expression "OF" type .`
fn array_type(p: &mut Cursor) {
    let p = &mut p.rule("ArrayType");
    p.expect(ARRAY);
    expression(p);
    p.expect(OF);
    type_(p);
    p.node("array");
}

/// `RecordType = "RECORD" FieldList { ";" FieldList } "END" .`
fn record_type(p: &mut Cursor) {
    let p = &mut p.rule("RecordType");
    p.expect(RECORD);
    field_list(p);
    recovery::sync_field(p);
    while p.eat(SEMICOLON) {
        field_list(p);
        recovery::sync_field(p);
    }
    p.expect(END);
    p.node("record");
}

/// `FieldList = [ IdentList ":" type ] .`
fn field_list(p: &mut Cursor) {
    let p = &mut p.rule("FieldList");
    if p.check(IDENT) {
        ident_list(p);
        p.expect(COLON);
        type_(p);
        p.node(":");
    }
}

/// `IdentList = ident { "," ident } .`
fn ident_list(p: &mut Cursor) {
    let p = &mut p.rule("IdentList");
    p.leaf(IDENT);
    while p.eat(COMMA) {
        p.leaf(IDENT);
    }
}

/// `StatementSequence = statement { ";" statement } .`
///
/// `opener` is the keyword before it, which tells recovery what may close it.
fn statement_sequence(p: &mut Cursor, opener: Kind) {
    let p = &mut p.rule("StatementSequence");
    statement(p);
    recovery::sync_statement(p, opener);
    while p.eat(SEMICOLON) {
        statement(p);
        recovery::sync_statement(p, opener);
    }
}

/// `statement = [ assignment | ProcedureCall | IfStatement | WhileStatement | RepeatStatement ] .`
fn statement(p: &mut Cursor) {
    let p = &mut p.rule("statement");
    match p.choose(FIRST_STATEMENT) {
        // An assignment and a call begin alike, so their common start is parsed before choosing.
        IDENT => {
            designator(p);
            if p.check(BECOMES) {
                assignment(p);
                p.node(":=");
            } else {
                procedure_call(p);
                p.node("call");
            }
        }
        IF => p.nested(Nesting::Statement, if_statement),
        WHILE => p.nested(Nesting::Statement, while_statement),
        REPEAT => p.nested(Nesting::Statement, repeat_statement),
        // The statement is empty.
        _ => {}
    }
}

/// `assignment = ident selector ":=" expression .`, after the selector.
fn assignment(p: &mut Cursor) {
    let p = &mut p.rule("assignment");
    p.expect(BECOMES);
    expression(p);
}

/// `ProcedureCall = ident selector [ ActualParameters ] .`, after the selector.
fn procedure_call(p: &mut Cursor) {
    let p = &mut p.rule("ProcedureCall");
    if p.check(LEFT_PAREN) {
        actual_parameters(p);
    }
}

/// `ActualParameters = "(" [ expression { "," expression } ] ")" .`
fn actual_parameters(p: &mut Cursor) {
    let p = &mut p.rule("ActualParameters");
    p.expect(LEFT_PAREN);
    if p.check(FIRST_EXPRESSION) {
        expression(p);
        while p.eat(COMMA) {
            expression(p);
        }
    }
    p.expect(RIGHT_PAREN);
}

/// ```text
/// IfStatement = "IF" expression "THEN" StatementSequence
///               { "ELSIF" expression "THEN" StatementSequence }
///               [ "ELSE" StatementSequence ] "END" .
/// ```
fn if_statement(p: &mut Cursor) {
    let p = &mut p.rule("IfStatement");
    p.expect(IF);
    expression(p);
    p.expect(THEN);
    let arm = p.mark();
    statement_sequence(p, THEN);
    p.node_from(arm, "then");
    while p.eat(ELSIF) {
        let arm = p.mark();
        expression(p);
        p.expect(THEN);
        statement_sequence(p, THEN);
        p.node_from(arm, "elsif");
    }
    if p.eat(ELSE) {
        let arm = p.mark();
        statement_sequence(p, ELSE);
        p.node_from(arm, "else");
    }
    p.expect(END);
    p.node("if");
}

/// `WhileStatement = "WHILE" expression "DO" StatementSequence "END" .`
fn while_statement(p: &mut Cursor) {
    let p = &mut p.rule("WhileStatement");
    p.expect(WHILE);
    expression(p);
    p.expect(DO);
    statement_sequence(p, DO);
    p.expect(END);
    p.node("while");
}

/// `RepeatStatement = "REPEAT" StatementSequence "UNTIL" expression .`
fn repeat_statement(p: &mut Cursor) {
    let p = &mut p.rule("RepeatStatement");
    p.expect(REPEAT);
    statement_sequence(p, REPEAT);
    p.expect(UNTIL);
    let condition = p.mark();
    expression(p);
    p.node_from(condition, "until");
    p.node("repeat");
}

/// `expression = SimpleExpression [ ( "=" | "#" | "<" | "<=" | ">" | ">=" ) SimpleExpression ] .`
fn expression(p: &mut Cursor) {
    let p = &mut p.rule("expression");
    simple_expression(p);
    if let Some(relation) = p.operator(RELATIONS) {
        simple_expression(p);
        p.node(relation);
    }
}

/// `SimpleExpression = [ "+" | "-" ] term { ( "+" | "-" | "OR" ) term } .`
fn simple_expression(p: &mut Cursor) {
    let p = &mut p.rule("SimpleExpression");
    let sign = p.operator(PLUS | MINUS);
    term(p);
    if let Some(sign) = sign {
        p.node(sign);
    }
    while let Some(operator) = p.operator(ADD_OPS) {
        term(p);
        p.node(operator);
    }
}

/// `term = factor { ( "*" | "DIV" | "MOD" | "&" ) factor } .`
fn term(p: &mut Cursor) {
    let p = &mut p.rule("term");
    factor(p);
    while let Some(operator) = p.operator(MUL_OPS) {
        factor(p);
        p.node(operator);
    }
}

/// `factor = ident selector | integer | "(" expression ")" | "~" factor .`
fn factor(p: &mut Cursor) {
    let p = &mut p.rule("factor");
    // `"~" factor` is a loop here, so that a long run of them needs no stack.
    let mut negations = 0;
    while p.eat(TILDE) {
        negations += 1;
    }
    recovery::sync_factor(p);
    match p.choose(FIRST_FACTOR) {
        IDENT => designator(p),
        INTEGER => p.leaf(INTEGER),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.expect(LEFT_PAREN);
            expression(p);
            p.expect(RIGHT_PAREN);
        }),
        _ => p.error(FIRST_FACTOR),
    }
    for _ in 0..negations {
        p.node("~");
    }
}

/// The `ident selector` that three rules begin with.
fn designator(p: &mut Cursor) {
    let start = p.mark();
    p.leaf(IDENT);
    selector(p, start);
}

/// `selector = { "." ident | "[" expression "]" } .`
///
/// `start` marks the name that it selects from.
fn selector(p: &mut Cursor, start: Mark) {
    let p = &mut p.rule("selector");
    while p.check(PERIOD | LEFT_BRACKET) {
        if p.eat(PERIOD) {
            p.leaf(IDENT);
            p.node_from(start, ".");
        } else {
            p.nested(Nesting::Expression, |p| {
                p.expect(LEFT_BRACKET);
                expression(p);
                p.expect(RIGHT_BRACKET);
            });
            p.node_from(start, "index");
        }
    }
}
