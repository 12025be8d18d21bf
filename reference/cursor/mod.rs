//! The cursor that all five parsers move over their tokens.
//!
//! Every question that a parser asks with [`Cursor::at`] is noted until a token is taken. So when
//! an error comes, the notes are exactly the terminals that could have stood there.
//!
//! No rule returns an error. To stop, the cursor pretends that the input has ended: no loop goes
//! round again, and the rules in progress return without another word.

mod errors;
mod recovery;
mod rule;

pub use rule::Nesting;

use crate::language::Definition;
use crate::position::Locator;
use crate::scanner::{Lexeme, Scanner};
use crate::set::{END_OF_INPUT, Kind, Set};
use crate::tree::Mark;
use crate::{Parse, Step, Token, Tree};

/// Who is told the steps of a trace.
pub type Listener<'s> = &'s mut (dyn FnMut(Step) + Send);

pub struct Cursor<'s> {
    definition: &'static Definition,
    scanner: Scanner<'s>,
    locator: Locator<'s>,
    window: Window,
    /// The last name that stood before a `(`, with the kinds that were tried in its place.
    callee: Option<(Lexeme, Set)>,
    /// The rule being parsed.
    rule: &'static str,
    levels_left: [usize; Nesting::KINDS],
    tree: Tree,
    log: errors::Log,
    listener: Option<Listener<'s>>,
}

/// The current token and its neighbours, each with the kinds that were tried in its place.
#[derive(Clone, Copy)]
struct Window {
    previous: Lexeme,
    current: Lexeme,
    next: Lexeme,
    expected_previous: Set,
    expected: Set,
    expected_next: Set,
}

impl<'s> Cursor<'s> {
    pub fn new(
        definition: &'static Definition,
        source: &'s str,
        max_nesting: usize,
        listener: Option<Listener<'s>>,
    ) -> Self {
        let scanner = Scanner::new(source, definition.vocabulary);
        let current = scanner.scan(0);
        Self {
            definition,
            scanner,
            locator: Locator::new(source),
            window: Window {
                previous: Lexeme { kind: END_OF_INPUT, start: 0, end: 0 },
                current,
                next: scanner.scan(current.end),
                expected_previous: Set::EMPTY,
                expected: Set::EMPTY,
                expected_next: Set::EMPTY,
            },
            callee: None,
            rule: "",
            levels_left: [max_nesting; Nesting::KINDS],
            tree: Tree::new(),
            log: errors::Log::default(),
            listener,
        }
    }

    pub fn finish(self) -> Parse {
        let errors::Log { errors, limit, .. } = self.log;
        Parse { tree: (errors.is_empty() && limit.is_none()).then_some(self.tree), errors, limit }
    }

    /// Whether the current token is one of `kinds`.
    pub fn at(&mut self, kinds: impl Into<Set>) -> bool {
        let kinds = kinds.into();
        self.window.expected = self.window.expected | kinds;
        kinds.contains(self.window.current.kind)
    }

    /// Whether the token after the current one is one of `kinds`.
    pub fn next_is(&mut self, kinds: impl Into<Set>) -> bool {
        let kinds = kinds.into();
        self.window.expected_next = self.window.expected_next | kinds;
        kinds.contains(self.window.next.kind)
    }

    /// The kind of the current token, for a `match` between alternatives that begin with `first`.
    pub fn choose(&mut self, first: Set) -> Kind {
        self.at(first);
        self.window.current.kind
    }

    /// Takes the current token, whatever it is.
    pub fn bump(&mut self) {
        self.trace_token(Step::Take);
        if self.log.is_muted() {
            self.note_progress();
        }
        self.advance();
    }

    /// As [`bump`](Self::bump), adding the token to the tree as it is written.
    pub fn bump_leaf(&mut self) {
        if self.scanner.text(self.window.next) == "(" {
            self.callee = Some((self.window.current, self.window.expected));
        }
        self.tree.leaf(self.text());
        self.bump();
    }

    /// Takes the current token if it is one of `kinds`.
    pub fn eat(&mut self, kinds: impl Into<Set>) -> bool {
        let found = self.at(kinds);
        if found {
            self.bump();
        }
        found
    }

    /// As [`eat`](Self::eat), giving the operator as the grammar spells it.
    pub fn operator(&mut self, kinds: impl Into<Set>) -> Option<&'static str> {
        let kind = self.window.current.kind;
        if self.eat(kinds) { self.scanner.vocabulary.literal(kind) } else { None }
    }

    /// Takes one of `kinds`, or reports an error.
    pub fn expect(&mut self, kinds: impl Into<Set> + Copy) -> bool {
        let found = self.eat(kinds);
        if !found {
            self.error(kinds);
        }
        found
    }

    /// As [`expect`](Self::expect), giving the operator as the grammar spells it.
    pub fn expect_operator(&mut self, kinds: Set) -> &'static str {
        self.operator(kinds).unwrap_or_else(|| {
            self.error(kinds);
            ""
        })
    }

    /// As [`expect`](Self::expect), adding the token to the tree as it is written.
    pub fn leaf(&mut self, kinds: impl Into<Set> + Copy) -> bool {
        let found = self.at(kinds);
        if found {
            self.bump_leaf()
        } else {
            self.error(kinds)
        }
        found
    }

    /// Reports an error unless the input ends here.
    pub fn expect_end(&mut self) {
        if !self.at(END_OF_INPUT) {
            self.error(END_OF_INPUT);
        }
    }

    /// The text of the current token.
    pub fn text(&self) -> &'s str {
        self.scanner.text(self.window.current)
    }

    pub fn mark(&self) -> Mark {
        self.tree.mark()
    }

    /// Makes all that was built since `start` the children of a new node.
    pub fn node_from(&mut self, start: Mark, label: &str) {
        self.tree.node(start, label);
    }

    fn advance(&mut self) {
        let window = &mut self.window;
        (window.previous, window.expected_previous) = (window.current, window.expected);
        (window.current, window.expected) = (window.next, window.expected_next);
        window.expected_next = Set::EMPTY;
        if window.next.kind != END_OF_INPUT {
            window.next = self.scanner.scan(window.next.end);
        }
    }

    fn trace(&mut self, step: impl FnOnce() -> Step) {
        if let Some(listener) = &mut self.listener {
            listener(step());
        }
    }

    fn trace_token(&mut self, step: fn(Token) -> Step) {
        if let Some(listener) = &mut self.listener {
            listener(step(self.scanner.token(self.window.current, &mut self.locator)));
        }
    }
}
