//! How a language describes its terminals and comments to the scanner.

use crate::set::{END_OF_INPUT, Kind, Set};
use crate::{Class, Terminal};

/// The terminals of one language. Literals are numbered first, then patterns.
pub struct Vocabulary {
    pub literals: &'static [&'static str],
    /// Where two can match, the longer comes first. None begins as a symbol does.
    pub patterns: &'static [Pattern],
    pub comments: &'static [Comment],
    /// The character that opens a string, if the language has strings.
    pub quote: Option<char>,
    pub ignore_case: bool,
    /// The literals that begin with each byte, in either case.
    pub initials: [Set; 256],
}

pub struct Pattern {
    pub name: &'static str,
    pub class: Class,
    /// The length of the match at the start of a text, or 0.
    pub length: fn(&str) -> usize,
}

#[derive(Clone, Copy)]
pub enum Comment {
    /// From this opener to the end of the line.
    Line(&'static str),
    Block(&'static str, &'static str),
    Nested(&'static str, &'static str),
}

/// Declares a [`Kind`] for each terminal, and `TERMINALS`, a [`Vocabulary`] of just those.
macro_rules! terminals {
    (
        literals { $($literal:ident = $text:literal,)* }
        patterns { $($pattern:ident = $length:ident as $class:ident,)* }
    ) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Number { $($literal,)* $($pattern,)* }

        $(pub const $literal: $crate::set::Kind = $crate::set::Kind(Number::$literal as u8);)*
        $(pub const $pattern: $crate::set::Kind = $crate::set::Kind(Number::$pattern as u8);)*

        const TERMINALS: Vocabulary = Vocabulary::new(
            &[$($text),*],
            &[$($crate::vocabulary::Pattern {
                name: stringify!($length),
                class: $crate::Class::$class,
                length: $length,
            }),*],
        );
    };
}
pub(crate) use terminals;

impl Vocabulary {
    pub const fn new(literals: &'static [&'static str], patterns: &'static [Pattern]) -> Self {
        assert!(literals.len() + patterns.len() <= END_OF_INPUT.0 as usize);
        let mut initials = [Set::EMPTY; 256];
        let mut number = 0;
        while number < literals.len() {
            let (kind, initial) = (Kind(number as u8), literals[number].as_bytes()[0]);
            let lower = initial.to_ascii_lowercase() as usize;
            initials[lower] = initials[lower].with(&[kind]);
            initials[initial.to_ascii_uppercase() as usize] = initials[lower];
            number += 1;
        }
        Self {
            literals,
            patterns,
            comments: &[],
            quote: None,
            ignore_case: false,
            initials,
        }
    }

    /// The grammar's name for a kind, unless it is a kind of invalid token.
    pub fn terminal(&self, kind: Kind) -> Option<Terminal> {
        if kind == END_OF_INPUT {
            return Some(Terminal::EndOfInput);
        }
        let literal = self.literal(kind).map(Terminal::Literal);
        literal.or_else(|| {
            self.pattern(kind)
                .map(|pattern| Terminal::Pattern(pattern.name))
        })
    }

    pub fn class(&self, kind: Kind) -> Class {
        match self.literal(kind) {
            Some(text) if text.starts_with(char::is_alphabetic) => Class::Keyword,
            Some(_) => Class::Symbol,
            None => self
                .pattern(kind)
                .map_or(Class::Invalid, |pattern| pattern.class),
        }
    }

    pub fn literal(&self, kind: Kind) -> Option<&'static str> {
        self.literals.get(usize::from(kind.0)).copied()
    }

    pub fn keyword(&self, kind: Kind) -> Option<&'static str> {
        self.literal(kind)
            .filter(|_| self.class(kind) == Class::Keyword)
    }

    fn pattern(&self, kind: Kind) -> Option<&Pattern> {
        self.patterns
            .get(usize::from(kind.0).checked_sub(self.literals.len())?)
    }
}

impl Comment {
    pub fn opener(self) -> &'static str {
        match self {
            Self::Line(open) | Self::Block(open, _) | Self::Nested(open, _) => open,
        }
    }
}
