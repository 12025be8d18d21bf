//! A lab's own grammar as the oracle.

use parsegrade::{Class, intended_keyword};

use super::{Authority, Caveat, Event, Judgement, Oracle, PastLimit, Step, Word};
use crate::grammar::{Parsed, Parser, Symbol};
use crate::syntax::{SyntaxError, Terminal, Unparsed};
use crate::text::Position;

pub struct ByGrammar;

impl Authority for ByGrammar {
    fn name(&self) -> &'static str {
        "the grammar"
    }

    fn errors(&self, oracle: &Oracle, source: &str) -> Result<Vec<SyntaxError>, PastLimit> {
        oracle
            .parser()
            .check(source)
            .err()
            .map(first_error)
            .into_iter()
            .collect()
    }

    fn parse(&self, oracle: &Oracle, source: &str) -> Result<Judgement, PastLimit> {
        Ok(match oracle.parser().parse(source) {
            Ok(parsed) => Judgement {
                tree: Some(parsed.tree(oracle.grammar(), source)),
                errors: Vec::new(),
                caveat: parsed.ambiguous.then_some(Caveat::Ambiguous),
            },
            Err(unparsed) => {
                let mut error = first_error(unparsed)?;
                error.suggestion = suggestion(oracle.parser(), source, &error);
                Judgement {
                    errors: vec![error],
                    ..Judgement::default()
                }
            }
        })
    }

    fn words<'s>(&self, oracle: &'s Oracle, source: &'s str, each: &mut dyn FnMut(Word<'s>)) {
        words(oracle.parser(), source).for_each(each);
    }

    fn trace(&self, oracle: &Oracle, source: &str, each: &mut (dyn FnMut(Step) + Send)) -> bool {
        let parser = oracle.parser();
        parser
            .parse(source)
            .map(|parsed| trace(parser, source, &parsed, each))
            .is_ok()
    }
}

fn first_error(unparsed: Unparsed) -> Result<SyntaxError, PastLimit> {
    match unparsed {
        Unparsed::Invalid(error) => Ok(*error),
        Unparsed::Past(limit, at) => Err((limit, at)),
    }
}

fn words<'s>(parser: &'s Parser, source: &'s str) -> impl Iterator<Item = Word<'s>> {
    let (mut offset, mut at) = (0, Position { line: 1, column: 1 });
    parser.scan(source).into_iter().map(move |token| {
        let gap = &source[offset..token.span.start];
        at = match Position::of(gap, gap.len()) {
            Position { line: 1, column } => Position {
                column: at.column + column - 1,
                ..at
            },
            Position { line, column } => Position {
                line: at.line + line - 1,
                column,
            },
        };
        offset = token.span.start;
        let text = &source[token.span];
        // A grammar does not say which patterns are names, so their first character must.
        let (class, pattern) = match token.terminal.map(|id| &parser.grammar().terminals[id]) {
            None => (Class::Invalid, None),
            Some(literal) if literal.is_keyword() => (Class::Keyword, None),
            Some(Terminal::Literal(_)) => (Class::Symbol, None),
            Some(pattern) if is_name(text) => (Class::Name, Some(pattern.name())),
            Some(pattern) if text.trim().is_empty() => (Class::LineEnd, Some(pattern.name())),
            Some(pattern) => (Class::Constant, Some(pattern.name())),
        };
        Word {
            at,
            text,
            class,
            pattern,
        }
    })
}

/// The derivation, in the order in which a recursive-descent parser would go through it.
fn trace(parser: &Parser, source: &str, parsed: &Parsed, mut each: impl FnMut(Step)) {
    let mut words = words(parser, source);
    let mut pending = vec![(0, 0)];
    while let Some((index, depth)) = pending.pop() {
        let node = &parsed.nodes[index];
        let event = match node.symbol {
            Symbol::Rule(rule) => Some(Event::Enter(&parser.grammar().rules[rule].name)),
            Symbol::Terminal(_) => words.next().map(Event::Take),
        };
        event
            .into_iter()
            .for_each(|event| each(Step { depth, event }));
        pending.extend(node.children.clone().rev().map(|child| (child, depth + 1)));
    }
}

/// A name, at the error or just before it, that is a slip for a keyword that would fit there.
fn suggestion(parser: &Parser, source: &str, error: &SyntaxError) -> Option<(String, String)> {
    let tokens = parser.scan(&source[..error.span.end]);
    let terminals: Vec<_> = tokens.iter().map_while(|token| token.terminal).collect();
    let all = &parser.grammar().terminals;
    let mut suspects = (0..terminals.len())
        .rev()
        .take(if error.span.is_empty() { 1 } else { 2 });
    suspects.find_map(|index| {
        let written = &source[tokens[index].span.clone()];
        if all[terminals[index]].is_keyword() || !is_name(written) {
            return None;
        }
        let fits =
            |id| parser.check_terminals(&[&terminals[..index], &[id]].concat()) != Err(index);
        let keywords = (0..all.len()).filter(|&id| all[id].is_keyword());
        // Trying a keyword in its place costs a parse, so only those that are near are tried.
        let near = keywords.filter_map(|id| intended_keyword(written, [(id, all[id].name())]));
        let meant = intended_keyword(
            written,
            near.filter(|&id| fits(id)).map(|id| (id, all[id].name())),
        )?;
        Some((written.to_owned(), all[meant].name().to_owned()))
    })
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}
