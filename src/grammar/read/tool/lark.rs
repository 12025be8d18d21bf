//! Lark.

use std::collections::HashMap;

use super::cursor::Cursor;
use super::part::{self, Part, Shape, Times};
use super::{Fate, Production, Read, Spec, Token, refuse};
use crate::grammar::read::Place;

/// What the terminals of Lark's `common` module match.
const COMMON: [(&str, &str); 25] = [
    ("DIGIT", "[0-9]"),
    ("HEXDIGIT", "[0-9A-Fa-f]"),
    ("INT", "[0-9]+"),
    ("SIGNED_INT", "[-+]?[0-9]+"),
    ("DECIMAL", r"[0-9]+\.[0-9]*|\.[0-9]+"),
    (
        "FLOAT",
        r"[0-9]+[eE][-+]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?",
    ),
    (
        "SIGNED_FLOAT",
        r"[-+]?([0-9]+[eE][-+]?[0-9]+|([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)",
    ),
    ("NUMBER", r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"),
    (
        "SIGNED_NUMBER",
        r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?",
    ),
    ("ESCAPED_STRING", r#""([^"\\\n]|\\.)*""#),
    ("LCASE_LETTER", "[a-z]"),
    ("UCASE_LETTER", "[A-Z]"),
    ("LETTER", "[A-Za-z]"),
    ("WORD", "[A-Za-z]+"),
    ("CNAME", "[A-Za-z_][A-Za-z0-9_]*"),
    ("WS_INLINE", r"[ \t]+"),
    ("WS", r"[ \t\f\r\n]+"),
    ("CR", r"\r"),
    ("LF", r"\n"),
    ("NEWLINE", r"(\r?\n)+"),
    ("SH_COMMENT", r"#[^\n]*"),
    ("CPP_COMMENT", r"\/\/[^\n]*"),
    ("C_COMMENT", r"\/\*(?s:.)*?\*\/"),
    ("SQL_COMMENT", r"--[^\n]*"),
    ("_EXP", "[eE][-+]?[0-9]+"),
];

/// A terminal's name, its priority and its body.
type Terminal = (String, i32, Part);

pub fn read(mut cursor: Cursor) -> Read<Spec> {
    let (mut spec, mut terminals, mut ignored) =
        (Spec::default(), Vec::<Terminal>::new(), Vec::new());
    loop {
        skip_lines(&mut cursor);
        let place = cursor.place;
        if cursor.rest.is_empty() {
            break;
        } else if cursor.eat("%ignore") {
            ignored.push(Part::choice(alternatives(&mut cursor, 0)?, place));
        } else if cursor.eat("%import") {
            terminals.extend(imports(cursor.line(), place)?);
        } else if cursor.eat("%declare") {
            cursor.line();
        } else {
            let (name, priority) = head(&mut cursor)?;
            let alternatives = alternatives(&mut cursor, 0)?;
            if name.trim_start_matches('_').starts_with(char::is_uppercase) {
                terminals.push((
                    name,
                    priority,
                    Part {
                        place,
                        ..Part::choice(alternatives, place)
                    },
                ));
            } else {
                spec.start = spec
                    .start
                    .or((name == "start").then(|| (name.clone(), place)));
                spec.rules.push(Production {
                    name,
                    place,
                    alternatives,
                });
            }
        }
    }
    terminals.sort_by_key(|terminal| std::cmp::Reverse(terminal.1));
    let bodies: HashMap<&str, &Part> = terminals.iter().map(|it| (&*it.0, &it.2)).collect();
    let named = terminals
        .iter()
        .map(|(name, _, body)| (body, Fate::Named(name.clone())));
    for (body, fate) in named.chain(ignored.iter().map(|body| (body, Fate::Skipped))) {
        spec.tokens.push(Token {
            regex: body.regex(&bodies)?,
            place: body.place,
            fate,
        });
    }
    Ok(spec)
}

/// Takes `?name.2:`.
fn head(cursor: &mut Cursor) -> Read<(String, i32)> {
    cursor.take_while(|c| "?!".contains(c));
    let (place, name) = (cursor.place, cursor.word());
    if name.is_empty() {
        return Err(cursor.unexpected("a rule, `%ignore`, `%import` or `%declare`"));
    } else if cursor.at("{") {
        return refuse(
            place,
            "a template cannot be read",
            "write a rule for each use of it",
        );
    }
    cursor.skip_spaces();
    let priority = cursor
        .eat(".")
        .then(|| cursor.take_while(|c| c.is_ascii_digit() || c == '-'));
    cursor.skip_spaces();
    cursor.expect(":", "after the rule's name")?;
    Ok((
        name.to_owned(),
        priority.and_then(|it| it.parse().ok()).unwrap_or(0),
    ))
}

/// `common.INT`, `common.INT -> NUMBER` or `common (INT, WS)`.
fn imports(line: &str, place: Place) -> Read<Vec<Terminal>> {
    let line = line.split(['/', '#']).next().unwrap_or_default();
    let (line, alias) = line
        .split_once("->")
        .map_or((line, None), |(line, it)| (line, Some(it.trim())));
    let mut words = line
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|it| !it.is_empty());
    let module = words.next().unwrap_or_default();
    let import = |name: &str| match COMMON.iter().find(|it| module == "common" && it.0 == name) {
        Some((_, regex)) => Ok((
            alias.unwrap_or(name).to_owned(),
            0,
            regex_part(regex, "", place),
        )),
        None => refuse(
            place,
            format!("`{module}.{name}` is not known"),
            "write its definition here instead",
        ),
    };
    words.map(import).collect()
}

fn alternatives(cursor: &mut Cursor, depth: usize) -> Read<Vec<Part>> {
    let mut alternatives = Vec::new();
    loop {
        let (place, mut items) = (cursor.place, Vec::new());
        while skip_within_line(cursor).is_some_and(|next| !"\n|)]".contains(next)) {
            if cursor.eat("->") {
                cursor.skip_spaces();
                cursor.word();
                continue;
            }
            let item = atom(cursor, depth)?;
            cursor.skip_spaces();
            items.push(match Times::read(cursor).or_else(|| counted(cursor)) {
                Some(times) => item.repeated(times),
                None => item,
            });
        }
        alternatives.push(Part::sequence(items, place));
        let mut ahead = *cursor;
        skip_lines(&mut ahead);
        if !ahead.eat("|") {
            return Ok(alternatives);
        }
        *cursor = ahead;
    }
}

/// Takes `~ 3` or `~ 2..5`.
fn counted(cursor: &mut Cursor) -> Option<Times> {
    let number = |cursor: &mut Cursor| {
        cursor.skip_spaces();
        let number = cursor.word().parse().ok();
        cursor.skip_spaces();
        number
    };
    let mut ahead = *cursor;
    let least = ahead.eat("~").then(|| number(&mut ahead))??;
    let most = if ahead.eat("..") {
        number(&mut ahead)?
    } else {
        least
    };
    *cursor = ahead;
    Some(Times {
        least,
        most: Some(most),
        is_lazy: false,
    })
}

fn atom(cursor: &mut Cursor, depth: usize) -> Read<Part> {
    let place = cursor.place;
    let shape = match cursor.peek() {
        Some(open @ ('(' | '[')) => {
            cursor.bump();
            let inner = Part::choice(
                alternatives(cursor, part::within_depth(depth, place)?)?,
                place,
            );
            cursor.expect(if open == '(' { ")" } else { "]" }, "to close the group")?;
            let optional = Times {
                least: 0,
                most: Some(1),
                is_lazy: false,
            };
            return Ok(if open == '(' {
                inner
            } else {
                inner.repeated(optional)
            });
        }
        Some('/') => {
            let regex = from_python(cursor.quoted('/')?);
            return Ok(regex_part(
                &regex,
                cursor.take_while(|c| "imslux".contains(c)),
                place,
            ));
        }
        Some('"') => {
            let text = string(cursor)?;
            if cursor.eat("i") {
                return Ok(regex_part(&part::escaped(&text), "i", place));
            }
            cursor.skip_spaces();
            if cursor.eat("..") {
                cursor.skip_spaces();
                Shape::Regex(format!(
                    "[{}-{}]",
                    part::escaped(&text),
                    part::escaped(&string(cursor)?)
                ))
            } else {
                Shape::Text(text)
            }
        }
        _ => match cursor.word() {
            "" => return Err(cursor.unexpected("a name, a string or a pattern")),
            name => Shape::Name(name.to_owned()),
        },
    };
    Ok(Part { shape, place })
}

/// A backslash before any other character stays, as in Python.
fn string(cursor: &mut Cursor) -> Read<String> {
    let (mut inside, mut text) = (Cursor::new(cursor.quoted('"')?, false), String::new());
    while let Some(next) = inside.bump() {
        let escapes = next == '\\' && inside.peek().is_some_and(|it| "nrtfxu\\\"".contains(it));
        text.extend(if escapes { inside.escape() } else { Some(next) });
    }
    Ok(text)
}

fn regex_part(regex: &str, flags: &str, place: Place) -> Part {
    let flags = flags.replace(['l', 'u', 'm'], "");
    let regex = if flags.is_empty() {
        format!("({regex})")
    } else {
        format!("(?{flags}:{regex})")
    };
    Part {
        shape: Shape::Regex(regex),
        place,
    }
}

/// Escapes what Python takes as it is and we would not. A token ends at a word's boundary anyway.
fn from_python(regex: &str) -> String {
    let regex = regex.strip_prefix(r"\b").unwrap_or(regex);
    let mut cursor = Cursor::new(regex.strip_suffix(r"\b").unwrap_or(regex), false);
    let (mut ours, mut in_set) = (String::new(), false);
    while let Some(next) = cursor.bump() {
        let is_count = cursor.peek().is_some_and(|it| it.is_ascii_digit());
        match next {
            '\\' if cursor.at("<") || cursor.at(">") => ours.extend(cursor.bump()),
            '\\' => ours.extend([Some(next), cursor.bump()].into_iter().flatten()),
            '[' | '&' | '~' if in_set => ours.extend(['\\', next]),
            '{' if !in_set && !is_count => ours.extend(['\\', next]),
            _ => {
                in_set = next == '[' || in_set && next != ']';
                ours.push(next);
            }
        }
    }
    ours
}

/// Passes over spaces, a comment and a line that goes on, and gives what comes next.
fn skip_within_line(cursor: &mut Cursor) -> Option<char> {
    cursor.skip_spaces();
    while cursor.eat("\\\n") {
        cursor.skip_spaces();
    }
    if cursor.at("//") || cursor.at("#") {
        cursor.line();
    }
    cursor.peek()
}

fn skip_lines(cursor: &mut Cursor) {
    while skip_within_line(cursor) == Some('\n') {
        cursor.bump();
    }
}
