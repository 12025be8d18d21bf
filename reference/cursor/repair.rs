//! What recovery may do: look around, pass over a token, or assume one that was left out.
//!
//! Nothing here notes what it looks for, so looking never adds to what an error says is expected.

use std::iter;

use super::errors::PROGRESS;
use super::{Cursor, Window};
use crate::Step;
use crate::scanner::{Lexeme, Peeked};
use crate::set::{END_OF_INPUT, Kind, Set, UNCLOSED_COMMENT};

/// How many tokens recovery may look ahead. The bound keeps its time linear.
const HORIZON: usize = 48;

impl Cursor<'_> {
    /// The token this many places on: 0 is the current one, and -1 the one before.
    pub fn peek(&self, places: isize) -> Peeked {
        let token = self.lexeme(places);
        let before = if places < 0 {
            token
        } else {
            self.lexeme(places - 1)
        };
        // The last byte of the token before is included, since that token may be the line end.
        let gap = before.end.saturating_sub(1).min(token.start)..token.start;
        Peeked {
            kind: token.kind,
            starts_line: self.scanner.source.as_bytes()[gap].contains(&b'\n'),
        }
    }

    /// How many places on one of `wanted` comes, if it does before any of `stop`.
    pub fn find_ahead(&self, wanted: impl Into<Set>, stop: impl Into<Set>) -> Option<isize> {
        let (wanted, current) = (wanted.into(), self.window.current);
        let either = wanted | stop;
        let ahead = iter::once(current)
            .chain(self.scanner.lexemes(current.end))
            .take(HORIZON);
        let (places, first) = (0..)
            .zip(ahead)
            .find(|(_, token)| either.contains(token.kind))?;
        wanted.contains(first.kind).then_some(places)
    }

    /// The one of `keywords` that the token this many places on is a misspelling of.
    pub fn misspelled(&self, places: isize, keywords: impl Into<Set>) -> Option<Kind> {
        self.slip(self.lexeme(places), keywords.into())
    }

    /// Passes over the current token.
    pub fn skip(&mut self) {
        if self.at(END_OF_INPUT | UNCLOSED_COMMENT) {
            return;
        }
        // What was skipped may have opened a bracket, so the rest of the statement proves nothing.
        self.muted_for = u8::MAX;
        self.trace_token(Step::Skip);
        self.advance();
    }

    /// Puts a `kind` before the current token, for the parser to take next.
    pub fn assume(&mut self, kind: Kind) {
        if self.at(END_OF_INPUT | UNCLOSED_COMMENT) {
            return;
        }
        let Window { current, .. } = self.window;
        let assumed = Lexeme {
            kind,
            start: current.start,
            end: current.start,
        };
        self.window = Window {
            current: assumed,
            next: current,
            expected_next: Set::EMPTY,
            ..self.window
        };
        self.muted_for = PROGRESS;
    }

    fn lexeme(&self, places: isize) -> Lexeme {
        match places {
            ..0 => self.window.previous,
            0 => self.window.current,
            _ => (1..places).fold(self.window.next, |token, _| match token.kind {
                END_OF_INPUT => token,
                _ => self.scanner.scan(token.end),
            }),
        }
    }
}
