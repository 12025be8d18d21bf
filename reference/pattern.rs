//! Pieces from which the vocabularies build their patterns.
//!
//! A pattern is a function from the rest of the source to the length of its match, or 0.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

/// One character that passes `first`, then any number that pass `rest`.
pub fn word(text: &str, first: impl Fn(char) -> bool, rest: impl Fn(char) -> bool) -> usize {
    let mut chars = text.char_indices();
    if !chars.next().is_some_and(|(_, c)| first(c)) {
        return 0;
    }
    chars
        .find(|&(_, c)| !rest(c))
        .map_or(text.len(), |(end, _)| end)
}

/// `[0-9]+`
pub fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// `[0-9]+\.[0-9]*`, with at least `least` digits after the point.
pub fn decimal(text: &str, least: usize) -> usize {
    let whole = digits(text);
    if whole == 0 {
        return 0;
    }
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction) if fraction >= least => whole + 1 + fraction,
        _ => 0,
    }
}

/// `\p{L}`. This is narrower than [`char::is_alphabetic`], which takes in marks and numerals.
pub fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || !c.is_ascii() && is_foreign_letter(c)
}

fn is_foreign_letter(c: char) -> bool {
    static LETTERS: LazyLock<Vec<ClassUnicodeRange>> =
        LazyLock::new(
            || match regex_syntax::parse(r"\p{L}").map(|letters| letters.into_kind()) {
                Ok(HirKind::Class(Class::Unicode(letters))) => letters.ranges().to_vec(),
                _ => unreachable!("the letters are a Unicode class"),
            },
        );
    let candidate = LETTERS.partition_point(|range| range.end() < c);
    LETTERS
        .get(candidate)
        .is_some_and(|range| range.start() <= c)
}
