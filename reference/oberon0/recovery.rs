//! Recovery by synchronisation points.
//!
//! A weak symbol, such as `,` or `)`, is easily left out: it is reported and assumed. A strong
//! one, such as `IF` or `VAR`, is rarely misused: the parser skips to one when it has lost its way,
//! at a factor, a statement, a type or the declarations.
//!
//! A strong symbol may itself be the fault, so it counts only if the tokens after it bear it out.

use super::parser::{self, *};
use super::signs::*;
use super::vocabulary::*;
use crate::cursor::{Cursor, Nesting};
use crate::language::Recovery;
use crate::set::{END_OF_INPUT, Kind, Set};

pub const RECOVERY: Recovery = Recovery {
    boundaries: Set::of(&[SEMICOLON, BECOMES, THEN, DO]),
    block_words: Set::of(&[IF, WHILE, REPEAT, UNTIL, RECORD, PROCEDURE, BEGIN, END]),
    is_stray,
    code: |_| None,
};

/// Takes a weak symbol. If it is not here, it is a little further on, mistyped or left out.
pub fn weak(p: &mut Cursor, kind: Kind) {
    if p.expect(kind) {
        return;
    }
    let found = p.skip_along_line(kind, STRONG | BECOMES) || p.respell(kind);
    // Without its `THEN` or `DO`, and with no statement after it, this may be no heading at all.
    if !found && matches!(kind, THEN | DO) && !sees_statement(p) {
        p.doubt_blocks();
    }
    p.eat(kind);
}

/// Takes a name.
pub fn name(p: &mut Cursor) {
    if !p.leaf(IDENT) && !p.sees(COMMA | COLON | EQUAL | BECOMES | PERIOD) && !sees_strong(p) {
        p.skip();
        p.eat(IDENT);
    }
}

/// Whether a name list goes on, though no comma says so.
pub fn comma_is_missing(p: &mut Cursor) -> bool {
    let missing = !p.at(COLON) && p.sees(IDENT) && p.sees_next(COMMA | COLON);
    if missing {
        p.error(COMMA);
    }
    missing
}

/// Whether a factor begins here, or after skipping.
pub fn find_factor(p: &mut Cursor) -> bool {
    if !p.at(FIRST_FACTOR) {
        // A type where a constant belongs shows that `TYPE` was lost.
        if p.follows(EQUAL) && sees_structured_type(p) {
            p.block_error(|p| p.error(FIRST_FACTOR));
            parser::type_(p);
            return false;
        }
        p.error(FIRST_FACTOR);
        p.skip_to(STRONG | FIRST_FACTOR | THEN | DO | OF | RIGHT_PAREN | RIGHT_BRACKET | COMMA);
    }
    p.sees(FIRST_FACTOR)
}

/// Goes to the start of a type.
pub fn find_type(p: &mut Cursor) {
    if !p.at(FIRST_TYPE) {
        p.error(FIRST_TYPE);
        p.skip_to(STRONG | FIRST_TYPE | RIGHT_PAREN);
    }
}

/// Deals with what is neither `;` nor `END` in a record. Returns whether a field list follows.
pub fn find_field(p: &mut Cursor) -> bool {
    p.error(SEMICOLON);
    p.respell(END);
    while !sees_strong(p) && !sees_names(p) {
        p.skip();
    }
    p.eat(SEMICOLON) || sees_names(p)
}

/// Deals with what is neither `(` nor `;` in a heading. Returns whether parameters follow.
pub fn find_parameters(p: &mut Cursor) -> bool {
    p.error(SEMICOLON);
    p.lies_ahead(RIGHT_PAREN, BEGIN | PROCEDURE | BECOMES)
}

/// Deals with what is not `)` in a list of parameters. Returns whether a section follows.
pub fn find_parameter(p: &mut Cursor) -> bool {
    if p.at(RIGHT_PAREN) {
        return false;
    }
    p.error(RIGHT_PAREN);
    while !p.sees(VAR | RIGHT_PAREN) && !sees_strong(p) && !sees_names(p) {
        p.skip();
    }
    let goes_on = p.lies_ahead(RIGHT_PAREN, BEGIN | PROCEDURE | BECOMES);
    goes_on && (p.eat(SEMICOLON) || p.sees(VAR | IDENT))
}

/// Whether a section goes on with a declaration, in which `after_name` follows the first name.
pub fn at_declaration(p: &mut Cursor, after_name: Set) -> bool {
    if !p.at(IDENT) {
        return false;
    }
    if p.sees_next(after_name) {
        return true;
    }
    // A keyword that is misspelled or left out makes what follows it look like this section.
    let section_ends = p.resembles(DECLARATION_KEYWORDS | BEGIN).is_some()
        || sees_declaration(p)
        || sees_heading(p)
        || sees_statement_part(p);
    if section_ends {
        p.at(DECLARATION_KEYWORDS | BEGIN);
        p.error_at_next(after_name);
    }
    !section_ends
}

