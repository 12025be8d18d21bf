//! A place in a tool's file, and the small things that all such files are made of.

use super::Read;
use crate::grammar::read::{Fault, Place, START};

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a str,
    pub place: Place,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, in_lexer: bool) -> Self {
        Self {
            rest: text
                .trim_start_matches('\u{feff}')
                .trim_end_matches('\u{1a}'),
            place: Place {
                at: START,
                in_lexer,
            },
        }
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub fn at(&self, text: &str) -> bool {
        self.rest.starts_with(text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.at(text).then(|| self.take(text.len())).is_some()
    }

    pub fn bump(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.take(next.len_utf8());
        Some(next)
    }

    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        for next in taken.chars() {
            let at = &mut self.place.at;
            (at.line, at.column) = match next {
                '\n' => (at.line + 1, 1),
                _ => (at.line, at.column + 1),
            };
        }
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()))
    }

    /// Takes the rest of the line, but not its end.
    pub fn line(&mut self) -> &'a str {
        self.take_while(|c| c != '\n')
    }

    /// A name, or nothing.
    pub fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    pub fn skip_spaces(&mut self) {
        self.take_while(|c| c.is_whitespace() && c != '\n');
    }

    /// Passes over white space and C's comments.
    pub fn skip_blank(&mut self) -> Read<()> {
        loop {
            self.take_while(char::is_whitespace);
            if !self.skip_comment()? {
                return Ok(());
            }
        }
    }

    pub fn skip_comment(&mut self) -> Read<bool> {
        if self.at("//") {
            self.line();
            return Ok(true);
        }
        Ok(self.enclosed("/*", "*/")?.is_some())
    }

    /// What stands between two marks, if the first is here.
    pub fn enclosed(&mut self, open: &str, close: &str) -> Read<Option<&'a str>> {
        let Some(after) = self.rest.strip_prefix(open) else {
            return Ok(None);
        };
        let length = after.find(close).ok_or_else(|| self.unclosed(open))?;
        self.take(open.len() + length + close.len());
        Ok(Some(&after[..length]))
    }

    /// The text from the mark that is here to `close` on the same line, escapes and all.
    pub fn quoted(&mut self, close: char) -> Read<&'a str> {
        let mut ahead = *self;
        let open = ahead.bump().unwrap_or(close);
        let inside = ahead.rest;
        while let Some(next) = ahead.bump().filter(|&next| next != '\n') {
            if next == close {
                *self = ahead;
                return Ok(&inside[..inside.len() - ahead.rest.len() - close.len_utf8()]);
            } else if next == '\\' {
                ahead.bump();
            }
        }
        Err(self.unclosed(&open.to_string()))
    }

    /// Takes code from the bracket that is here to its partner, and gives it without its strings
    /// and comments.
    pub fn code(&mut self, open: char, close: char) -> Read<String> {
        let (unclosed, mut depth, mut code) = (self.unclosed(&open.to_string()), 0, String::new());
        while let Some(next) = self.code_piece(&mut code)? {
            depth += i32::from(next == open) - i32::from(next == close);
            if depth <= 0 {
                return Ok(code);
            }
        }
        Err(unclosed)
    }

    /// Takes a character of code, or a whole string or comment, which counts as a space.
    pub fn code_piece(&mut self, code: &mut String) -> Read<Option<char>> {
        let before = self.rest;
        let piece = match self.peek() {
            Some('/') if self.skip_comment()? => Some(' '),
            Some(quote @ ('"' | '\'')) if self.opens_constant(quote) => {
                // A character may name a token, as in `return '+'`.
                code.push_str(if quote == '"' {
                    " "
                } else {
                    &before[..before.len() - self.rest.len()]
                });
                return Ok(Some(' '));
            }
            _ => self.bump(),
        };
        code.extend(piece);
        Ok(piece)
    }

    /// Takes the string or character that is here, unless the quote is a stray one.
    fn opens_constant(&mut self, quote: char) -> bool {
        // Looking no further keeps the time linear on a line of stray quotes.
        const LONGEST: usize = 2000;
        let mut near = Self {
            rest: &self.rest[..self.rest.floor_char_boundary(LONGEST)],
            ..*self
        };
        near.quoted(quote)
            .map(|inside| self.take(inside.len() + 2))
            .is_ok()
    }

    pub fn expect(&mut self, text: &str, after: &str) -> Read<()> {
        match self.eat(text) {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{text}` {after}"))),
        }
    }

    pub fn unexpected(&self, wanted: &str) -> (Place, Fault) {
        let mut ahead = *self;
        let found = match (ahead.word(), self.peek()) {
            (_, None) => "the file ends".to_owned(),
            (_, Some('\n')) => "the line ends".to_owned(),
            ("", Some(mark)) => format!("`{mark}` stands"),
            (word, _) => format!("`{word}` stands"),
        };
        let mend = "mend the file so that its own tool reads it; a handout goes in an .ebnf file";
        (
            self.place,
            Fault::told(format!("{found} where there should be {wanted}"), mend),
        )
    }

    fn unclosed(&self, open: &str) -> (Place, Fault) {
        let what = format!("this `{open}` is never closed");
        (self.place, Fault::told(what, "close it, or take it away"))
    }

    /// The character that an escape stands for, given that its backslash has been taken.
    pub fn escape(&mut self) -> Option<char> {
        let rest = self.rest;
        let mut coded = |skip: usize, most: usize, radix: u32| {
            let digits = self.rest[skip..]
                .chars()
                .take(most)
                .take_while(|c| c.is_digit(radix));
            let length = digits.count();
            let code = u32::from_str_radix(&self.rest[skip..skip + length], radix).ok()?;
            self.take(skip + length);
            if skip == 2 {
                self.eat("}");
            }
            Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
        };
        let found = [("u{", 6, 16), ("u", 4, 16), ("x", 2, 16), ("", 3, 8)];
        if let Some(coded) = found.into_iter().find_map(|(lead, most, radix)| {
            rest.starts_with(lead)
                .then(|| coded(lead.len(), most, radix))?
        }) {
            return Some(coded);
        }
        Some(match self.bump()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\x0c',
            'v' => '\x0b',
            'b' => '\x08',
            'a' => '\x07',
            other => other,
        })
    }

    /// A character as it is, or the one that an escape stands for.
    pub fn character(&mut self) -> Option<char> {
        match self.bump()? {
            '\\' => self.escape(),
            plain => Some(plain),
        }
    }
}

pub fn unescaped(text: &str) -> String {
    let mut cursor = Cursor::new(text, false);
    std::iter::from_fn(|| cursor.character()).collect()
}
