//! The traits of a case's text: its layout, its tokens, and the kind of its error.

use super::traits::{Lexeme, Note, Trait};
use crate::case::{Case, Category};
use crate::grammar::faults::ScannedCase;
use crate::grammar::{Grammar, Parser, Terminal, Token};
use crate::syntax::Found;

/// No buffer is too small for fewer tokens, or characters of a line, than this.
const LONG: usize = 40;

pub fn traits(parser: &Parser, case: &Case, scanned: &ScannedCase, note: &mut Note) {
    let (grammar, source) = (parser.grammar(), case.source.as_str());
    // A parser that stops at the error never sees what comes after it.
    let seen = &scanned.tokens[..scanned
        .error
        .map_or(usize::MAX, |at| at + 1)
        .min(scanned.tokens.len())];
    let is_all_seen = scanned.error.is_none_or(|at| at == scanned.tokens.len());
    let text = &source[..seen
        .last()
        .filter(|_| !is_all_seen)
        .map_or(source.len(), |last| last.span.end)];
    note(Trait::Any, None);
    if scanned.tokens.is_empty() {
        note(Trait::Empty, None);
    } else if is_all_seen && !source.ends_with('\n') {
        note(Trait::NoFinalLineEnd, Some(source.len()));
    } else if is_all_seen {
        note(Trait::FinalLineEnd, Some(source.len() - 1));
    }
    let places = [
        (Trait::Tab, text.find('\t')),
        (Trait::CarriageReturn, text.find('\r')),
        (Trait::BlankLine, text.find("\n\n").map(|at| at + 1)),
        (Trait::LineBreak, text.trim_end().find('\n')),
        (Trait::Indented, text.find("\n ").map(|at| at + 1)),
        (Trait::NonAscii, text.find(|c: char| !c.is_ascii())),
    ];
    places
        .into_iter()
        .filter(|(_, at)| at.is_some())
        .for_each(|(found, at)| note(found, at));
    let longest_line = text.lines().map(str::len).max().unwrap_or(0);
    let sizes = [
        (Trait::LongLine(longest_line), longest_line),
        (Trait::Long(seen.len()), seen.len()),
    ];
    sizes
        .into_iter()
        .filter(|&(_, size)| size >= LONG)
        .for_each(|(found, _)| note(found, None));

    let mut previous: Option<&Token> = None;
    for token in seen {
        let gap = previous.map_or(0, |previous| previous.span.end)..token.span.start;
        of_comment(grammar, &source[gap.clone()], gap.start, note);
        if let Some(previous) = previous {
            let is_on_its_line = source[gap.clone()]
                .lines()
                .next()
                .is_some_and(|it| !it.trim().is_empty());
            if is_on_its_line && !source[previous.span.clone()].ends_with('\n') {
                note(Trait::CommentAfterCode, Some(gap.start));
            }
            let (before, after) = (token.terminal, previous.terminal);
            let is_word = |it: &Token| !source[it.span.clone()].trim().is_empty();
            let spacing = match &source[gap.clone()] {
                _ if !is_word(previous) || !is_word(token) => vec![],
                "" => vec![
                    Some(Trait::Touching),
                    before.map(Trait::NoSpaceBefore),
                    after.map(Trait::NoSpaceAfter),
                ],
                " " => vec![before.map(Trait::SpaceBefore)],
                _ => vec![],
            };
            spacing
                .into_iter()
                .flatten()
                .for_each(|it| note(it, Some(gap.start)));
            of_neighbours(
                &source[previous.span.clone()],
                &source[gap],
                &source[token.span.clone()],
                token.span.start,
                note,
            );
        }
        of_token(grammar, token, &source[token.span.clone()], note);
        previous = Some(token);
    }
    let end = previous.map_or(0, |last| last.span.end);
    if is_all_seen && !source[end..].trim().is_empty() {
        of_comment(grammar, &source[end..], end, note);
        note(Trait::CommentAtEnd, Some(end));
    }
    if let Some(error) = scanned.error {
        of_error(grammar, case, scanned, error, note);
    }
}

/// The traits of the space between two tokens.
fn of_comment(grammar: &Grammar, gap: &str, start: usize, note: &mut Note) {
    let (text, at) = (gap.trim(), Some(start + gap.len() - gap.trim_start().len()));
    let Some(kind) = grammar
        .comments
        .iter()
        .position(|comment| text.starts_with(&comment.open))
    else {
        return;
    };
    let comment = &grammar.comments[kind];
    note(Trait::Comment(kind), at);
    if let Some(close) = &comment.close {
        let inside = text[comment.open.len()..]
            .split(close.as_str())
            .next()
            .unwrap_or_default();
        if inside.contains('\n') {
            note(Trait::CommentOverLines, at);
        }
        if grammar
            .comments
            .iter()
            .any(|inner| inside.contains(&inner.open))
        {
            note(Trait::NestedComment, at);
        }
    }
}

fn of_neighbours(left: &str, gap: &str, right: &str, at: usize, note: &mut Note) {
    let is_loose = |text: &str| text.trim().is_empty() || "()[]{},;.:^".contains(text);
    if gap.is_empty() && !is_loose(left) && !is_loose(right) {
        note(Trait::Crowded, Some(at));
    }
    let is_mark = |text: &str| {
        !text.is_empty()
            && text
                .bytes()
                .all(|it| it.is_ascii_punctuation() && !b"\"'_".contains(&it))
    };
    if gap.is_empty() && is_mark(left) && is_mark(right) {
        note(Trait::MarksTouch, Some(at));
    }
    if gap == "\n"
        && left.starts_with(char::is_alphabetic)
        && right.starts_with(char::is_alphanumeric)
    {
        note(Trait::WordOpensLine, Some(at));
    }
}

