//! Cuts a source into tokens, for any vocabulary.

use crate::position::Locator;
use crate::set::{END_OF_INPUT, ILLEGAL_CHARACTER, Kind, Set, UNCLOSED_COMMENT, UNCLOSED_STRING};
use crate::vocabulary::{Comment, Vocabulary};
use crate::{Class, Token};

/// A token as the parsers see it: a kind and a range of bytes.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// A token as recovery sees it.
#[derive(Clone, Copy)]
pub struct Peeked {
    pub kind: Kind,
    pub starts_line: bool,
}

impl Peeked {
    pub fn is(self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.kind)
    }
}

impl Lexeme {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// Keeps no position of its own, so looking ahead is just asking again.
#[derive(Clone, Copy)]
pub struct Scanner<'s> {
    pub source: &'s str,
    pub vocabulary: &'static Vocabulary,
    line_ends_are_tokens: bool,
}

impl<'s> Scanner<'s> {
    pub fn new(source: &'s str, vocabulary: &'static Vocabulary) -> Self {
        let line_ends_are_tokens = vocabulary
            .patterns
            .iter()
            .any(|p| p.class == Class::LineEnd);
        Self {
            source,
            vocabulary,
            line_ends_are_tokens,
        }
    }

    /// The first token at or after an offset. The end of input is an empty token at that offset.
    pub fn scan(&self, offset: usize) -> Lexeme {
        let mut start = offset;
        while let Some(&byte) = self.source.as_bytes().get(start) {
            if matches!(byte, b' ' | b'\t' | b'\r') || byte == b'\n' && !self.line_ends_are_tokens {
                start += 1;
                continue;
            }
            let rest = &self.source[start..];
            let (kind, length) = match self.comment_at(rest) {
                None => self
                    .longest_match(rest)
                    .unwrap_or_else(|| self.invalid(rest)),
                Some(comment) => match comment_length(comment, rest) {
                    None => (UNCLOSED_COMMENT, rest.len()),
                    Some(length) => {
                        start += length;
                        continue;
                    }
                },
            };
            return Lexeme {
                kind,
                start,
                end: start + length,
            };
        }
        Lexeme {
            kind: END_OF_INPUT,
            start: offset,
            end: offset,
        }
    }

    /// The tokens from an offset on, without the end of input.
    pub fn lexemes(self, offset: usize) -> impl Iterator<Item = Lexeme> {
        std::iter::successors(Some(self.scan(offset)), move |last| {
            Some(self.scan(last.end))
        })
        .take_while(|lexeme| lexeme.kind != END_OF_INPUT)
    }

    #[inline]
    pub fn text(&self, lexeme: Lexeme) -> &'s str {
        &self.source[lexeme.start..lexeme.end]
    }

    /// The public form of a lexeme.
    pub fn token(&self, lexeme: Lexeme, locator: &mut Locator) -> Token {
        let (line, column) = locator.locate(lexeme.start);
        let class = self.vocabulary.class(lexeme.kind);
        let terminal = self.vocabulary.terminal(lexeme.kind);
        Token {
            span: lexeme.start..lexeme.end,
            line,
            column,
            class,
            terminal,
        }
    }

    pub fn comment_at(&self, text: &str) -> Option<Comment> {
        let opens = |comment: &Comment| begins(text, comment.opener(), false);
        self.vocabulary.comments.iter().copied().find(opens)
    }

    /// On a tie a literal beats a pattern, which is what reserves the keywords.
    fn longest_match(&self, text: &str) -> Option<(Kind, usize)> {
        let Vocabulary {
            literals,
            patterns,
            initials,
            ignore_case,
            ..
        } = self.vocabulary;
        let initial = text.as_bytes()[0];
        let (mut best, mut longest) = (None, 0);
        for kind in initials[usize::from(initial)].kinds() {
            let literal = literals[usize::from(kind.0)];
            if literal.len() > longest && begins(text, literal, *ignore_case) {
                (best, longest) = (Some(kind), literal.len());
            }
        }
        let is_symbol = best.is_some() && !initial.is_ascii_alphabetic();
        if !is_symbol {
            let lengths = patterns.iter().map(|pattern| (pattern.length)(text));
            let mut numbered = (literals.len() as u8..).zip(lengths);
            if let Some((number, length)) = numbered.find(|&(_, length)| length > longest) {
                (best, longest) = (Some(Kind(number)), length);
            }
        }
        best.map(|kind| (kind, longest))
    }

    /// An unclosed string takes the rest of its line, so that its words are not read as tokens.
    fn invalid(&self, text: &str) -> (Kind, usize) {
        match self.vocabulary.quote {
            Some(quote) if text.starts_with(quote) => (UNCLOSED_STRING, line_length(text)),
            _ => (ILLEGAL_CHARACTER, text.ceil_char_boundary(1)),
        }
    }
}

/// Compares byte by byte: for words this short, that beats a call to `memcmp`.
fn begins(text: &str, prefix: &str, ignore_case: bool) -> bool {
    let same = |(a, b): (u8, u8)| a == b || ignore_case && a.eq_ignore_ascii_case(&b);
    text.bytes().zip(prefix.bytes()).all(same) && text.len() >= prefix.len()
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The length of the comment that `text` starts with, unless it is never closed.
fn comment_length(comment: Comment, text: &str) -> Option<usize> {
    match comment {
        Comment::Line(_) => Some(line_length(text)),
        Comment::Block(open, close) => text[open.len()..]
            .find(close)
            .map(|inside| open.len() + inside + close.len()),
        Comment::Nested(open, close) => {
            let (mut rest, mut depth) = (&text.as_bytes()[open.len()..], 1_usize);
            while depth > 0 {
                (rest, depth) = if let Some(after) = rest.strip_prefix(close.as_bytes()) {
                    (after, depth - 1)
                } else if let Some(after) = rest.strip_prefix(open.as_bytes()) {
                    (after, depth + 1)
                } else {
                    (rest.get(1..)?, depth)
                };
            }
            Some(text.len() - rest.len())
        }
    }
}
