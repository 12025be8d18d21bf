//! Rules about characters, such as `ident = letter { letter | digit }`, turned into patterns.
//!
//! A handout does not say where its tokens end and its syntax begins. A rule is taken as a token if
//! it is regular, and either is built straight from sets of characters or is named as a token is.

use std::cell::RefCell;
use std::collections::HashMap;

use super::body::{Definition, Syntax};
use super::convention;
use super::lex::{Kind, Lexeme};

/// No token is spelled through more rules than this, or with a longer pattern.
const DEPTH_LIMIT: usize = 12;
const LENGTH_LIMIT: usize = 4000;

pub struct Speller<'a> {
    definitions: &'a HashMap<&'a str, &'a Definition>,
    known: RefCell<HashMap<&'a str, Option<Spelled>>>,
}

#[derive(Clone)]
struct Spelled {
    regex: String,
    shape: Shape,
    /// Some part of it is a set of characters.
    has_set: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// One character; the regex is a class or the character itself.
    Single,
    Repeated,
    Sequence,
    Choice,
}

impl<'a> Speller<'a> {
    pub fn new(definitions: &'a HashMap<&'a str, &'a Definition>) -> Self {
        Self {
            definitions,
            known: RefCell::default(),
        }
    }

    /// The pattern of the token that this definition spells out, if it does.
    pub fn token(&self, definition: &'a Definition) -> Option<String> {
        let spelled = self
            .definition(definition, 0)
            .filter(|spelled| spelled.has_set)?;
        let leaves = definition.body.leaves();
        let is_literal =
            |leaf: &&&Lexeme| leaf.kind == Kind::Quoted || self.is_undefined_word(leaf);
        let literals = || {
            leaves
                .iter()
                .filter(is_literal)
                .map(|leaf| leaf.text.as_str())
        };
        let quotes = literals().any(|text| matches!(text, "\"" | "'"));
        let is_syntax = |text: &str| {
            text.chars().count() > 1 && !text.starts_with(['0', '\\'])
                || ",;=:()[]{}*/<>".contains(text)
        };
        let is_set = |leaf: &&Lexeme| {
            self.leaf(leaf, 0)
                .is_some_and(|leaf| leaf.has_set && leaf.shape == Shape::Single)
        };
        let of_names = definition.body.alternatives().iter().all(|alternative| {
            let signed = matches!(alternative.items(), [Syntax::Optional(_), Syntax::Leaf(_)]);
            signed || matches!(alternative, Syntax::Leaf(leaf) if leaf.is_name())
        });
        let is_token =
            if spelled.shape == Shape::Single || leaves.iter().any(|l| l.kind == Kind::Class) {
                true
            } else if of_names || !quotes && literals().any(is_syntax) {
                false
            } else {
                leaves.iter().any(is_set)
                    && !(literals().any(|text| text == "+") && self.is_sum(definition))
                    || convention::token(&definition.name.text).is_some()
            };
        is_token.then_some(spelled.regex)
    }

    /// `sum = digit { "+" digit }` is syntax, though `"+"` may also be the sign of an exponent.
    fn is_sum(&self, definition: &Definition) -> bool {
        !definition
            .body
            .leaves()
            .iter()
            .any(|leaf| matches!(&*leaf.text, "e" | "E"))
    }

    fn is_undefined_word(&self, leaf: &Lexeme) -> bool {
        leaf.kind == Kind::Word
            && !self.definitions.contains_key(&*leaf.text)
            && convention::alphabet(&leaf.text).is_none()
            && convention::nothing(&leaf.text).is_none()
    }

    fn definition(&self, definition: &'a Definition, depth: usize) -> Option<Spelled> {
        let name = definition.name.text.as_str();
        if let Some(known) = self.known.borrow().get(name) {
            return known.clone();
        }
        if depth > DEPTH_LIMIT {
            return None;
        }
        // A rule that is met again on the way is not regular.
        self.known.borrow_mut().insert(name, None);
        let mut spelled = self
            .recursion(definition, depth)
            .filter(|s| s.regex.len() < LENGTH_LIMIT);
        if let Some(set) = spelled
            .as_mut()
            .filter(|spelled| spelled.shape == Shape::Single)
        {
            let listed = definition.body.leaves();
            let plain = listed
                .iter()
                .filter(|leaf| leaf.text.chars().all(char::is_alphanumeric));
            set.has_set |= plain.count() >= 8 || convention::alphabet(name).is_some();
        }
        self.known.borrow_mut().insert(name, spelled.clone());
        spelled
    }

