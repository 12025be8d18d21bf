//! Lark's strings and regular expressions, which are Python's.

use super::Read;
use super::cursor::Cursor;
use super::part::{Part, Shape, escaped};
use crate::grammar::read::{Doubt, Log, Place};

/// How Lark's own grammars say "up to a quote that is not escaped".
const UNESCAPED: &str = r".*?(?<!\\)(\\\\)*?";
const LOOKS: [&str; 4] = ["(?=", "(?!", "(?<=", "(?<!"];

/// Takes `/pattern/flags`.
pub fn regex(cursor: &mut Cursor, log: &mut Log) -> Read<Part> {
    let (place, python) = (cursor.place, cursor.quoted('/')?);
    let flags = cursor.take_while(|c| "imslux".contains(c));
    let plain = if flags.contains('s') {
        r"[^\\]"
    } else {
        r"[^\\\n]"
    };
    let python = python.replace(UNESCAPED, &format!(r"(?:\\.|{plain})*?"));
    let (regex, looks) = from_python(&python);
    if looks {
        let subject = format!("the pattern on line {}", place.at.line);
        let other = "matching only where its look-around allows";
        log.warn(
            place,
            Doubt::new(
                subject,
                "matching wherever it stands",
                other,
                "write it without",
            ),
        );
    }
    Ok(part(&regex, flags, place))
}

/// Takes `"text"`, `"text"i` or `"a".."z"`.
pub fn string(cursor: &mut Cursor) -> Read<Part> {
    let (place, from) = (cursor.place, text(cursor)?);
    if cursor.eat("i") {
        return Ok(part(&escaped(&from), "i", place));
    }
    cursor.skip_spaces();
    let shape = if cursor.eat("..") {
        cursor.skip_spaces();
        Shape::Regex(format!("[{}-{}]", escaped(&from), escaped(&text(cursor)?)))
    } else {
        Shape::Text(from)
    };
    Ok(Part { shape, place })
}

pub fn part(regex: &str, flags: &str, place: Place) -> Part {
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

/// A backslash before any other character stays, as in Python.
fn text(cursor: &mut Cursor) -> Read<String> {
    let (mut inside, mut text) = (Cursor::new(cursor.quoted('"')?, false), String::new());
    while let Some(next) = inside.bump() {
        let escapes = next == '\\' && inside.peek().is_some_and(|it| "nrtfxu\\\"".contains(it));
        text.extend(if escapes { inside.escape() } else { Some(next) });
    }
    Ok(text)
}

/// Escapes what Python takes as it is and we would not, and says whether a look-around was left
/// out. A token ends at a word's boundary anyway.
fn from_python(regex: &str) -> (String, bool) {
    let mut cursor = Cursor::new(regex, false);
    let (mut ours, mut in_set) = (String::new(), false);
    // For each open group: where it began, if it is a look-around.
    let (mut groups, mut looks) = (Vec::new(), false);
    loop {
        let is_look = LOOKS.iter().any(|look| cursor.at(look));
        let Some(next) = cursor.bump() else {
            return (ours, looks);
        };
        let is_count = cursor.peek().is_some_and(|it| it.is_ascii_digit());
        match next {
            '\\' if !in_set && cursor.eat("b") => {}
            '\\' if cursor.at("<") || cursor.at(">") => ours.extend(cursor.bump()),
            '\\' => ours.extend([Some(next), cursor.bump()].into_iter().flatten()),
            '[' | '&' | '~' if in_set => ours.extend(['\\', next]),
            '{' if !in_set && !is_count => ours.extend(['\\', next]),
            '(' if !in_set => {
                groups.push(is_look.then_some(ours.len()));
                ours.push(next);
            }
            ')' if !in_set && let Some(start) = groups.pop().flatten() => {
                ours.truncate(start);
                looks = true;
            }
            _ => {
                in_set = next == '[' || in_set && next != ']';
                ours.push(next);
            }
        }
    }
}
