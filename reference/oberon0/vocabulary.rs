//! The terminals of Oberon-0.

use crate::pattern::{digits, word};
use crate::vocabulary::{Comment, Vocabulary, terminals};

pub static VOCABULARY: Vocabulary = Vocabulary {
    comments: &[Comment::Nested("(*", "*)")],
    ..TERMINALS
};

terminals! {
    literals {
        MODULE = "MODULE",
        CONST = "CONST",
        TYPE = "TYPE",
        VAR = "VAR",
        PROCEDURE = "PROCEDURE",
        BEGIN = "BEGIN",
        END = "END",
        ARRAY = "ARRAY",
        OF = "OF",
        RECORD = "RECORD",
        IF = "IF",
        THEN = "THEN",
        ELSIF = "ELSIF",
        ELSE = "ELSE",
        WHILE = "WHILE",
        DO = "DO",
        REPEAT = "REPEAT",
        UNTIL = "UNTIL",
        SEMICOLON = ";",
        COMMA = ",",
        COLON = ":",
        PERIOD = ".",
        BECOMES = ":=",
        LEFT_PAREN = "(",
        RIGHT_PAREN = ")",
        LEFT_BRACKET = "[",
        RIGHT_BRACKET = "]",
        EQUAL = "=",
        UNEQUAL = "#",
        LESS = "<",
        LESS_EQUAL = "<=",
        GREATER = ">",
        GREATER_EQUAL = ">=",
        PLUS = "+",
        MINUS = "-",
        OR = "OR",
        TIMES = "*",
        DIV = "DIV",
        MOD = "MOD",
        AMPERSAND = "&",
        TILDE = "~",
    }
    patterns {
        IDENT = ident as Name,
        INTEGER = integer as Constant,
    }
}

/// `[A-Za-z][A-Za-z0-9]*`
fn ident(text: &str) -> usize {
    word(
        text,
        |c| c.is_ascii_alphabetic(),
        |c| c.is_ascii_alphanumeric(),
    )
}

/// `[0-9]+`
fn integer(text: &str) -> usize {
    digits(text)
}
