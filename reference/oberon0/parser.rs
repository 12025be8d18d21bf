//! The parser for Oberon-0: one function a rule.
//!
//! After an error it assumes a missing weak symbol, or skips to a strong one at the four places
//! marked `sync`.

use super::recovery::{self, name, weak};
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::set::{Kind, Set};
use crate::tree::Mark;

pub const DECLARATION_KEYWORDS: Set = Set::of(&[CONST, TYPE, VAR, PROCEDURE]);
pub const STATEMENT_KEYWORDS: Set = Set::of(&[IF, WHILE, REPEAT]);
pub const FIRST_STATEMENT: Set = STATEMENT_KEYWORDS.with(&[IDENT]);
pub const FIRST_TYPE: Set = Set::of(&[IDENT, ARRAY, RECORD]);
pub const FIRST_FACTOR: Set = Set::of(&[IDENT, INTEGER, LEFT_PAREN, TILDE]);
pub const FIRST_EXPRESSION: Set = FIRST_FACTOR.with(&[PLUS, MINUS]);
const RELATIONS: Set = Set::of(&[EQUAL, UNEQUAL, LESS, LESS_EQUAL, GREATER, GREATER_EQUAL]);
const ADD_OPS: Set = Set::of(&[PLUS, MINUS, OR]);
const MUL_OPS: Set = Set::of(&[TIMES, DIV, MOD, AMPERSAND]);

/// `module = "MODULE" ident ";" declarations [ "BEGIN" StatementSequence ] "END" ident "." .`
pub fn module(p: &mut Cursor) {
    let p = &mut p.rule("module");
    weak(p, MODULE);
    name(p);
    recovery::end_declaration(p);
    body(p);
    recovery::end_module(p);
    p.node("module");
}

/// The `declarations [ "BEGIN" StatementSequence ] "END" ident` of a module or a procedure.
pub fn body(p: &mut Cursor) {
    declarations(p);
    let start = p.mark();
    if p.eat(BEGIN) || !p.sees(END) {
        statement_sequence(p, END.into());
        p.node_from(start, "begin");
    }
    recovery::end_body(p);
}

/// ```text
/// declarations = [ "CONST" { ident "=" expression ";" } ]
///                [ "TYPE" { ident "=" type ";" } ]
///                [ "VAR" { IdentList ":" type ";" } ]
///                { ProcedureDeclaration ";" } .
/// ```
fn declarations(p: &mut Cursor) {
    let p = &mut p.rule("declarations");
    // A valid program goes round once.
    loop {
        section(p, CONST, "const", EQUAL.into(), constant_declaration);
        section(p, TYPE, "type", EQUAL.into(), type_declaration);
        section(p, VAR, "var", COMMA | COLON, variable_declaration);
        while p.at(PROCEDURE) {
            p.nested(Nesting::Procedure, procedure_declaration);
            recovery::end_procedure(p);
        }
        // sync
        if p.at(BEGIN | END) || !recovery::find_declaration(p) {
            break;
        }
    }
}

/// One `[ keyword { declaration } ]` of `declarations`.
fn section(
    p: &mut Cursor,
    keyword: Kind,
    label: &str,
    after_name: Set,
    declaration: fn(&mut Cursor),
) {
    let start = p.mark();
    if p.eat(keyword) {
        while recovery::at_declaration(p, after_name) {
            declaration(p);
        }
        p.node_from(start, label);
    }
}

/// The `ident "=" expression ";"` of `declarations`.
pub fn constant_declaration(p: &mut Cursor) {
    let start = p.mark();
    name(p);
    weak(p, EQUAL);
    expression(p);
    recovery::end_declaration(p);
    p.node_from(start, "=");
}

/// The `ident "=" type ";"` of `declarations`.
pub fn type_declaration(p: &mut Cursor) {
    let start = p.mark();
    name(p);
    weak(p, EQUAL);
    type_(p);
    recovery::end_declaration(p);
    p.node_from(start, "=");
}