fn of_token(grammar: &Grammar, token: &Token, text: &str, note: &mut Note) {
    let (Some(id), at) = (token.terminal, Some(token.span.start)) else {
        return;
    };
    note(Trait::Token(id), at);
    if let Terminal::Literal(spelling) = &grammar.terminals[id] {
        if spelling != text {
            note(Trait::KeywordInOtherCase, at);
        }
        return;
    }
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    if digits > 1 {
        note(Trait::Digits(digits), at);
    }
    let mut spelled = |lexeme| note(Trait::Lexeme(id, lexeme), at);
    let is_name = text.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let is_number = text.starts_with(char::is_numeric);
    let starts_it = |keyword: &Terminal| keyword.is_keyword() && text.starts_with(keyword.name());
    let flags = [
        (
            Lexeme::KeywordFirst,
            is_name && grammar.terminals.iter().any(starts_it),
        ),
        (Lexeme::Digit, is_name && text.contains(char::is_numeric)),
        (
            Lexeme::Capital,
            is_name && text.contains(char::is_uppercase),
        ),
        (
            Lexeme::LeadingZero,
            text.starts_with('0') && text[1..].starts_with(char::is_numeric),
        ),
        (Lexeme::EmptyString, matches!(text, "''" | "\"\"")),
    ];
    flags
        .into_iter()
        .filter(|&(_, holds)| holds)
        .for_each(|(lexeme, _)| spelled(lexeme));
    if text.chars().count() > 1 {
        spelled(Lexeme::AtLeast(text.chars().count()));
    }
    let mut inside = text.chars();
    if is_name || is_number {
        text.chars()
            .last()
            .filter(char::is_ascii_punctuation)
            .into_iter()
            .for_each(|c| spelled(Lexeme::EndsWith(c)));
    } else {
        // The quotes round a string are no peculiarity.
        inside.next();
        inside.next_back();
    }
    inside
        .filter(|c| c.is_ascii() && !c.is_alphanumeric())
        .for_each(|c| spelled(Lexeme::Contains(c)));
}

fn of_error(grammar: &Grammar, case: &Case, scanned: &ScannedCase, error: usize, note: &mut Note) {
    let (source, tokens) = (case.source.as_str(), &scanned.tokens);
    let previous = tokens[..error].last();
    let mut note = |found| note(found, None);
    note(Trait::Invalid);
    scanned
        .stuck
        .iter()
        .for_each(|&rule| note(Trait::StuckIn(rule)));
    scanned
        .missing
        .iter()
        .for_each(|&(rule, id)| note(Trait::Missing(rule, id)));
    if case.category == Category::MisspelledKeyword {
        note(Trait::MisspelledKeyword);
    }
    let Some(token) = tokens.get(error) else {
        note(Trait::EndsEarly);
        scanned
            .stuck
            .iter()
            .for_each(|&rule| note(Trait::EndsIn(rule)));
        previous
            .and_then(|last| last.terminal)
            .into_iter()
            .for_each(|id| note(Trait::EndsAfter(id)));
        return;
    };
    let text = &source[token.span.clone()];
    let first = text.chars().next().unwrap_or_default();
    match case
        .errors()
        .first()
        .map(|error| (&error.found, error.end_expected))
    {
        Some((Found::UnclosedComment(_), _)) => {
            note(Trait::UnclosedComment);
            if source[token.span.end..].contains(text) {
                note(Trait::NestedComment);
            }
        }
        Some((Found::UnclosedString(_), _)) => note(Trait::UnclosedString),
        Some((Found::Illegal(_), _)) => [Trait::IllegalCharacter, Trait::Illegal(first)]
            .into_iter()
            .for_each(&mut note),
        Some((_, true)) => note(Trait::TextAfterEnd),
        _ => {}
    }
    let is_on_new_line = |at: usize| {
        at > 0
            && tokens
                .get(at)
                .is_some_and(|it| source[tokens[at - 1].span.start..it.span.start].contains('\n'))
    };
    let places = [
        (Trait::ErrorAtLineEnd, text.ends_with('\n')),
        (Trait::ErrorOpensLine, is_on_new_line(error)),
        (Trait::ErrorClosesLine, is_on_new_line(error + 1)),
    ];
    places
        .into_iter()
        .filter(|&(_, holds)| holds)
        .for_each(|(found, _)| note(found));
    // A scanner whose pattern is too wide would have taken the two as one token.
    let neighbours = previous
        .filter(|last| last.span.end == token.span.start)
        .into_iter();
    let neighbours = neighbours.chain(
        tokens
            .get(error + 1)
            .filter(|next| next.span.start == token.span.end),
    );
    let may_join = token.terminal.is_none() || first == '.' || first.is_alphanumeric();
    for id in neighbours.filter_map(|it| it.terminal).filter(|_| may_join) {
        if grammar.terminals[id].is_pattern() {
            note(Trait::Glued(
                id,
                if first.is_ascii_lowercase() {
                    'a'
                } else {
                    first
                },
            ));
        }
    }
}
