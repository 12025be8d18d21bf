//! The moves that recovery is made of. Each language's `recovery.rs` decides when to make them.
//!
//! Nothing here notes what it looks for, so recovery never adds to what an error says is expected.

use super::{Cursor, Window};
use crate::set::{END_OF_INPUT, Kind, Set, UNCLOSED_COMMENT};
use crate::{Class, Step, spelling};

/// How many tokens recovery may look ahead. The bound keeps its time linear.
const HORIZON: usize = 48;

impl Cursor<'_> {
    /// Whether the current token is one of `kinds`.
    pub fn sees(&self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.window.current.kind)
    }

    /// Whether the token after the current one is one of `kinds`.
    pub fn sees_next(&self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.window.next.kind)
    }

    /// Whether there is nothing left to recover for.
    pub fn is_spent(&self) -> bool {
        self.sees(END_OF_INPUT | UNCLOSED_COMMENT)
    }

    /// Whether the current token is the first on its line.
    pub fn starts_line(&self) -> bool {
        let Window { previous, current, .. } = self.window;
        self.scanner.source[previous.end.min(current.start)..current.start].contains('\n')
    }

    /// Whether one of `wanted` comes, from the current token on, before any of `stop` does.
    pub fn lies_ahead(&self, wanted: impl Into<Set>, stop: impl Into<Set>) -> bool {
        let wanted = wanted.into();
        let either = wanted | stop;
        let ahead = self.scanner.lexemes(self.window.current.end).map(|lexeme| lexeme.kind);
        let mut ahead = std::iter::once(self.window.current.kind).chain(ahead).take(HORIZON);
        ahead.find(|&kind| either.contains(kind)).is_some_and(|kind| wanted.contains(kind))
    }

    /// Passes over the current token.
    pub fn skip(&mut self) {
        if self.is_spent() {
            return;
        }
        if self.definition.recovery.as_ref().is_some_and(|it| self.sees(it.block_words)) {
            self.doubt_blocks();
        }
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
        let vocabulary = self.scanner.vocabulary;
        let is_name = vocabulary.class(self.window.current.kind) == Class::Name;
        is_name.then(|| spelling::intended(vocabulary, self.text(), keywords.into()))?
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

    /// Notes that every block opened so far is closed for certain.
    pub fn trust_blocks(&mut self) {
        self.log.blocks_in_doubt = false;
    }
}