/// The `IdentList ":" type ";"` of `declarations`.
pub fn variable_declaration(p: &mut Cursor) {
    let start = p.mark();
    ident_list(p);
    weak(p, COLON);
    type_(p);
    recovery::end_declaration(p);
    p.node_from(start, ":");
}

/// `ProcedureDeclaration = ProcedureHeading ";" ProcedureBody .`
pub fn procedure_declaration(p: &mut Cursor) {
    let p = &mut p.rule("ProcedureDeclaration");
    procedure_heading(p);
    recovery::end_declaration(p);
    procedure_body(p);
    p.node("procedure");
}

/// `ProcedureHeading = "PROCEDURE" ident [ FormalParameters ] .`
fn procedure_heading(p: &mut Cursor) {
    let p = &mut p.rule("ProcedureHeading");
    p.expect(PROCEDURE);
    name(p);
    if p.at(LEFT_PAREN) || !p.at(SEMICOLON) && recovery::find_parameters(p) {
        formal_parameters(p);
    }
}

/// `ProcedureBody = declarations [ "BEGIN" StatementSequence ] "END" ident .`
fn procedure_body(p: &mut Cursor) {
    body(&mut p.rule("ProcedureBody"));
}

/// `FormalParameters = "(" [ FPSection { ";" FPSection } ] ")" .`
fn formal_parameters(p: &mut Cursor) {
    let p = &mut p.rule("FormalParameters");
    weak(p, LEFT_PAREN);
    if p.at(VAR | IDENT) || recovery::find_parameter(p) {
        fp_section(p);
        while p.eat(SEMICOLON) || recovery::find_parameter(p) {
            fp_section(p);
        }
    }
    p.expect(RIGHT_PAREN);
    p.node("params");
}

/// `FPSection = [ "VAR" ] IdentList ":" type .`
fn fp_section(p: &mut Cursor) {
    let p = &mut p.rule("FPSection");
    let by_reference = p.eat(VAR);
    ident_list(p);
    weak(p, COLON);
    type_(p);
    p.node(":");
    if by_reference {
        p.node("var");
    }
}

/// `type = ident | ArrayType | RecordType .`
pub fn type_(p: &mut Cursor) {
    let p = &mut p.rule("type");
    // sync
    recovery::find_type(p);
    match p.choose(FIRST_TYPE) {
        IDENT => p.bump_leaf(),
        ARRAY => p.nested(Nesting::Type, array_type),
        RECORD => p.nested(Nesting::Type, record_type),
        _ => {}
    }
}

/// `ArrayType = "ARRAY" expression "OF" type .`
fn array_type(p: &mut Cursor) {
    let p = &mut p.rule("ArrayType");
    p.expect(ARRAY);
    expression(p);
    weak(p, OF);
    type_(p);
    p.node("array");
}

/// `RecordType = "RECORD" FieldList { ";" FieldList } "END" .`
pub fn record_type(p: &mut Cursor) {
    let p = &mut p.rule("RecordType");
    p.expect(RECORD);
    field_list(p);
    while p.eat(SEMICOLON) || !p.at(END) && recovery::find_field(p) {
        field_list(p);
    }
    p.expect(END);
    p.node("record");
}

/// `FieldList = [ IdentList ":" type ] .`
fn field_list(p: &mut Cursor) {
    let p = &mut p.rule("FieldList");
    if p.at(IDENT) {
        ident_list(p);
        weak(p, COLON);
        type_(p);
        p.node(":");
    }
}

/// `IdentList = ident { "," ident } .`
fn ident_list(p: &mut Cursor) {
    let p = &mut p.rule("IdentList");
    name(p);
    while p.eat(COMMA) || recovery::comma_is_missing(p) {
        name(p);
    }
}

