//! What each name of a program stands for.

use super::outline::Outline;
use crate::generate::dialect::TYPES;
use crate::generate::lexicon::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    New,
    Type,
    Constant,
    Variable,
    Field,
    Procedure,
    Function,
    Label,
}

pub fn role(outline: &Outline, at: usize) -> Role {
    let (previous, next) = (outline.before(at), outline.at(at + 1));
    let is_strict = outline.facts.dialect.is_strict;
    let (_, end) = outline.selectors(at);
    let starts = matches!(
        previous,
        ";" | "begin" | "then" | "else" | "do" | "repeat" | ":" | "call"
    );
    let follows_new = at >= 2 && outline.is_new[at - 2];
    match previous {
        _ if outline.is_new[at] => Role::New,
        "." | "->" => Role::Field,
        "goto" => Role::Label,
        "struct" | "union" | "extends" | "new" => Role::Type,
        "<" | ":" if follows_new && !is_strict => Role::Type,
        _ if outline.is_name(at + 1) && outline.is_new[at + 1] => Role::Type,
        ":" | "of" | "^" if is_strict && !outline.is_statement[at] && next != ".." => Role::Type,
        "=" if is_strict && next != ".." && section(outline, at) == "type" => Role::Type,
        ";" | "{" | "}" | ")" | ":" | "else"
            if !is_strict && next == ":" && !in_choice(outline, at) =>
        {
            Role::New
        }
        _ if is_constant(outline, at) => Role::Constant,
        "call" => Role::Procedure,
        _ if is_strict
            && starts
            && matches!(
                outline.at(end),
                "(" | ";" | "end" | "else" | "elsif" | "until" | "."
            ) =>
        {
            Role::Procedure
        }
        _ if next == "(" => Role::Function,
        _ => Role::Variable,
    }
}

/// Whether a word stands where a compiler must know its value.
pub fn is_constant(outline: &Outline, at: usize) -> bool {
    let dialect = &outline.facts.dialect;
    if dialect.is_strict && !dialect.leads_with_type {
        let is_label = outline.openers[at].is_none() && outline.precedes_colon(at);
        return !outline.is_statement[at] || is_label;
    }
    let mut own = (0..at)
        .rev()
        .take_while(|&it| !matches!(outline.at(it), ";" | ":"));
    let is_label = own.clone().any(|it| outline.at(it) == "case");
    let is_global = dialect.leads_with_type
        && outline.facts.lexicon.find("return").is_some()
        && outline.routine(at).is_none()
        && !outline.is_statement[at]
        && own.any(|it| TYPES.contains(&outline.at(it)));
    is_label || is_global || dialect.leads_with_type && is_size(outline, at)
}

/// Whether a word is part of the size of an array that is being declared.
pub fn is_size(outline: &Outline, at: usize) -> bool {
    let mut brackets = std::iter::successors(outline.openers[at], |&it| outline.openers[it]);
    brackets.any(|mut open| {
        while outline.before(open) == "]" {
            open = outline.openers[open - 1].unwrap_or(0);
        }
        outline.at(open) == "[" && open > 0 && outline.is_new[open - 1]
    })
}

fn in_choice(outline: &Outline, at: usize) -> bool {
    let mut own = (0..at).rev().take_while(|&it| outline.at(it) != ";");
    own.any(|it| outline.at(it) == "?")
}

/// The keyword of the section of declarations that a word is in.
fn section<'a>(outline: &Outline<'a>, at: usize) -> &'a str {
    let keywords = (0..at).rev().filter(|&it| outline.is(it, Kind::Keyword));
    let mut keywords = keywords.map(|it| outline.at(it));
    let found = keywords.find(|it| matches!(*it, "const" | "type" | "var" | "begin"));
    found.unwrap_or_default()
}
