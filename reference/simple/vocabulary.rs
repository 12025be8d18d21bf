//! The terminals of Simple.

use crate::pattern::{decimal, digits, is_letter, word};
use crate::vocabulary::{Comment, Vocabulary, terminals};

pub static VOCABULARY: Vocabulary = Vocabulary {
    comments: &[Comment::Line("//")],
    ..TERMINALS
};

terminals! {
    literals {
        IF = "if",
        THEN = "then",
        ELSE = "else",
        WHILE = "while",
        DO = "do",
        SEMICOLON = ";",
        COMMA = ",",
        LEFT_BRACE = "{",
        RIGHT_BRACE = "}",
        LEFT_PAREN = "(",
        RIGHT_PAREN = ")",
        ASSIGN = "=",
        PLUS_ASSIGN = "+=",
        MINUS_ASSIGN = "-=",
        TIMES_ASSIGN = "*=",
        SLASH_ASSIGN = "/=",
        EQUAL = "==",
        UNEQUAL = "!=",
        LESS = "<",
        LESS_EQUAL = "<=",
        GREATER = ">",
        GREATER_EQUAL = ">=",
        PLUS = "+",
        MINUS = "-",
        OR = "||",
        TIMES = "*",
        SLASH = "/",
        AND = "&&",
    }
    patterns {
        IDENT = ident as Name,
        DOUBLE = double as Constant,
        INT = int as Constant,
    }
}

/// `[\p{L}_][\p{L}0-9_]*`
fn ident(text: &str) -> usize {
    word(
        text,
        |c| is_letter(c) || c == '_',
        |c| is_letter(c) || c.is_ascii_digit() || c == '_',
    )
}

/// `[0-9]+\.[0-9]+`
fn double(text: &str) -> usize {
    decimal(text, 1)
}

/// `[0-9]+`
fn int(text: &str) -> usize {
    digits(text)
}
