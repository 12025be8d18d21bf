//! What is right for a source. A reference parser says so, or else the lab's grammar.

mod by_grammar;
mod by_reference;
mod steps;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use parsegrade::Language;

pub use steps::{Event, Step, Word};

use crate::files::FileError;
use crate::grammar::{self, Grammar, Parser};
use crate::syntax::{Limit, SyntaxError};
use crate::text::{self, Position};
use by_grammar::ByGrammar;
use by_reference::ByReference;

pub struct Oracle {
    /// The grammar's file, or for a built-in language its name.
    pub path: PathBuf,
    /// The language's name for a heading.
    pub title: String,
    pub text: String,
    /// How each doubtful thing in the grammar was read.
    pub notes: Vec<grammar::Note>,
    authority: Box<dyn Authority>,
    /// A reference parser does without this, which takes longer to build than a source to parse.
    parser: OnceLock<Parser>,
}

/// What the oracle makes of a source that has a verdict.
#[derive(Default)]
pub struct Judgement {
    /// As an S-expression. Present exactly when there are no errors.
    pub tree: Option<String>,
    pub errors: Vec<SyntaxError>,
    /// Why the above may not be the whole story.
    pub caveat: Option<Caveat>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caveat {
    /// The tree is one of several.
    Ambiguous,
    /// There may be more errors, past the limit on nesting or on their number.
    TooDeep,
    TooManyErrors,
}

/// A limit that leaves a source without a verdict, and where it was passed.
pub type PastLimit = (Limit, Position);

/// Whoever has the last word on a language.
trait Authority: Send + Sync {
    fn name(&self) -> &'static str;
    fn errors(&self, oracle: &Oracle, source: &str) -> Result<Vec<SyntaxError>, PastLimit>;
    fn parse(&self, oracle: &Oracle, source: &str) -> Result<Judgement, PastLimit>;
    fn words<'s>(&self, oracle: &'s Oracle, source: &'s str, each: &mut dyn FnMut(Word<'s>));
    fn trace(&self, oracle: &Oracle, source: &str, each: &mut (dyn FnMut(Step) + Send)) -> bool;
}

impl Oracle {
    pub fn builtin(language: Language) -> Self {
        Self {
            path: language.name().into(),
            title: language.title().to_owned(),
            text: language.grammar().to_owned(),
            notes: Vec::new(),
            authority: Box::new(ByReference(language)),
            parser: OnceLock::new(),
        }
    }

    pub fn read(path: &Path, text: &str) -> Result<Self, FileError> {
        let text = text::plain_line_ends(text).into_owned();
        let reading = grammar::read(&text).map_err(|problems| {
            let errors = problems.iter().map(|problem| FileError {
                help: problem.help(),
                ..FileError::new(path, problem.to_string()).at(problem.at)
            });
            FileError::several(errors)
                .unwrap_or_else(|| FileError::new(path, "this is not a grammar"))
        })?;
        Ok(Self {
            path: path.to_owned(),
            title: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            text,
            notes: reading.notes,
            authority: Box::new(ByGrammar),
            parser: Parser::new(reading.grammar).into(),
        })
    }

    /// The general parser, on this language's grammar.
    pub fn parser(&self) -> &Parser {
        self.parser.get_or_init(|| {
            Parser::new(
                grammar::read(&self.text)
                    .expect("a built-in grammar is valid")
                    .grammar,
            )
        })
    }

    pub fn grammar(&self) -> &Grammar {
        self.parser().grammar()
    }

    /// The language's name, or the grammar's file name.
    pub fn name(&self) -> String {
        self.path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    /// "the reference parser" or "the grammar".
    pub fn authority(&self) -> &'static str {
        self.authority.name()
    }

    /// The source's errors, in order; none if it is valid.
    pub fn errors(&self, source: &str) -> Result<Vec<SyntaxError>, Limit> {
        self.authority
            .errors(self, source)
            .map_err(|(limit, _)| limit)
    }

    /// All that there is to say about a source, which takes longer than [`errors`](Self::errors).
    pub fn parse(&self, source: &str) -> Result<Judgement, PastLimit> {
        self.authority.parse(self, source)
    }

    /// The tree of a valid source as an S-expression, if there is exactly one.
    pub fn tree(&self, source: &str) -> Option<String> {
        self.parse(source)
            .ok()
            .filter(|judgement| judgement.caveat.is_none())?
            .tree
    }

    /// Tells `each` every token of a source, valid or not.
    pub fn words<'s>(&'s self, source: &'s str, mut each: impl FnMut(Word<'s>)) {
        self.authority.words(self, source, &mut each);
    }

    /// Tells `each` the steps of a parse. Returns false if this source has none to tell.
    pub fn trace(&self, source: &str, mut each: impl FnMut(Step) + Send) -> bool {
        self.authority.trace(self, source, &mut each)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_runs_from_the_last_good_token_to_the_end_of_the_offender() {
        for (language, source, expected) in [
            (
                Language::MicroLang2,
                "program x :=\n\n  then end",
                "1:12 3:3 3:7",
            ),
            (Language::MicroLang2, "program x := 1\n\n", "1:14 1:15 3:1"),
            (Language::MicroLang2, "", "1:1 1:1 1:2"),
            (
                Language::Bal,
                "SUB m\n  LET x =\nEND SUB\n",
                "2:9 2:10 2:11",
            ),
            (
                Language::Pascal,
                "program p; { open\nbegin end.\n",
                "1:10 1:12 1:19",
            ),
        ] {
            let by_reference = Oracle::builtin(language);
            let by_grammar = Oracle::read(Path::new("copy.ebnf"), language.grammar()).unwrap();
            for oracle in [by_reference, by_grammar] {
                let error = &oracle.errors(source).unwrap()[0];
                assert_eq!(
                    format!("{} {} {}", error.from, error.at, error.to),
                    expected,
                    "{source:?}"
                );
            }
        }
    }
}
