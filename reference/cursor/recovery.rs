//! The moves that recovery is made of. Each language's `recovery.rs` decides when to make them.
//!
//! Nothing here notes what it looks for, so recovery never adds to what an error says is expected.

use std::iter;

use super::{Cursor, Window};
use crate::Step;
use crate::scanner::Lexeme;
use crate::set::{END_OF_INPUT, Kind, Set, UNCLOSED_COMMENT};

/// How many tokens recovery may look ahead. The bound keeps its time linear.
const HORIZON: usize = 48;

impl Cursor<'_> {
    pub fn kind(&self) -> Kind {
        self.window.current.kind
    }

    /// Whether the current token is one of `kinds`.
    pub fn sees(&self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.window.current.kind)
    }

    /// Whether the token after the current one is one of `kinds`.
    pub fn sees_next(&self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.window.next.kind)
    }

    /// Whether the token after the next is one of `kinds`.
    pub fn sees_third(&self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.scanner.scan(self.window.next.end).kind)
    }

    /// Whether the token before the current one is one of `kinds`.
    pub fn follows(&self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.window.previous.kind)
    }

    /// Whether there is nothing left to recover for.
    pub fn is_spent(&self) -> bool {
        self.sees(END_OF_INPUT | UNCLOSED_COMMENT)
    }

    /// Whether the current token is the first on its line.
    pub fn starts_line(&self) -> bool {
        let Window { previous, current, .. } = self.window;
        // The last byte of the token before is included, since that token may be the line end.
        self.scanner.source.as_bytes()[previous.end.saturating_sub(1)..current.start]
            .contains(&b'\n')
    }

    /// Whether the current token is the last on its line.
    pub fn ends_line(&self) -> bool {
        let Window { current, next, .. } = self.window;
        self.scanner.source[current.end..next.start].contains('\n')
    }

    /// Whether one of `wanted` comes, from the current token on, before any of `stop` does.
    pub fn lies_ahead(&self, wanted: impl Into<Set>, stop: impl Into<Set>) -> bool {
        self.search(wanted.into(), stop.into()).is_some()
    }

    /// Goes to `wanted`, if it comes later on this line and before any of `stop`.
    pub fn skip_along_line(&mut self, wanted: Kind, stop: Set) -> bool {
        let between = |found: Lexeme| &self.scanner.source[self.window.current.start..found.start];
        let found = self.search(wanted.into(), stop);
        let is_near = found.is_some_and(|found| !between(found).trim_end().contains('\n'));
        if is_near {
            self.skip_to(wanted);
        }
        is_near
    }

    /// Passes over the current token.
    pub fn skip(&mut self) {
        if self.is_spent() {
            return;
        }
        // What was skipped may have opened a bracket, so the rest of the statement proves nothing.
        self.log.mute(u8::MAX);
        self.trace_token(Step::Skip);
        self.advance();
    }

    /// Passes over tokens up to one of `stop`.
    pub fn skip_to(&mut self, stop: impl Into<Set> + Copy) {
        while !self.sees(stop) && !self.is_spent() {
            self.skip();
        }
    }

    /// The one of `keywords` that the current token is a misspelling of.
    pub fn resembles(&self, keywords: impl Into<Set>) -> Option<Kind> {
        self.slip(self.window.current, keywords.into())
    }

    /// Whether the token before the current one is a misspelling of one of `keywords`.
    pub fn follows_misspelled(&self, keywords: impl Into<Set>) -> bool {
        self.slip(self.window.previous, keywords.into()).is_some()
    }

    /// From here on, reads the current token as a `kind`.
    pub fn read_as(&mut self, kind: Kind) {
        if !self.is_spent() {
            self.window.current.kind = kind;
        }
    }

    /// Reads the current token as one of `keywords`, if it is a misspelling of one.
    pub fn respell(&mut self, keywords: impl Into<Set>) -> bool {
        self.resembles(keywords).map(|keyword| self.read_as(keyword)).is_some()
    }

    /// Notes that a block may have been lost or gained.
    pub fn doubt_blocks(&mut self) {
        self.log.blocks_in_doubt = true;
    }

    pub fn blocks_are_in_doubt(&self) -> bool {
        self.log.blocks_in_doubt
    }

    /// Notes that every block opened so far is closed for certain.
    pub fn trust_blocks(&mut self) {
        self.log.blocks_in_doubt = false;
    }

    fn search(&self, wanted: Set, stop: Set) -> Option<Lexeme> {
        let current = self.window.current;
        let mut ahead = iter::once(current).chain(self.scanner.lexemes(current.end)).take(HORIZON);
        let first = ahead.find(|lexeme| (wanted | stop).contains(lexeme.kind));
        first.filter(|lexeme| wanted.contains(lexeme.kind))
    }
}
