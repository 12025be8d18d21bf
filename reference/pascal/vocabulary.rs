//! The terminals of the Pascal subset.

use crate::pattern::{decimal, digits, word};
use crate::vocabulary::{Comment, Vocabulary, terminals};

pub static VOCABULARY: Vocabulary = Vocabulary {
    comments: &[Comment::Block("{", "}"), Comment::Block("(*", "*)")],
    quote: Some('\''),
    ignore_case: true,
    ..TERMINALS
};

terminals! {
    literals {
        PROGRAM = "program",
        CONST = "const",
        TYPE = "type",
        VAR = "var",
        BEGIN = "begin",
        END = "end",
        IF = "if",
        THEN = "then",
        ELSE = "else",
        WHILE = "while",
        DO = "do",
        CASE = "case",
        OF = "of",
        SEMICOLON = ";",
        COMMA = ",",
        COLON = ":",
        PERIOD = ".",
        BECOMES = ":=",
        LEFT_PAREN = "(",
        RIGHT_PAREN = ")",
        CARET = "^",
        EQUAL = "=",
        UNEQUAL = "<>",
        LESS = "<",
        LESS_EQUAL = "<=",
        GREATER = ">",
        GREATER_EQUAL = ">=",
        PLUS = "+",
        MINUS = "-",
        OR = "or",
        TIMES = "*",
        SLASH = "/",
        DIV = "div",
        MOD = "mod",
        AND = "and",
        NOT = "not",
        NIL = "nil",
    }
    patterns {
        IDENT = ident as Name,
        REAL = real as Constant,
        INTEGER = integer as Constant,
        STRING = string as Constant,
    }
}

/// `[A-Za-z][A-Za-z0-9_]*`
fn ident(text: &str) -> usize {
    word(
        text,
        |c| c.is_ascii_alphabetic(),
        |c| c.is_ascii_alphanumeric() || c == '_',
    )
}

/// `[0-9]+\.[0-9]+`
fn real(text: &str) -> usize {
    decimal(text, 1)
}

/// `[0-9]+`
fn integer(text: &str) -> usize {
    digits(text)
}

/// `'([^'\n]|'')*'`, which is one or more plain strings with nothing between them.
fn string(text: &str) -> usize {
    let mut length = 0;
    while let Some(inside) = text[length..].strip_prefix('\'')
        && let Some(end) = inside.find(['\'', '\n'])
        && inside[end..].starts_with('\'')
    {
        length += end + 2;
    }
    length
}
