//! What `parse` reads a source with: a reference parser, or else the lab's grammar.

use std::path::Path;

use parsegrade::{Language, Limit, MAX_ERRORS, MAX_NESTING};

use crate::cli::console;
use crate::files::FileError;
use crate::grammar::{self, Parser};
use crate::lab::{Settings, Syntax};
use crate::report::source::tokens::Word;
use crate::report::source::trace::Line;
use crate::report::source::{SyntaxError, by_grammar};
use crate::text::Position;

pub enum Reader {
    Reference(Language),
    Grammar(Box<Parser>),
}

/// A source that has a verdict: a tree, or errors.
pub struct Outcome {
    pub tree: Option<String>,
    pub errors: Vec<SyntaxError>,
}

impl Reader {
    pub fn load(lab: &Path) -> Result<Self, FileError> {
        let settings = Settings::load(lab)?;
        Ok(match settings.syntax {
            Syntax::Builtin(language) => Self::Reference(language),
            _ => Self::Grammar(Box::new(settings.oracle(Path::new("."))?.parser)),
        })
    }

    /// Fails if the source is past a limit, and so has no verdict.
    pub fn parse(&self, file: &Path, source: &str) -> Result<Outcome, FileError> {
        match self {
            Self::Reference(language) => by_reference(*language, file, source),
            Self::Grammar(parser) => by_grammar(parser, file, source),
        }
    }

    pub fn ignores_case(&self) -> bool {
        match self {
            Self::Reference(language) => language.ignores_case(),
            Self::Grammar(parser) => parser.grammar().ignore_case,
        }
    }

    pub fn words<'s>(&'s self, source: &'s str, each: impl FnMut(Word<'s>)) {
        match self {
            Self::Reference(language) => {
                language.tokens(source).map(|token| Word::new(source, &token)).for_each(each);
            }
            Self::Grammar(parser) => by_grammar::words(parser, source).for_each(each),
        }
    }

    pub fn trace(&self, source: &str, mut each: impl FnMut(Line) + Send) {
        match self {
            Self::Reference(language) => {
                let mut depth = 0;
                language.trace(source, |step| {
                    Line::of_step(source, step, &mut depth).into_iter().for_each(&mut each);
                });
            }
            Self::Grammar(parser) => match parser.parse(source) {
                Ok(parsed) => by_grammar::trace(parser, source, &parsed, each),
                Err(_) => {
                    console::note("with a grammar as the lab, only a valid source has a trace")
                }
            },
        }
    }
}

fn by_reference(language: Language, file: &Path, source: &str) -> Result<Outcome, FileError> {
    let parse = language.parse(source);
    match parse.limit {
        Some(Limit::Nesting { line, column }) if parse.errors.is_empty() => {
            return Err(too_deep(file).at(Position { line, column }));
        }
        Some(Limit::Nesting { .. }) => {
            console::note(&format!("stopped at the limit of {MAX_NESTING} levels of nesting"));
        }
        Some(_) => console::note(&format!("stopped at the limit of {MAX_ERRORS} errors")),
        None => {}
    }
    Ok(Outcome {
        tree: parse.tree.map(|tree| tree.to_string()),
        errors: parse.errors.iter().map(SyntaxError::from).collect(),
    })
}

fn by_grammar(parser: &Parser, file: &Path, source: &str) -> Result<Outcome, FileError> {
    let error = match parser.parse(source) {
        Err(error) => error,
        Ok(parsed) => {
            if parsed.ambiguous {
                console::note("the grammar allows more than one grouping; this is one of them");
            }
            return Ok(Outcome {
                tree: Some(parsed.tree(parser.grammar(), source)),
                errors: vec![],
            });
        }
    };
    let refusal = match error.found {
        grammar::Found::Past(grammar::Limit::Depth) => too_deep(file),
        grammar::Found::Past(grammar::Limit::Size) => {
            FileError::new(file, "as UTF-8, this file is larger than the limit of 16 MiB")
        }
        grammar::Found::Past(grammar::Limit::Ambiguity) => {
            FileError::new(file, "the grammar reads this in too many ways to follow")
                .help("`parsegrade grammar` shows where its alternatives overlap")
        }
        _ => {
            return Ok(Outcome {
                tree: None,
                errors: vec![by_grammar::error(parser, source, &error)],
            });
        }
    };
    Err(refusal.at(Position::of(source, error.span.start)))
}

fn too_deep(file: &Path) -> FileError {
    FileError::new(file, format!("this is nested deeper than the limit of {MAX_NESTING} levels"))
        .help("move the inner part out, into statements of its own")
}
