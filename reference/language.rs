//! The five languages, and the way in to their parsers.

use std::thread;

use crate::cursor::{Cursor, Listener};
use crate::position::Locator;
use crate::scanner::Scanner;
use crate::set::Set;
use crate::vocabulary::Vocabulary;
use crate::{Diagnostic, Limit, MAX_NESTING, Step, Token, Tree};
use crate::{bal, microlang2, oberon0, pascal, simple};

/// A language that has a reference parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Language {
    MicroLang2,
    Simple,
    Pascal,
    Oberon0,
    Bal,
}

/// What a parser made of a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parse {
    /// Present exactly when the source is valid and within the limits.
    pub tree: Option<Tree>,
    /// In the order of the source. At most one, unless the language [recovers](Language::recovers).
    pub errors: Vec<Diagnostic>,
    /// The limit that stopped the parser. If there are no errors, the source has no verdict.
    pub limit: Option<Limit>,
}

impl Language {
    pub const ALL: &[Self] = &[
        Self::MicroLang2,
        Self::Simple,
        Self::Pascal,
        Self::Oberon0,
        Self::Bal,
    ];

    /// The name for a command line or a lab file, such as `oberon0`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The name for a sentence, such as `Oberon-0`.
    pub fn title(self) -> &'static str {
        self.definition().title
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|language| language.name() == name)
    }

    /// The grammar that the parser accepts, in Wirth's EBNF.
    pub fn grammar(self) -> &'static str {
        self.definition().grammar
    }

    /// Whether the parser goes on after an error.
    pub fn recovers(self) -> bool {
        self.definition().recovery.is_some()
    }

    /// Whether keywords and names are the same in either case.
    pub fn ignores_case(self) -> bool {
        self.definition().vocabulary.ignore_case
    }

    pub fn parse(self, source: &str) -> Parse {
        // Nearly every source is shallow, and need not pay for a thread.
        let parse = self.run(source, SHALLOW, None);
        match parse.limit {
            Some(Limit::Nesting { .. }) => on_deep_stack(|| self.run(source, MAX_NESTING, None)),
            _ => parse,
        }
    }

    /// As [`parse`](Self::parse), telling `listener` each step as it is taken.
    pub fn trace(self, source: &str, mut listener: impl FnMut(Step) + Send) -> Parse {
        on_deep_stack(|| self.run(source, MAX_NESTING, Some(&mut listener)))
    }

    /// Every token of a source, valid or not.
    pub fn tokens(self, source: &str) -> impl Iterator<Item = Token> {
        let scanner = Scanner::new(source, self.definition().vocabulary);
        let mut locator = Locator::new(source);
        scanner
            .lexemes(0)
            .map(move |lexeme| scanner.token(lexeme, &mut locator))
    }

    fn run<'s>(self, source: &'s str, max_nesting: usize, listener: Option<Listener<'s>>) -> Parse {
        Cursor::parse(self.definition(), source, max_nesting, listener)
    }

    fn definition(self) -> &'static Definition {
        match self {
            Self::MicroLang2 => &microlang2::DEFINITION,
            Self::Simple => &simple::DEFINITION,
            Self::Pascal => &pascal::DEFINITION,
            Self::Oberon0 => &oberon0::DEFINITION,
            Self::Bal => &bal::DEFINITION,
        }
    }
}

/// All that the shared code knows about one language.
pub struct Definition {
    pub name: &'static str,
    pub title: &'static str,
    pub grammar: &'static str,
    pub vocabulary: &'static Vocabulary,
    /// The function for the grammar's first rule.
    pub start: fn(&mut Cursor),
    /// Absent for a parser that stops at the first error.
    pub recovery: Option<Recovery>,
}

/// What the cursor must know to keep one fault from costing several messages.
pub struct Recovery {
    /// Tokens that end a statement or its first part. Once one is taken, the parser is back in
    /// step.
    pub boundaries: Set,
    /// Keywords that open, divide or close a block.
    pub block_words: Set,
    /// Whether the token at an error is one to resume from, yet is belied by those after it.
    pub is_stray: fn(&Cursor) -> bool,
    /// Called when a terminal that the parser expects is not there, to skip to it if it is near.
    pub seek: fn(&mut Cursor, Set),
    /// The course's number for an error, given what the parser wanted.
    pub code: fn(&Cursor, Set) -> Option<u16>,
}

/// Nesting that is safe on any thread's stack.
const SHALLOW: usize = 64;
/// Room for every kind of nesting at its limit at once, several times over, even unoptimised.
const DEEP_STACK: usize = 16 << 20;

/// Runs `work` on a stack of known size, or on the caller's where no thread can be had.
fn on_deep_stack(mut work: impl FnMut() -> Parse + Send) -> Parse {
    let outcome = thread::scope(|scope| {
        let thread = thread::Builder::new()
            .stack_size(DEEP_STACK)
            .spawn_scoped(scope, &mut work);
        thread.map(|thread| {
            thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    });
    outcome.unwrap_or_else(|_| work())
}
