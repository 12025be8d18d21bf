//! Lines in our own notation that are added to a tool's file, for what that file cannot say.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::Regex;

use super::Tool;
use super::part::escaped;
use crate::grammar::read::Log;
use crate::grammar::read::directive::Settings;
use crate::text::{Position, pattern};

/// After this a line is a comment to the tool, which so goes on reading the file.
const PREFIX: &str = "// parsegrade:";

#[derive(Default)]
pub struct Additions {
    pub settings: Settings,
    /// The pattern of each token that is given one, and where.
    pub tokens: HashMap<String, (String, Position)>,
}

/// The text with those lines blanked, and what they say.
pub fn take(text: &str, tool: Tool, log: &mut Log) -> (String, Additions) {
    static TOKEN: LazyLock<Regex> =
        LazyLock::new(|| pattern(r#"^(\w+) += +(?:/(.+)/|"(.+)"|'(.+)')( *\.)?$"#));
    let (mut additions, mut kept) = (Additions::default(), String::with_capacity(text.len()));
    for (line, whole) in (1..).zip(text.split_inclusive('\n')) {
        let (at, marked) = (
            Position { line, column: 1 },
            whole.trim().strip_prefix(PREFIX),
        );
        let own = marked.map_or(whole.trim_end(), str::trim);
        let directive = own
            .strip_prefix('%')
            .filter(|rest| match rest.split_whitespace().next() {
                Some("comment" | "ignore-case" | "indent") => true,
                Some("left" | "right" | "nonassoc" | "precedence" | "start")
                    if tool != Tool::Yacc =>
                {
                    true
                }
                name => name.is_some() && marked.is_some(),
            });
        if let Some(directive) = directive {
            additions.settings.apply(directive, at, log);
        } else if let Some(found) = own.contains(" = ").then(|| TOKEN.captures(own)).flatten() {
            let literal = found.get(3).or(found.get(4)).map(|it| escaped(it.as_str()));
            let regex = literal.unwrap_or_else(|| found[2].to_owned());
            additions.tokens.insert(found[1].to_owned(), (regex, at));
        } else {
            kept.push_str(whole);
            continue;
        }
        kept.push('\n');
    }
    (kept, additions)
}
