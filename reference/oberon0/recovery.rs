//! Recovery by synchronisation points.
//!
//! A weak symbol, such as `,` or `)`, is easily left out: it is reported, and the parser goes on
//! without it. A strong one, such as `IF` or `VAR`, is rarely misused: the parser skips to one when
//! it has lost its way, at a declaration, a type, a statement or a factor.
//!
//! A strong symbol may itself be the fault, so it counts only if the tokens after it bear it out.

use super::lookahead::*;
use super::parser::{FIRST_EXPRESSION, FIRST_FACTOR, FIRST_TYPE};
use super::vocabulary::*;
use crate::cursor::Cursor;
use crate::language::Recovery;
use crate::recovery::*;
use crate::set::{Kind, Set};

pub const RECOVERY: Recovery = Recovery {
    boundaries: Set::of(&[SEMICOLON, BECOMES, THEN, DO]),
    block_words: Set::of(&[IF, WHILE, REPEAT, UNTIL, RECORD, PROCEDURE, BEGIN, END]),
    is_stray,
    seek,
    code: |_, _| None,
};

/// Where a declaration may begin, in the section of the keyword `open`. A section that has lost
/// its keyword is known by the shape of what follows, and gets the keyword back.
pub fn sync_declaration(p: &mut Cursor, open: Option<Kind>) {
    let later = sections_after(open, &[CONST, TYPE, VAR]);
    let allowed = if open == Some(PROCEDURE) {
        Set::EMPTY
    } else {
        later
    } | PROCEDURE
        | BEGIN;
    if p.check(allowed | END) {
        p.blocks_in_doubt &= open != Some(PROCEDURE);
        return;
    }
    let after_name = if open == Some(VAR) {
        COMMA | COLON
    } else {
        EQUAL.into()
    };
    if matches!(open, Some(CONST | TYPE | VAR)) && p.check(IDENT) {
        let section = section_by_shape(p, open);
        if section == open || section.is_none() && p.misspelled(0, allowed).is_none() {
            return;
        }
        match p.peek(1).is(after_name) {
            true => p.error_ahead(2, FIRST_EXPRESSION),
            false => p.error_ahead(1, after_name),
        }
    } else if at_end_of_body(p) {
        return block_error(p, 0, BEGIN);
    } else {
        p.error(BEGIN);
    }
    let ends_body = |p: &Cursor| p.at(END) && p.peek(1).is(IDENT) && !is_stray(p);
    while !p.at(allowed) && !ends_body(p) && !at_end(p) && !correct_spelling(p, allowed) {
        match section_by_shape(p, open) {
            Some(section) if allowed.contains(section) => return p.assume(section),
            Some(section) if Some(section) == open => return,
            _ => p.skip(),
        }
    }
}

/// Where a type must begin.
pub fn sync_type(p: &mut Cursor) {
    if !p.check(FIRST_TYPE) {
        p.error(FIRST_TYPE);
        skip_to(p, STRONG | FIRST_TYPE | RIGHT_PAREN);
    }
}

/// After a list of fields, where `;` or `END` must come.
pub fn sync_field(p: &mut Cursor) {
    if p.check(SEMICOLON | END) {
        return;
    }
    p.error(SEMICOLON);
    correct_spelling(p, END);
    skip_until(p, |p| p.at(STRONG) || at_names(p));
    if at_names(p) {
        p.assume(SEMICOLON);
    }
}

/// Where the formal parameters must end.
pub fn sync_end_of_parameters(p: &mut Cursor) {
    if !p.check(RIGHT_PAREN) {
        p.error(RIGHT_PAREN);
        if within_parameters(p) {
            skip_to(p, RIGHT_PAREN);
        }
    }
}

/// After a statement, where `;` must come or the keyword that closes the block of `opener`.
pub fn sync_statement(p: &mut Cursor, opener: Kind) {
    let closers = match opener {
        THEN => ELSIF | ELSE | END,
        REPEAT => UNTIL.into(),
        _ => END.into(),
    };
    if opener == BEGIN && at_early_end(p) {
        block_error(p, 1, IDENT);
        p.skip();
    } else if p.check(closers | SEMICOLON) {
        // The next statement may be empty, and so a misspelled closer be taken for a call.
        if p.at(SEMICOLON) {
            p.check_next(closers);
        }
        return;
    } else if p.at(CLOSERS | BEGIN) || at_end_of_body(p) {
        block_error(p, 0, SEMICOLON);
    } else {
        p.error(SEMICOLON);
        correct_spelling(p, closers);
    }
    while !p.at(closers | END | SEMICOLON) && !at_end_of_body(p)
        || opener == BEGIN && at_early_end(p)
    {
        if at_statement(p) {
            return p.assume(SEMICOLON);
        }
        // This may be the remains of a heading, or stand in the place of a block's keyword.
        let begins_statement = p.peek(0).starts_line || p.peek(-1).is(SEMICOLON);
        p.blocks_in_doubt |= p.at(STRONG | THEN | DO) || begins_statement;
        p.skip();
    }
}

/// Where a factor must begin.
pub fn sync_factor(p: &mut Cursor) {
    if !p.check(FIRST_FACTOR) {
        p.error(FIRST_FACTOR);
        let follow = STRONG | THEN | DO | OF | RIGHT_PAREN | RIGHT_BRACKET | COMMA;
        skip_to(p, follow | IDENT | INTEGER | LEFT_PAREN);
    }
}

/// Looks for a symbol that is not where it should be: it is a little further on, mistyped or left
/// out.
fn seek(p: &mut Cursor, wanted: Set) {
    if wanted == SEMICOLON {
        seek_end_of_declaration(p);
    } else if wanted == IDENT {
        if !p.at(STRONG | COMMA | COLON | EQUAL | BECOMES | PERIOD) {
            p.skip();
        }
    } else if wanted != END && wanted != UNTIL {
        let found = skip_along_line(p, wanted, STRONG | BECOMES) || correct_spelling(p, wanted);
        // Without its `THEN` or `DO`, and with no statement after it, this may be no heading at
        // all.
        p.blocks_in_doubt |= !found && (wanted == THEN || wanted == DO) && !at_statement(p);
    }
}

fn seek_end_of_declaration(p: &mut Cursor) {
    if at_fields(p) {
        skip_to(p, END);
        p.skip();
    } else if within_parameters(p) {
        skip_to(p, RIGHT_PAREN);
    }
    skip_until(p, |p| {
        let at_declaration =
            p.at(IDENT) && (p.peek(1).is(EQUAL | COMMA | COLON) || p.peek(0).starts_line);
        at_declaration || p.at(DECLARATION_KEYWORDS | BEGIN | END | SEMICOLON)
    });
}
