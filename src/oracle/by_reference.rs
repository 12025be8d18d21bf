//! A built-in language's reference parser as the oracle.

use parsegrade::{Diagnostic, Language, Parse, Terminal as Named, Token};

use super::{Authority, Caveat, Event, Judgement, Oracle, PastLimit, Step, Word};
use crate::syntax::{Found, Limit, SyntaxError, Terminal};
use crate::text::Position;

pub struct ByReference(pub Language);

impl Authority for ByReference {
    fn name(&self) -> &'static str {
        "the reference parser"
    }

    fn errors(&self, oracle: &Oracle, source: &str) -> Result<Vec<SyntaxError>, PastLimit> {
        errors(oracle, source, &self.0.parse(source))
    }

    fn parse(&self, oracle: &Oracle, source: &str) -> Result<Judgement, PastLimit> {
        let parse = self.0.parse(source);
        Ok(Judgement {
            errors: errors(oracle, source, &parse)?,
            tree: parse.tree.map(|tree| tree.to_string()),
            caveat: parse.limit.map(|limit| match limit {
                parsegrade::Limit::Nesting { .. } => Caveat::TooDeep,
                _ => Caveat::TooManyErrors,
            }),
        })
    }

    fn words<'s>(&self, _: &'s Oracle, source: &'s str, each: &mut dyn FnMut(Word<'s>)) {
        self.0
            .tokens(source)
            .for_each(|token| each(word(source, &token)));
    }

    fn trace(&self, oracle: &Oracle, source: &str, each: &mut (dyn FnMut(Step) + Send)) -> bool {
        use parsegrade::Step::{Enter, Error, Leave, Skip, Take};
        let mut depth = 0;
        self.0.trace(source, |step| match step {
            Enter(rule) => {
                each(Step {
                    depth,
                    event: Event::Enter(rule),
                });
                depth += 1;
            }
            Leave => depth -= 1,
            Take(token) => each(Step {
                depth,
                event: Event::Take(word(source, &token)),
            }),
            Skip(token) => each(Step {
                depth,
                event: Event::Skip(word(source, &token)),
            }),
            Error(found) => each(Step {
                depth,
                event: Event::Error(error(oracle, source, &found)),
            }),
            _ => {}
        });
        true
    }
}

fn errors(oracle: &Oracle, source: &str, parse: &Parse) -> Result<Vec<SyntaxError>, PastLimit> {
    match parse.limit {
        Some(parsegrade::Limit::Nesting { line, column }) if parse.errors.is_empty() => {
            Err((Limit::Depth, Position { line, column }))
        }
        _ => Ok(parse
            .errors
            .iter()
            .map(|found| error(oracle, source, found))
            .collect()),
    }
}

fn error(oracle: &Oracle, source: &str, diagnostic: &Diagnostic) -> SyntaxError {
    let text = source[diagnostic.span.clone()].to_owned();
    let found = match diagnostic.found {
        parsegrade::Found::EndOfInput => Found::End,
        parsegrade::Found::IllegalCharacter(_) => Found::Illegal(text),
        parsegrade::Found::UnclosedComment => Found::UnclosedComment(text),
        parsegrade::Found::UnclosedString => Found::UnclosedString(text),
        _ => Found::Token(text),
    };
    let in_grammar = |named: &Named| match *named {
        Named::Literal(text) => Some(Terminal::Literal(text.to_owned())),
        Named::Pattern(name) => {
            let mut terminals = oracle.grammar().terminals.iter();
            terminals
                .find(|it| it.is_pattern() && it.name() == name)
                .cloned()
        }
        Named::EndOfInput => None,
    };
    let suggestion = diagnostic.suggestion.as_ref();
    SyntaxError {
        expected: diagnostic.expected.iter().filter_map(in_grammar).collect(),
        end_expected: diagnostic.expected.contains(&Named::EndOfInput),
        code: diagnostic.code,
        suggestion: suggestion.map(|it| (it.written.clone(), it.keyword.to_owned())),
        ..SyntaxError::new(
            source,
            diagnostic.previous_end,
            diagnostic.span.clone(),
            found,
        )
    }
}

fn word<'s>(source: &'s str, token: &Token) -> Word<'s> {
    Word {
        at: Position {
            line: token.line,
            column: token.column,
        },
        text: &source[token.span.clone()],
        class: token.class,
        pattern: match token.terminal {
            Some(Named::Pattern(name)) => Some(name),
            _ => None,
        },
    }
}
