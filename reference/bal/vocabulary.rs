//! The terminals of Bal.

use crate::pattern::{decimal, digits, is_letter, word};
use crate::vocabulary::{Comment, Vocabulary, terminals};

pub static VOCABULARY: Vocabulary = Vocabulary {
    comments: &[Comment::Line("'")],
    quote: Some('"'),
    ..TERMINALS
};

terminals! {
    literals {
        SUB = "SUB",
        END = "END",
        DIM = "DIM",
        LET = "LET",
        INPUT = "INPUT",
        PRINT = "PRINT",
        IF = "IF",
        THEN = "THEN",
        ELSEIF = "ELSEIF",
        ELSE = "ELSE",
        WHILE = "WHILE",
        FOR = "FOR",
        TO = "TO",
        STEP = "STEP",
        CALL = "CALL",
        COMMA = ",",
        LEFT_PAREN = "(",
        RIGHT_PAREN = ")",
        LEFT_BRACKET = "[",
        RIGHT_BRACKET = "]",
        OR = "OR",
        AND = "AND",
        EQUAL = "=",
        UNEQUAL = "<>",
        LESS = "<",
        LESS_EQUAL = "<=",
        GREATER = ">",
        GREATER_EQUAL = ">=",
        PLUS = "+",
        MINUS = "-",
        AMPERSAND = "&",
        TIMES = "*",
        SLASH = "/",
        BACKSLASH = "\\",
        CARET = "^",
        NOT = "NOT",
        TRUE = "TRUE",
        FALSE = "FALSE",
    }
    patterns {
        IDENT = ident as Name,
        NUMBER = number as Constant,
        TEXT = text as Constant,
        NEWLINE = newline as LineEnd,
    }
}

/// `\p{L}[\p{L}0-9]*`
fn ident(rest: &str) -> usize {
    word(rest, is_letter, |c| is_letter(c) || c.is_ascii_digit())
}

/// `[0-9]+(\.[0-9]+)?`
fn number(rest: &str) -> usize {
    decimal(rest, 1).max(digits(rest))
}

/// `"[^"]*"`
fn text(rest: &str) -> usize {
    rest.strip_prefix('"')
        .and_then(|inside| inside.find('"'))
        .map_or(0, |inside| inside + 2)
}

/// `\n`
fn newline(rest: &str) -> usize {
    usize::from(rest.starts_with('\n'))
}