    /// A body in which `x = a | b x | x c` stands for `b* a c*`.
    fn recursion(&self, definition: &'a Definition, depth: usize) -> Option<Spelled> {
        let is_self = |item: &Syntax| matches!(item, Syntax::Leaf(l) if l.is_name() && l.text == definition.name.text);
        let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for alternative in definition.body.alternatives() {
            match alternative.items() {
                [first, rest @ ..] if is_self(first) => after.push(self.sequence(rest, depth)?),
                [rest @ .., last] if is_self(last) => before.push(self.sequence(rest, depth)?),
                items => middle.push(self.sequence(items, depth)?),
            }
        }
        let any = |parts: Vec<Spelled>| choice(parts).map(|part| repeated(part, '*'));
        Some(sequence(
            [any(before), Some(choice(middle)?), any(after)]
                .into_iter()
                .flatten()
                .collect(),
        ))
    }

    fn sequence(&self, items: &'a [Syntax], depth: usize) -> Option<Spelled> {
        items
            .iter()
            .map(|item| self.syntax(item, depth))
            .collect::<Option<_>>()
            .map(sequence)
    }

    fn syntax(&self, syntax: &'a Syntax, depth: usize) -> Option<Spelled> {
        let spelled = match syntax {
            Syntax::Leaf(leaf) => self.leaf(leaf, depth)?,
            Syntax::Sequence(items) => self.sequence(items, depth)?,
            Syntax::Choice(items) => choice(
                items
                    .iter()
                    .map(|item| self.syntax(item, depth))
                    .collect::<Option<_>>()?,
            )?,
            Syntax::Optional(inner) => repeated(self.syntax(inner, depth)?, '?'),
            Syntax::Repeat(inner) => repeated(self.syntax(inner, depth)?, '*'),
            Syntax::Several(inner) => repeated(self.syntax(inner, depth)?, '+'),
        };
        (spelled.regex.len() < LENGTH_LIMIT).then_some(spelled)
    }

    fn leaf(&self, leaf: &Lexeme, depth: usize) -> Option<Spelled> {
        let set = |regex: &str| Spelled {
            regex: regex.to_owned(),
            shape: Shape::Single,
            has_set: true,
        };
        let literal = |text: &str| {
            let shape = if text.chars().count() == 1 {
                Shape::Single
            } else {
                Shape::Sequence
            };
            let regex = regex_syntax::escape(text)
                .replace('\n', r"\n")
                .replace('/', r"\/");
            Spelled {
                regex,
                shape,
                has_set: false,
            }
        };
        match leaf.kind {
            Kind::Class => Some(set(&leaf.text)),
            Kind::Quoted => Some(literal(unescaped(&leaf.text))),
            Kind::Pattern => {
                let is_class =
                    leaf.text.starts_with('[') && leaf.text.find(']') == Some(leaf.text.len() - 1);
                let shape = if is_class {
                    Shape::Single
                } else {
                    Shape::Choice
                };
                Some(Spelled {
                    regex: leaf.text.clone(),
                    shape,
                    has_set: is_class,
                })
            }
            _ => match self.definitions.get(&*leaf.text) {
                Some(definition) => self.definition(definition, depth + 1),
                None if convention::nothing(&leaf.text).is_some() => Some(literal("")),
                None if leaf.kind == Kind::Word && leaf.text.chars().count() == 1 => {
                    Some(literal(&leaf.text))
                }
                None => convention::alphabet(&leaf.text).map(set),
            },
        }
    }
}

/// The character that a literal such as `"\n"` stands for; any other literal as it is.
pub fn unescaped(literal: &str) -> &str {
    match literal {
        r"\n" => "\n",
        r"\r" => "\r",
        r"\t" => "\t",
        r"\\" => "\\",
        _ => literal,
    }
}

fn sequence(mut parts: Vec<Spelled>) -> Spelled {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let text = |part: &Spelled| match part.shape {
        Shape::Choice => format!("({})", part.regex),
        _ => part.regex.clone(),
    };
    let has_set = parts.iter().any(|part| part.has_set);
    Spelled {
        regex: parts.iter().map(text).collect(),
        shape: Shape::Sequence,
        has_set,
    }
}

fn choice(mut parts: Vec<Spelled>) -> Option<Spelled> {
    if parts.len() < 2 {
        return parts.pop();
    }
    let has_set = parts.iter().any(|part| part.has_set);
    let regex = parts
        .iter()
        .map(|part| part.regex.as_str())
        .collect::<Vec<_>>()
        .join("|");
    if parts.iter().any(|part| part.shape != Shape::Single) {
        return Some(Spelled {
            regex,
            shape: Shape::Choice,
            has_set,
        });
    }
    // The library merges `a|b|[c-z]` into one class, which a person can read in a note.
    let members: String = parts.iter().map(|part| part.regex.as_str()).collect();
    let regex = regex_syntax::parse(&format!("[{members}]")).map_or(regex, |set| set.to_string());
    Some(Spelled {
        regex,
        shape: Shape::Single,
        has_set,
    })
}

fn repeated(part: Spelled, mark: char) -> Spelled {
    let regex = match part.shape {
        Shape::Single => format!("{}{mark}", part.regex),
        _ => format!("({}){mark}", part.regex),
    };
    Spelled {
        regex,
        shape: Shape::Repeated,
        ..part
    }
}
