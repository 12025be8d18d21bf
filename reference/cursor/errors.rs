//! Reporting errors, and keeping quiet about those that only echo an earlier one.

use super::{Cursor, Window};
use crate::language::Recovery;
use crate::scanner::Lexeme;
use crate::set::{END_OF_INPUT, ILLEGAL_CHARACTER, Kind, Set, UNCLOSED_COMMENT, UNCLOSED_STRING};
use crate::{Class, Diagnostic, Found, Limit, MAX_ERRORS, Step, Suggestion, spelling};

/// How many tokens in a row show that a parser is back in step, within one line and statement.
pub const PROGRESS: u8 = 4;

#[derive(Default)]
pub struct Log {
    pub errors: Vec<Diagnostic>,
    pub limit: Option<Limit>,
    stopped: bool,
}

impl Cursor<'_> {
    /// Reports the current token, where the parser needs one of `wanted`.
    #[cold]
    pub fn error(&mut self, wanted: impl Into<Set>) {
        let wanted = wanted.into();
        self.check(wanted);
        // This swallows the rest of the source, so it is neither an echo nor worth going past.
        let fatal = self.at(UNCLOSED_COMMENT);
        if fatal || self.is_in_step() {
            self.report(wanted);
        }
        self.muted_for = self.muted_for.max(PROGRESS);
        match &self.definition.recovery {
            Some(Recovery { block_words, .. }) if !fatal => {
                if self.at_stray() {
                    self.window.current.kind = ILLEGAL_CHARACTER;
                }
                let beside_block_word = self.peek(-1).is(*block_words) || self.at(*block_words);
                self.blocks_in_doubt |= beside_block_word && !self.peek(0).starts_line
                    || self.misspelled(-1, *block_words).is_some();
            }
            _ => self.stop(),
        }
    }

    /// Reports the token `ahead` places on, and stays. The tokens before it are right as far as
    /// the grammar can tell, but recovery has another use for them.
    pub fn error_ahead(&mut self, ahead: usize, wanted: impl Into<Set>) {
        let here = self.window;
        for _ in 0..ahead {
            self.note_progress();
            self.advance();
        }
        self.error(wanted);
        if ahead > 0 && !self.log.stopped {
            self.window = here;
        }
    }

    /// Counts the current token, about to be taken, towards being back in step.
    pub(super) fn note_progress(&mut self) {
        if self.muted_for > 0 {
            let fresh_start = self.at_boundary() || self.peek(0).starts_line;
            self.muted_for = if fresh_start { 0 } else { self.muted_for - 1 };
        }
    }

    pub(super) fn give_up(&mut self, limit: Limit) {
        if !self.log.stopped {
            self.log.limit = Some(limit);
            self.stop();
        }
    }

    /// Whether an error here would be a new one. If the last cost no skipping, one token taken is
    /// proof enough at the end of a line or a statement.
    fn is_in_step(&self) -> bool {
        match self.muted_for {
            0 => true,
            1..PROGRESS => self.peek(0).starts_line || self.at_boundary(),
            _ => false,
        }
    }

    fn at_boundary(&self) -> bool {
        self.definition
            .recovery
            .as_ref()
            .is_some_and(|recovery| self.at(recovery.boundaries))
    }

    fn at_stray(&self) -> bool {
        let recovery = self.definition.recovery.as_ref();
        recovery.is_some_and(|recovery| (recovery.is_stray)(self)) && !self.peek(0).starts_line
    }

    fn stop(&mut self) {
        let offset = self.window.current.start;
        let end = Lexeme {
            kind: END_OF_INPUT,
            start: offset,
            end: offset,
        };
        self.window = Window {
            current: end,
            next: end,
            ..self.window
        };
        self.log.stopped = true;
        self.listener = None;
    }

    fn report(&mut self, wanted: Set) {
        let Window {
            previous,
            current,
            expected,
            ..
        } = self.window;
        let repeated = self
            .log
            .errors
            .last()
            .is_some_and(|last| last.span.start >= current.start);
        if self.log.stopped || repeated {
            return;
        }
        if self.log.errors.len() == MAX_ERRORS {
            return self.give_up(Limit::Errors);
        }
        let (found, length) = self.found();
        let (line, column) = self.locator.locate(current.start);
        let vocabulary = self.scanner.vocabulary;
        let error = Diagnostic {
            span: current.start..current.start + length,
            previous_end: previous.end,
            line,
            column,
            found,
            expected: expected
                .kinds()
                .filter_map(|kind| vocabulary.terminal(kind))
                .collect(),
            rule: self.rule,
            code: self
                .definition
                .recovery
                .as_ref()
                .and_then(|recovery| (recovery.code)(self, wanted)),
            suggestion: self.suggestion(),
        };
        self.trace(|| Step::Error(error.clone()));
        self.log.errors.push(error);
    }

    /// The current token, and how many of its bytes to point at.
    fn found(&self) -> (Found, usize) {
        let text = self.scanner.text(self.window.current);
        match self.window.current.kind {
            END_OF_INPUT => (Found::EndOfInput, 0),
            ILLEGAL_CHARACTER => (
                Found::IllegalCharacter(text.chars().next().unwrap_or_default()),
                text.len(),
            ),
            UNCLOSED_COMMENT => {
                let comment = self.scanner.comment_at(text);
                (
                    Found::UnclosedComment,
                    comment.map_or(0, |comment| comment.opener().len()),
                )
            }
            UNCLOSED_STRING => (Found::UnclosedString, 1),
            _ => (Found::Token(text.to_owned()), text.len()),
        }
    }

    /// A misspelled keyword is a name. Where a name may stand, the error shows one token late, and
    /// where a call may, as in `whlie (a) do`, only after the `)`.
    fn suggestion(&self) -> Option<Suggestion> {
        let Window {
            previous,
            current,
            expected_previous,
            expected,
            ..
        } = self.window;
        let callee = self.callee.filter(|_| self.scanner.text(previous) == ")");
        let mut suspects = [(current, expected), (previous, expected_previous)]
            .into_iter()
            .chain(callee);
        suspects.find_map(|(word, expected)| {
            let keyword = self
                .scanner
                .vocabulary
                .keyword(self.slip(word, expected)?)?;
            Some(Suggestion {
                written: self.scanner.text(word).to_owned(),
                keyword,
            })
        })
    }

    /// The one of `keywords` that a token is a misspelling of.
    pub(super) fn slip(&self, word: Lexeme, keywords: Set) -> Option<Kind> {
        let vocabulary = self.scanner.vocabulary;
        let keywords = keywords
            .kinds()
            .filter_map(|kind| Some((kind, vocabulary.keyword(kind)?)));
        let is_name = vocabulary.class(word.kind) == Class::Name;
        is_name.then(|| spelling::intended_keyword(self.scanner.text(word), keywords))?
    }
}
