//! What says whether a source is valid: a reference parser, or else the lab's grammar.

use std::ops::Range;
use std::path::{Path, PathBuf};

use parsegrade::{Diagnostic, Language};

use crate::files::FileError;
use crate::grammar::{self, Found, Grammar, Limit, Parser, SyntaxError, Terminal};
use crate::text::{self, Position};

pub struct Oracle {
    /// Present for a built-in language, whose reference parser then has the last word.
    pub language: Option<Language>,
    /// The grammar's file, or for a built-in language its name.
    pub path: PathBuf,
    pub text: String,
    pub parser: Parser,
    /// How each doubtful thing in the grammar was read.
    pub notes: Vec<grammar::Note>,
}

/// A syntax error, and the stretch of source in which it may fairly be reported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub at: Position,
    /// The last character of the last good token.
    pub from: Position,
    /// Just past the offending token.
    pub to: Position,
    pub found: Offender,
    pub expected: Vec<Terminal>,
    pub end_expected: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Offender {
    Token(String),
    End,
    Illegal(String),
    /// The opener of a comment or a string that is never closed.
    Unclosed(String),
}

impl Oracle {
    pub fn builtin(language: Language) -> Result<Self, FileError> {
        Ok(Self {
            language: Some(language),
            ..Self::read(Path::new(language.name()), language.grammar())?
        })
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
            language: None,
            path: path.to_owned(),
            text,
            parser: Parser::new(reading.grammar),
            notes: reading.notes,
        })
    }

    pub fn grammar(&self) -> &Grammar {
        self.parser.grammar()
    }

    /// The language's name, or the grammar's file name.
    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The source's errors, in order; none if it is valid. A source past a limit gets no verdict.
    pub fn errors(&self, source: &str) -> Result<Vec<Site>, Limit> {
        let Some(language) = self.language else {
            return self
                .parser
                .check(source)
                .map_or_else(|error| Ok(vec![self.site(source, &error)?]), |()| Ok(Vec::new()));
        };
        let parse = language.parse(source);
        if parse.tree.is_none() && parse.errors.is_empty() {
            return Err(Limit::Depth);
        }
        Ok(parse.errors.iter().map(|diagnostic| self.reference_site(source, diagnostic)).collect())
    }

    /// The tree of a valid source as an S-expression, if there is exactly one.
    pub fn tree(&self, source: &str) -> Option<String> {
        match self.language {
            Some(language) => language.parse(source).tree.map(|tree| tree.to_string()),
            None => self
                .parser
                .parse(source)
                .ok()
                .filter(|parsed| !parsed.ambiguous)
                .map(|parsed| parsed.tree(self.grammar(), source)),
        }
    }

    fn site(&self, source: &str, error: &SyntaxError) -> Result<Site, Limit> {
        let text = source[error.span.clone()].to_owned();
        let found = match error.found {
            Found::Token(_) => Offender::Token(text),
            Found::End => Offender::End,
            Found::Illegal => Offender::Illegal(text),
            Found::Unclosed => Offender::Unclosed(text),
            Found::Past(limit) => return Err(limit),
        };
        let expected =
            error.expected.iter().map(|&id| self.grammar().terminals[id].clone()).collect();
        Ok(Site::new(
            source,
            error.previous_end,
            error.span.clone(),
            found,
            expected,
            error.end_expected,
        ))
    }

    fn reference_site(&self, source: &str, diagnostic: &Diagnostic) -> Site {
        use parsegrade::{Found, Terminal as Named};
        let text = source[diagnostic.span.clone()].to_owned();
        let found = match diagnostic.found {
            Found::EndOfInput => Offender::End,
            Found::IllegalCharacter(_) => Offender::Illegal(text),
            Found::UnclosedComment | Found::UnclosedString => Offender::Unclosed(text),
            _ => Offender::Token(text),
        };
        let in_grammar = |named: &Named| {
            let is_literal = matches!(named, Named::Literal(_));
            let same = |terminal: &&Terminal| {
                terminal.name() == named.name()
                    && matches!(terminal, Terminal::Literal(_)) == is_literal
            };
            self.grammar().terminals.iter().find(same).cloned()
        };
        let expected = diagnostic.expected.iter().filter_map(in_grammar).collect();
        let end_expected = diagnostic.expected.contains(&Named::EndOfInput);
        Site::new(
            source,
            diagnostic.previous_end,
            diagnostic.span.clone(),
            found,
            expected,
            end_expected,
        )
    }
}

impl Site {
    fn new(
        source: &str,
        previous_end: usize,
        span: Range<usize>,
        found: Offender,
        expected: Vec<Terminal>,
        end_expected: bool,
    ) -> Self {
        // One past a line end is still on its line: reporting it a line late is a fault.
        let past = |end: usize| {
            let last = Position::of(source, end.saturating_sub(1));
            Position { column: last.column + 1, ..last }
        };
        let to = match found {
            Offender::End => Position::of(source, source.len()).max(past(source.len())),
            Offender::Unclosed(_) => {
                past(source[span.start..].find('\n').map_or(source.len(), |at| span.start + at + 1))
            }
            Offender::Token(_) | Offender::Illegal(_) => past(span.end),
        };
        let from = Position::of(source, previous_end.saturating_sub(1));
        Self { at: Position::of(source, span.start), from, to, found, expected, end_expected }
    }

    /// The same error in a text where its lines have moved.
    pub(super) fn moved(self, lines: isize) -> Self {
        let shift =
            |at: Position| Position { line: at.line.saturating_add_signed(lines).max(1), ..at };
        Self { at: shift(self.at), from: shift(self.from), to: shift(self.to), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_runs_from_the_last_good_token_to_the_end_of_the_offender() {
        for (language, source, expected) in [
            (Language::MicroLang2, "program x :=\n\n  then end", "1:12 3:3 3:7"),
            (Language::MicroLang2, "program x := 1\n\n", "1:14 1:15 3:1"),
            (Language::MicroLang2, "", "1:1 1:1 1:2"),
            (Language::Bal, "SUB m\n  LET x =\nEND SUB\n", "2:9 2:10 2:11"),
            (Language::Pascal, "program p; { open\nbegin end.\n", "1:10 1:12 1:19"),
        ] {
            let by_reference = Oracle::builtin(language).unwrap();
            let by_grammar = Oracle::read(Path::new("copy.ebnf"), language.grammar()).unwrap();
            for oracle in [by_reference, by_grammar] {
                let site = &oracle.errors(source).unwrap()[0];
                assert_eq!(
                    format!("{} {} {}", site.from, site.at, site.to),
                    expected,
                    "{source:?}"
                );
            }
        }
    }
}
