//! The terminals of MicroLang2.

use crate::pattern::{decimal, digits, word};
use crate::vocabulary::{Vocabulary, terminals};

pub static VOCABULARY: Vocabulary = TERMINALS;

terminals! {
    literals {
        PROGRAM = "program",
        END = "end",
        IF = "if",
        THEN = "then",
        ELSE = "else",
        ENDIF = "endif",
        BECOMES = ":=",
        LEFT_PAREN = "(",
        RIGHT_PAREN = ")",
        EQUAL = "=",
        UNEQUAL = "<>",
        LESS = "<",
        LESS_EQUAL = "<=",
        GREATER = ">",
        GREATER_EQUAL = ">=",
        PLUS = "+",
        MINUS = "-",
        TIMES = "*",
        SLASH = "/",
    }
    patterns {
        IDENT = ident as Name,
        FLOAT = float as Constant,
        INT = int as Constant,
    }
}

/// `[a-z][a-z0-9]*`
fn ident(text: &str) -> usize {
    word(
        text,
        |c| c.is_ascii_lowercase(),
        |c| c.is_ascii_lowercase() || c.is_ascii_digit(),
    )
}

/// `[0-9]+\.[0-9]*`
fn float(text: &str) -> usize {
    decimal(text, 0)
}

/// `[0-9]+`
fn int(text: &str) -> usize {
    digits(text)
}
