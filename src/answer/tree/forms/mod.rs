//! The forms in which trees are printed. Each reader only says which tokens stand inside which.

mod brackets;
mod calls;
mod derivation;
mod graphviz;
mod indented;
mod json;
mod lines;
mod postfix;
mod sideways;
mod xml;

use super::Words;
use super::token::Event;
pub use indented::Indent;
pub use postfix::instructions;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Json,
    Xml,
    Graphviz,
    /// `(+ a b)`, `('+', 'a', 'b')`.
    Brackets,
    /// `Add(a, b)`: the label stands before its brackets.
    Terms,
    /// `x := a + (b * c)`: as brackets, and a line holds together too.
    Infix,
    Indented(Indent, Tokens),
    Sideways,
    /// Lines that enter and leave a rule.
    Calls(Tokens),
    /// The productions of a leftmost derivation, one a line.
    Derivation(Tokens),
    Postfix,
}

/// When a trace prints a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tokens {
    Taken,
    /// As the scanner finds it, which is when the one before it is taken.
    Scanned,
}

/// What a form needs to know of the program besides its output.
#[derive(Clone, Default)]
pub struct Habits {
    /// The words with which its postfix code applies a binary operator.
    pub instructions: Vec<String>,
    /// In its indented trees an `else` stands level with its `if`, as in source.
    pub else_is_level: bool,
}

impl Form {
    /// Of two forms that read a program's output equally well, the earlier is the safer.
    pub const ALL: [Self; 18] = [
        Self::Json,
        Self::Xml,
        Self::Graphviz,
        Self::Brackets,
        Self::Terms,
        Self::Infix,
        Self::Indented(Indent::Spaces, Tokens::Taken),
        Self::Indented(Indent::Guides, Tokens::Taken),
        Self::Indented(Indent::Yaml, Tokens::Taken),
        Self::Indented(Indent::WithTerms, Tokens::Taken),
        Self::Indented(Indent::Fixed, Tokens::Taken),
        Self::Indented(Indent::Guides, Tokens::Scanned),
        Self::Sideways,
        Self::Calls(Tokens::Taken),
        Self::Calls(Tokens::Scanned),
        Self::Derivation(Tokens::Taken),
        Self::Derivation(Tokens::Scanned),
        Self::Postfix,
    ];

    /// Every `Open` has its `Close`.
    pub fn read<'t>(self, text: &'t str, words: &Words, habits: &Habits) -> Vec<Event<'t>> {
        let lines = |tokens| lines::split(text, words, tokens);
        let mut nest = Nest::default();
        match self {
            Self::Json => json::read(text, words, &mut nest),
            Self::Xml => xml::read(text, words, &mut nest),
            Self::Graphviz => graphviz::read(text, words, &mut nest),
            Self::Brackets => brackets::read(text, words, false, &mut nest),
            Self::Terms => brackets::read(text, words, true, &mut nest),
            Self::Infix => brackets::read_by_line(text, words, &mut nest),
            Self::Indented(indent, tokens) => indented::read(
                &lines(tokens),
                words,
                indent,
                habits.else_is_level,
                &mut nest,
            ),
            Self::Sideways => sideways::read(&lines(Tokens::Taken), words, &mut nest),
            Self::Calls(tokens) => calls::read(&lines(tokens), words, &mut nest),
            Self::Derivation(tokens) => derivation::read(&lines(tokens), words, &mut nest),
            Self::Postfix => postfix::read(text, words, &habits.instructions, &mut nest),
        }
        nest.close_to(0);
        nest.events
    }
}

/// A tree being written down.
#[derive(Default)]
struct Nest<'t> {
    events: Vec<Event<'t>>,
    depth: usize,
}

impl<'t> Nest<'t> {
    fn open(&mut self) {
        self.events.push(Event::Open);
        self.depth += 1;
    }

    fn close(&mut self) {
        self.close_to(self.depth.saturating_sub(1));
    }

    fn close_to(&mut self, depth: usize) {
        while self.depth > depth {
            self.events.push(Event::Close);
            self.depth -= 1;
        }
    }

    fn token(&mut self, token: &'t str) {
        self.events.push(Event::Token(token));
    }

    /// Adds a text's tokens, with no nesting of their own.
    fn text(&mut self, text: &'t str, words: &Words) {
        let tokens = super::token::tokens(text, words);
        self.events.extend(tokens.into_iter().map(Event::Token));
    }

    /// Adds a node that has a text's tokens and nothing else.
    fn leaf(&mut self, text: &'t str, words: &Words) {
        self.open();
        self.text(text, words);
        self.close();
    }
}
