//! Puts what a lab's own grammar makes of a source into the forms that a reference parser's take.

use parsegrade::{Class, Found};

use super::tokens::Word;
use super::trace::{Event, Line};
use super::{SyntaxError, Wanted};
use crate::grammar::{self, Parsed, Parser, Symbol, Terminal};
use crate::text::Position;

pub fn error(parser: &Parser, source: &str, error: &grammar::SyntaxError) -> SyntaxError {
    let grammar = parser.grammar();
    let text = &source[error.span.clone()];
    let found = match (error.found, text.chars().next()) {
        (grammar::Found::Illegal, Some(c)) => Found::IllegalCharacter(c),
        (grammar::Found::Unclosed, _)
            if grammar.comments.iter().any(|it| text.starts_with(&it.open)) =>
        {
            Found::UnclosedComment
        }
        (grammar::Found::Unclosed, _) => Found::UnclosedString,
        (_, Some(_)) => Found::Token(text.to_owned()),
        (_, None) => Found::EndOfInput,
    };
    let expected = error.expected.iter().map(|&id| match &grammar.terminals[id] {
        Terminal::Literal(text) => Wanted::Literal(text.clone()),
        Terminal::Pattern { name, .. } => Wanted::Pattern(name.clone()),
    });
    SyntaxError {
        at: Position::of(source, error.span.start),
        span: error.span.clone(),
        found,
        expected: expected.chain(error.end_expected.then_some(Wanted::EndOfInput)).collect(),
        code: None,
        slip: slip(parser, source, error),
    }
}

pub fn words<'s>(parser: &'s Parser, source: &'s str) -> impl Iterator<Item = Word<'s>> {
    let (mut offset, mut at) = (0, Position { line: 1, column: 1 });
    parser.scan(source).into_iter().map(move |token| {
        let gap = &source[offset..token.span.start];
        at = match Position::of(gap, gap.len()) {
            Position { line: 1, column } => Position { column: at.column + column - 1, ..at },
            Position { line, column } => Position { line: at.line + line - 1, column },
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
        Word { at, text, class, pattern }
    })
}

/// The derivation, in the order in which a recursive-descent parser would go through it.
pub fn trace(parser: &Parser, source: &str, parsed: &Parsed, mut each: impl FnMut(Line)) {
    let mut words = words(parser, source);
    let mut pending = vec![(0, 0)];
    while let Some((index, depth)) = pending.pop() {
        let node = &parsed.nodes[index];
        let event = match node.symbol {
            Symbol::Rule(rule) => Some(Event::Enter(&parser.grammar().rules[rule].name)),
            Symbol::Terminal(_) => words.next().map(Event::Take),
        };
        event.into_iter().for_each(|event| each(Line { depth, event }));
        pending.extend(node.children.clone().rev().map(|child| (child, depth + 1)));
    }
}

/// A name, at the error or just before it, that is one slip from a keyword that would fit there.
fn slip(parser: &Parser, source: &str, error: &grammar::SyntaxError) -> Option<(String, String)> {
    let tokens = parser.scan(&source[..error.span.end]);
    let terminals: Vec<_> = tokens.iter().map_while(|token| token.terminal).collect();
    let all = &parser.grammar().terminals;
    let mut suspects = (0..terminals.len()).rev().take(if error.span.is_empty() { 1 } else { 2 });
    suspects.find_map(|index| {
        let written = &source[tokens[index].span.clone()];
        if all[terminals[index]].is_keyword()
            || !is_name(written)
            || !(2..=32).contains(&written.len())
        {
            return None;
        }
        let is_near = |keyword: &str| {
            strsim::osa_distance(&written.to_lowercase(), &keyword.to_lowercase()) <= 1
        };
        let fits =
            |id| parser.check_terminals(&[&terminals[..index], &[id]].concat()) != Err(index);
        let meant = (0..all.len())
            .find(|&id| all[id].is_keyword() && is_near(all[id].name()) && fits(id))?;
        Some((written.to_owned(), all[meant].name().to_owned()))
    })
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}