/// Takes the `;` after a declaration or a heading.
pub fn end_declaration(p: &mut Cursor) {
    if p.expect(SEMICOLON) {
        return;
    }
    if sees_fields(p) {
        p.nested(Nesting::Type, parser::record_type);
    }
    while !sees_anchor(p) && !p.sees(SEMICOLON) && !sees_declaration(p) {
        if p.sees(IDENT) && p.starts_line() {
            return;
        }
        p.skip();
    }
    p.eat(SEMICOLON);
}

/// Deals with what is not a declaration in its place. Declarations that have lost their keyword are
/// checked by their shape, not skipped. Returns whether another may follow.
pub fn find_declaration(p: &mut Cursor) -> bool {
    if sees_statement_part(p) || sees_end_of_module(p) {
        p.block_error(|p| p.error(BEGIN));
        return false;
    }
    p.error(BEGIN);
    while !sees_anchor(p) && !sees_statement_part(p) {
        if sees_heading(p) {
            p.nested(Nesting::Procedure, parser::procedure_declaration);
            end_procedure(p);
        } else if p.sees(RECORD) && p.follows(EQUAL | COLON | OF) {
            parser::type_(p);
        } else if !sees_declaration(p) {
            p.error(BEGIN);
            if !p.respell(DECLARATION_KEYWORDS | BEGIN) && !p.eat(SEMICOLON) {
                p.skip();
            }
        } else if !p.sees_next(EQUAL) {
            parser::variable_declaration(p);
        } else if p.sees_third(ARRAY | RECORD) {
            parser::type_declaration(p);
        } else {
            parser::constant_declaration(p);
        }
    }
    p.sees(DECLARATION_KEYWORDS)
}

/// Deals with what is neither `;` nor one of `closers` after a statement. Returns whether another
/// statement follows.
pub fn find_statement(p: &mut Cursor, closers: Set) -> bool {
    let unpaired =
        p.sees(CLOSERS | BEGIN | PROCEDURE) || sees_closing_name(p) || sees_end_of_module(p);
    if unpaired {
        p.block_error(|p| p.error(SEMICOLON));
    } else {
        p.error(SEMICOLON);
        p.respell(closers);
    }
    while !p.sees(closers | END) {
        if sees_closing_name(p) || sees_end_of_module(p) || p.sees(PROCEDURE) {
            return false;
        }
        if p.eat(SEMICOLON) || sees_statement(p) {
            return true;
        }
        // `=` for `:=` is reported and taken.
        if p.sees(EQUAL) && !p.lies_ahead(THEN | DO, STRONG) {
            p.skip();
            parser::expression(p);
            continue;
        }
        // This may be the remains of a heading, or stand in the place of a block's keyword.
        if p.sees(STRONG | THEN | DO) || p.starts_line() || p.follows(SEMICOLON) {
            p.doubt_blocks();
        }
        p.skip();
    }
    false
}

/// Takes the keyword that closes a block.
pub fn end_block(p: &mut Cursor, closer: Kind) -> bool {
    let found = p.eat(closer);
    if !found {
        p.block_error(|p| p.error(closer));
    }
    found
}

/// Takes the `END` and the name after a body, going on past any `END` that closes nothing.
pub fn end_body(p: &mut Cursor) {
    while end_block(p, END) && sees_more_statements(p) {
        p.block_error(|p| p.error(IDENT));
        parser::statement_sequence(p, END.into());
    }
    weak(p, IDENT);
}

/// Takes the `;` after a procedure.
pub fn end_procedure(p: &mut Cursor) {
    if sees_end_of_module(p) {
        return p.block_error(|p| p.error(SEMICOLON));
    }
    if p.sees(SEMICOLON) && p.follows(IDENT) {
        p.trust_blocks();
    }
    // The name may have been the start of a statement, after one `END` too many.
    if p.sees(BECOMES | LEFT_BRACKET | LEFT_PAREN | PERIOD) {
        p.block_error(|p| p.error(SEMICOLON));
    }
    end_declaration(p);
}

/// Takes the final `.`. If the module seemed to end too early, the rest is checked too.
pub fn end_module(p: &mut Cursor) {
    while !p.at(PERIOD) && !p.is_spent() {
        if p.sees_next(END_OF_INPUT) || p.sees_third(END_OF_INPUT) {
            return p.error(PERIOD);
        }
        p.block_error(|p| p.error(PERIOD));
        p.skip();
        parser::body(p);
    }
    if p.expect(PERIOD) {
        p.expect_end();
    }
}