/// `StatementSequence = statement { ";" statement } .`
///
/// `closers` are the keywords that may end this one.
pub fn statement_sequence(p: &mut Cursor, closers: Set) {
    let p = &mut p.rule("StatementSequence");
    statement(p, closers);
    // sync
    while p.eat(SEMICOLON) || !p.at(closers) && recovery::find_statement(p, closers) {
        statement(p, closers);
    }
}

/// `statement = [ assignment | ProcedureCall | IfStatement | WhileStatement | RepeatStatement ] .`
fn statement(p: &mut Cursor, closers: Set) {
    let p = &mut p.rule("statement");
    match p.choose(FIRST_STATEMENT | closers) {
        // An assignment and a call begin alike, so their common start is parsed before choosing.
        IDENT => {
            designator(p);
            if p.at(BECOMES) {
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
    if p.at(LEFT_PAREN) {
        actual_parameters(p);
    }
}

/// `ActualParameters = "(" [ expression { "," expression } ] ")" .`
fn actual_parameters(p: &mut Cursor) {
    let p = &mut p.rule("ActualParameters");
    p.expect(LEFT_PAREN);
    if p.at(FIRST_EXPRESSION) {
        expression(p);
        while p.eat(COMMA) {
            expression(p);
        }
    }
    weak(p, RIGHT_PAREN);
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
    weak(p, THEN);
    let arm = p.mark();
    statement_sequence(p, ELSIF | ELSE | END);
    p.node_from(arm, "then");
    while p.eat(ELSIF) {
        let arm = p.mark();
        expression(p);
        weak(p, THEN);
        statement_sequence(p, ELSIF | ELSE | END);
        p.node_from(arm, "elsif");
    }
    if p.eat(ELSE) {
        let arm = p.mark();
        statement_sequence(p, END.into());
        p.node_from(arm, "else");
    }
    recovery::end_block(p, END);
    p.node("if");
}

/// `WhileStatement = "WHILE" expression "DO" StatementSequence "END" .`
fn while_statement(p: &mut Cursor) {
    let p = &mut p.rule("WhileStatement");
    p.expect(WHILE);
    expression(p);
    weak(p, DO);
    statement_sequence(p, END.into());
    recovery::end_block(p, END);
    p.node("while");
}

/// `RepeatStatement = "REPEAT" StatementSequence "UNTIL" expression .`
fn repeat_statement(p: &mut Cursor) {
    let p = &mut p.rule("RepeatStatement");
    p.expect(REPEAT);
    statement_sequence(p, UNTIL.into());
    let condition = p.mark();
    if recovery::end_block(p, UNTIL) {
        expression(p);
    }
    p.node_from(condition, "until");
    p.node("repeat");
}

/// `expression = SimpleExpression [ ( "=" | "#" | "<" | "<=" | ">" | ">=" ) SimpleExpression ] .`
pub fn expression(p: &mut Cursor) {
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
    // sync
    while recovery::find_factor(p) && p.eat(TILDE) {
        negations += 1;
    }
    match p.choose(FIRST_FACTOR) {
        IDENT => designator(p),
        INTEGER => p.bump_leaf(),
        LEFT_PAREN => p.nested(Nesting::Expression, |p| {
            p.bump();
            expression(p);
            weak(p, RIGHT_PAREN);
        }),
        _ => {}
    }
    for _ in 0..negations {
        p.node("~");
    }
}

/// The `ident selector` that three rules begin with.
fn designator(p: &mut Cursor) {
    let start = p.mark();
    p.bump_leaf();
    selector(p, start);
}

/// `selector = { "." ident | "[" expression "]" } .`
fn selector(p: &mut Cursor, start: Mark) {
    let p = &mut p.rule("selector");
    while p.at(PERIOD | LEFT_BRACKET) {
        if p.eat(PERIOD) {
            name(p);
            p.node_from(start, ".");
        } else {
            p.nested(Nesting::Expression, |p| {
                p.bump();
                expression(p);
                weak(p, RIGHT_BRACKET);
            });
            p.node_from(start, "index");
        }
    }
}
