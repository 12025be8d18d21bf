//! Flex's regular expressions.

use super::Read;
use super::cursor::{Cursor, unescaped};
use super::part::{self, Part, Shape, Times};
use crate::grammar::read::{Doubt, Log};

/// Takes a pattern, which ends at white space. Its names are those of the definitions.
pub fn read(cursor: &mut Cursor, log: &mut Log) -> Read<Part> {
    let place = cursor.place;
    let at_line_start = cursor.eat("^");
    let pattern = choice(cursor, 0)?;
    let has_context = cursor.eat("$") || cursor.eat("/") && choice(cursor, 0).map(|_| true)?;
    if at_line_start || has_context {
        let taken = "matching wherever it stands";
        let other = "matching only in the context that `^`, `$` or `/` gives it";
        let subject = format!("the pattern on line {}", place.at.line);
        log.warn(
            place,
            Doubt::new(subject, taken, other, "write it without that context"),
        );
    }
    match cursor.peek() {
        Some(next) if !next.is_whitespace() => Err(cursor.unexpected("the end of the pattern")),
        _ => Ok(pattern),
    }
}

fn choice(cursor: &mut Cursor, depth: usize) -> Read<Part> {
    let (place, mut alternatives) = (cursor.place, Vec::new());
    loop {
        let mut items = Vec::new();
        while !at_end(cursor, depth) {
            let (mut item, mut depth) = (atom(cursor, depth)?, depth);
            while let Some(times) = Times::read(cursor).or_else(|| counted(cursor)) {
                depth = part::within_depth(depth, place)?;
                item = item.repeated(times);
            }
            items.push(item);
        }
        alternatives.push(Part::sequence(items, place));
        if !cursor.eat("|") {
            return Ok(Part::choice(alternatives, place));
        }
    }
}

fn at_end(cursor: &Cursor, depth: usize) -> bool {
    let mut ahead = *cursor;
    match ahead.bump() {
        Some('$') => ahead.peek().is_none_or(char::is_whitespace),
        Some(' ') => depth == 0,
        next => next.is_none_or(|next| next.is_whitespace() || "|)/".contains(next)),
    }
}

/// Takes `{2}`, `{2,}` or `{2,5}`.
fn counted(cursor: &mut Cursor) -> Option<Times> {
    let mut ahead = *cursor;
    ahead.eat("{").then_some(())?;
    let least = ahead.word().parse().ok()?;
    let most = if ahead.eat(",") {
        ahead.word().parse().ok()
    } else {
        Some(least)
    };
    ahead.eat("}").then(|| *cursor = ahead)?;
    Some(Times {
        least,
        most,
        is_lazy: false,
    })
}

fn atom(cursor: &mut Cursor, depth: usize) -> Read<Part> {
    let place = cursor.place;
    let shape = match cursor.peek() {
        Some('"') => Shape::Text(unescaped(cursor.quoted('"')?)),
        Some('[') => Shape::Regex(set(cursor)?),
        Some('{') => Shape::Name(cursor.quoted('}')?.to_owned()),
        Some('(') => {
            cursor.bump();
            let flags = cursor.enclosed("?", ":")?.unwrap_or_default();
            let inner = choice(cursor, part::within_depth(depth, place)?)?;
            cursor.expect(")", "to close the group")?;
            if flags.is_empty() {
                return Ok(inner);
            }
            // A group that is taken just once keeps its brackets, and so the reach of its flags.
            let flags = Part {
                shape: Shape::Regex(format!("(?{flags})")),
                place,
            };
            let once = Times {
                least: 1,
                most: Some(1),
                is_lazy: false,
            };
            return Ok(Part::sequence(vec![flags, inner], place).repeated(once));
        }
        _ if cursor.eat(".") => Shape::Regex(".".to_owned()),
        _ => Shape::Text(cursor.character().into_iter().collect()),
    };
    Ok(Part { shape, place })
}

fn set(cursor: &mut Cursor) -> Read<String> {
    let mut ahead = *cursor;
    ahead.bump();
    let negation = if ahead.eat("^") { "^" } else { "" };
    let inside = ahead.rest;
    ahead.eat("]");
    while !ahead.at("]") {
        let is_named = [
            "[:al", "[:bl", "[:cn", "[:di", "[:gr", "[:lo", "[:p", "[:sp", "[:up", "[:xd",
        ]
        .iter()
        .any(|it| ahead.at(it));
        if is_named {
            ahead.enclosed("[:", ":]")?;
        } else if ahead.at("\n") || ahead.character().is_none() {
            return Err(ahead.unexpected("`]` to close the set"));
        }
    }
    let members = part::members(&inside[..inside.len() - ahead.rest.len()]);
    ahead.bump();
    *cursor = ahead;
    Ok(format!("[{negation}{members}]"))
}
