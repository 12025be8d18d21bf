//! The cursor that all five parsers move over their tokens.
//!
//! Each terminal that a parser tries, by [`Cursor::check`] or by taking it, is noted until a token
//! is taken. So when an error comes, the notes are exactly the terminals that could have stood
//! there.
//!
//! No rule returns an error. To stop, the cursor pretends that the input has ended: no loop goes
//! round again, and the rules in progress return without another word.

mod errors;
mod repair;
mod rule;

pub use errors::PROGRESS;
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
    /// Whether an error may have cost or added a block, so that openers and closers will not pair.
    pub blocks_in_doubt: bool,
    /// Tokens still to be taken before another error is believed.
    pub muted_for: u8,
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
    /// Runs a language's parser over a source.
    pub fn parse(
        definition: &'static Definition,
        source: &'s str,
        max_nesting: usize,
        listener: Option<Listener<'s>>,
    ) -> Parse {
        let scanner = Scanner::new(source, definition.vocabulary);
        let current = scanner.scan(0);
        let mut cursor = Self {
            blocks_in_doubt: false,
            muted_for: 0,
            definition,
            scanner,
            locator: Locator::new(source),
            window: Window {
                previous: Lexeme {
                    kind: END_OF_INPUT,
                    start: 0,
                    end: 0,
                },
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
        };
        (definition.start)(&mut cursor);
        let errors::Log { errors, limit, .. } = cursor.log;
        Parse {
            tree: (errors.is_empty() && limit.is_none()).then_some(cursor.tree),
            errors,
            limit,
        }
    }

    /// Whether the current token is one of `kinds`.
    pub fn at(&self, kinds: impl Into<Set>) -> bool {
        kinds.into().contains(self.window.current.kind)
    }

    /// Notes that `kinds` may stand here, and says whether one does.
    pub fn check(&mut self, kinds: impl Into<Set> + Copy) -> bool {
        self.window.expected = self.window.expected | kinds;
        self.at(kinds)
    }

    /// As [`check`](Self::check), for the token after the current one.
    pub fn check_next(&mut self, kinds: impl Into<Set> + Copy) -> bool {
        self.window.expected_next = self.window.expected_next | kinds;
        kinds.into().contains(self.window.next.kind)
    }

    /// The kind of the current token, for a `match` between alternatives that begin with `first`.
    pub fn choose(&mut self, first: Set) -> Kind {
        self.check(first);
        self.window.current.kind
    }

    /// Takes the current token if it is one of `kinds`.
    pub fn eat(&mut self, kinds: impl Into<Set> + Copy) -> bool {
        let found = self.check(kinds);
        if found {
            self.take();
        }
        found
    }

    /// As [`eat`](Self::eat), giving the operator as the grammar spells it.
    pub fn operator(&mut self, kinds: impl Into<Set> + Copy) -> Option<&'static str> {
        let kind = self.window.current.kind;
        if self.eat(kinds) {
            self.scanner.vocabulary.literal(kind)
        } else {
            None
        }
    }

    /// Takes one of `kinds`, or reports an error. Gives a keyword or a symbol as the grammar spells
    /// it.
    pub fn expect(&mut self, kinds: impl Into<Set> + Copy) -> &'static str {
        self.demand(kinds.into());
        self.operator(kinds).unwrap_or_default()
    }

    /// As [`expect`](Self::expect), adding the token to the tree as it is written.
    pub fn leaf(&mut self, kinds: impl Into<Set> + Copy) {
        self.demand(kinds.into());
        if self.at(kinds) {
            if self.scanner.text(self.window.next) == "(" {
                self.callee = Some((self.window.current, self.window.expected));
            }
            self.tree.leaf(self.scanner.text(self.window.current));
            self.take();
        }
    }

    /// The point from which [`node_from`](Self::node_from) can later gather a node's children.
    pub fn mark(&self) -> Mark {
        self.tree.mark()
    }

    /// Makes all that was built since `start` the children of a new node.
    pub fn node_from(&mut self, start: Mark, label: &str) {
        self.tree.node(start, label);
    }

    /// Reports an error unless one of `kinds` is here, and then lets recovery look for one.
    fn demand(&mut self, kinds: Set) {
        if !self.check(kinds) {
            self.error(kinds);
            if let Some(recovery) = &self.definition.recovery {
                (recovery.seek)(self, kinds);
            }
        }
    }

    fn take(&mut self) {
        // The end of input and an assumed token have no text, and so are no step forward.
        if !self.window.current.is_empty() {
            self.trace_token(Step::Take);
            self.note_progress();
        }
        self.advance();
    }

    fn advance(&mut self) {
        let window = &mut self.window;
        if !window.current.is_empty() {
            (window.previous, window.expected_previous) = (window.current, window.expected);
        }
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
            listener(step(
                self.scanner.token(self.window.current, &mut self.locator),
            ));
        }
    }
}
