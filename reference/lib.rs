//! Hand-written recursive-descent reference parsers for five lab languages.
//!
//! ```
//! use parsegrade::Language;
//!
//! let parse = Language::MicroLang2.parse("program x := a + b * 2 end");
//! assert_eq!(parse.tree.unwrap().to_string(), "(program (:= x (+ a (* b 2))))");
//!
//! let parse = Language::MicroLang2.parse("program x := a + end");
//! assert_eq!((parse.errors[0].line, parse.errors[0].column), (1, 18));
//! ```
//!
//! To read the source, start with `microlang2/parser.rs`, then `cursor/mod.rs`. Each language has a
//! `grammar.ebnf`, a `vocabulary.rs` of its terminals, and a `parser.rs` with one function a rule.
//! Those that go on after an error keep that apart, in a `recovery.rs`. A line of a parser that
//! calls it does nothing in a valid program, so a first reading can pass over it. Nothing here does
//! I/O or knows about grading.

mod cursor;
mod diagnostic;
mod language;
mod pattern;
mod position;
mod recovery;
mod scanner;
mod set;
mod spelling;
mod token;
mod tree;
mod vocabulary;

mod bal;
mod microlang2;
mod oberon0;
mod pascal;
mod simple;

#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, Found, Limit, MAX_ERRORS, MAX_NESTING, Suggestion};
pub use language::{Language, Parse};
// The `parsegrade` command suggests keywords for any grammar by the same measure.
#[doc(hidden)]
pub use spelling::intended_keyword;
pub use token::{Class, Step, Terminal, Token};
pub use tree::Tree;
