//! The lines that start with `%`.

use super::{Fault, Log, Remark};
use crate::grammar::Comment;
use crate::text::{self, Position};

#[derive(Default)]
pub struct Settings {
    pub comments: Vec<Comment>,
    pub ignore_case: bool,
    pub start: Option<(String, Position)>,
}

impl Settings {
    /// Takes in one line, given without its `%`.
    pub fn apply(&mut self, line: &str, at: Position, log: &mut Log) {
        let is_remark = |word: &&str| {
            ["(*", "/*", "//", "#"]
                .iter()
                .any(|mark| word.starts_with(mark))
        };
        let mut words: Vec<&str> = line.split_whitespace().collect();
        let name = words.remove(0);
        // The marks of a `%comment` may be bare, and then look like a remark themselves.
        let marks = usize::from(name == "comment").min(words.len());
        let end = words[marks..]
            .iter()
            .position(is_remark)
            .map_or(words.len(), |end| marks + end);
        words.truncate(end);
        words.pop_if(|last| matches!(*last, "." | ";") && end > marks);
        let nested = words.pop_if(|last| *last == "nested").is_some();
        let words: Vec<&str> = words.into_iter().map(unquoted).collect();
        let comment = |open: &str, close: Option<&str>| Comment {
            open: open.to_owned(),
            close: close.map(str::to_owned),
            nested,
        };
        match (name, &words[..]) {
            ("comment", [open]) if !nested && !open.is_empty() => {
                self.comments.push(comment(open, None));
            }
            ("comment", [open, close]) if !open.is_empty() && !close.is_empty() => {
                self.comments.push(comment(open, Some(close)));
            }
            ("ignore-case", []) => self.ignore_case = true,
            ("start", [_, ..]) => {
                self.start = Some((words.join(" ").trim_matches(['<', '>']).to_owned(), at));
            }
            ("comment" | "ignore-case" | "start", _) => {
                log.problem(at, Fault::BadDirective(name.to_owned()));
            }
            ("%" | "token" | "type", _) => {}
            ("left" | "right" | "nonassoc" | "precedence", _) => {
                log.note(at, Remark::IgnoredDirective(format!("%{name}")));
            }
            _ => {
                let nearest = text::nearest(name, ["comment", "ignore-case", "start"]);
                let nearest = nearest.map(str::to_owned);
                log.problem(
                    at,
                    Fault::UnknownDirective {
                        name: name.to_owned(),
                        nearest,
                    },
                );
            }
        }
    }
}

fn unquoted(word: &str) -> &str {
    let mut chars = word.chars();
    match (
        chars.next().and_then(super::lex::closing_quotes),
        chars.next_back(),
    ) {
        (Some(closers), Some(last)) if closers.contains(last) => chars.as_str(),
        _ => word,
    }
}
