//! The types that a program's names must have, read from how they are used.

use std::collections::BTreeMap;
use std::ops::Range;

use super::outline::Outline;
use super::roles::{self, Role};
use super::{Word, is_focus};
use crate::generate::facts::CONDITIONALS;
use crate::generate::lexicon::Kind;
use crate::grammar::{Group, GroupKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Text,
    Pointer,
}

pub struct Typing {
    /// By word: what the variable, call or literal that starts there has to be.
    pub wanted: Vec<Type>,
    /// By the name of a call: the types of its arguments.
    pub parameters: BTreeMap<usize, Vec<Type>>,
    /// By word: it is assigned to, and not read.
    pub is_target: Vec<bool>,
    /// Nothing is given an expression that cannot have the right type.
    pub fits: bool,
}

/// With `is_bitwise`, `and`, `or` and `not` take integers too, as most Pascal compilers allow.
pub fn infer(outline: &Outline, words: &[Word], is_bitwise: bool) -> Typing {
    let mut it = Inference {
        outline,
        words,
        is_bitwise,
        is_done: vec![false; words.len()],
        typing: Typing {
            wanted: vec![Type::Integer; words.len()],
            parameters: BTreeMap::new(),
            is_target: vec![false; words.len()],
            fits: true,
        },
    };
    outline.words().for_each(|at| it.place(at));
    let mut groups: Vec<&Group> = outline.parsed.groups.iter().collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.tokens.len()));
    for group in groups {
        if !it.is_done[group.operator] && group.kind != GroupKind::Else {
            it.settle(group.tokens.clone());
        }
    }
    it.typing
}

struct Inference<'a> {
    outline: &'a Outline<'a>,
    words: &'a [Word],
    is_bitwise: bool,
    /// By operator: its operands have been given their types.
    is_done: Vec<bool>,
    typing: Typing,
}

impl Inference<'_> {
    /// Asks of an expression what the word before it calls for.
    fn place(&mut self, at: usize) {
        let outline = self.outline;
        if outline.is_name(at)
            && matches!(roles::role(outline, at), Role::Procedure | Role::Function)
        {
            let types = outline
                .arguments(at)
                .into_iter()
                .map(|it| self.settle(it))
                .collect();
            self.typing.parameters.insert(at, types);
        }
        let Some(next) = outline.phrase_after(at) else {
            return;
        };
        let is_bracket = next.len() == 1 && outline.at(next.start) == "(";
        let next = if is_bracket {
            outline.inside(next.start)
        } else {
            next
        };
        match outline.at(at) {
            text if CONDITIONALS.contains(&text) => self.require(next, self.truth()),
            "[" if !outline.inside(at).is_empty() => {
                for index in outline.split(outline.inside(at), ",") {
                    self.require(index, Type::Integer);
                }
            }
            "case" | "switch" | "array" | "to" | "downto" | ".." => {
                self.require(next, Type::Integer)
            }
            "return" if outline.facts.dialect.leads_with_type => self.require(next, Type::Real),
            "++" | "--" if !outline.parsed.groups.iter().any(|it| it.operator == at) => {
                self.typing.fits &= outline.is_name(at + 1)
                    || outline.is_name(at.wrapping_sub(1))
                    || outline.before(at) == "]";
            }
            _ if self.assigns(at) => self.assignment(at, next),
            _ => {}
        }
    }

    fn assigns(&self, at: usize) -> bool {
        let (text, facts) = (self.outline.at(at), self.outline.facts);
        let is_operator = || {
            self.outline
                .parsed
                .groups
                .iter()
                .any(|it| it.operator == at)
        };
        match text {
            "=" => {
                !facts.dialect.is_strict && (facts.lexicon.find("==").is_some() || !is_operator())
            }
            "==" | "!=" | "<=" | ">=" | "===" | "!==" => false,
            _ => text.ends_with('='),
        }
    }

    fn assignment(&mut self, at: usize, next: Range<usize>) {
        let outline = self.outline;
        let group = outline.parsed.groups.iter().find(|it| it.operator == at);
        let whole = outline.outwards(at).find(|it| it.tokens.start < at);
        let start = group
            .map(|it| it.tokens.start)
            .or(whole.map(|it| it.tokens.start));
        let mut target = start.unwrap_or(at)..at;
        let value = group.map_or(next, |it| at + 1..it.tokens.end);
        self.is_done[at] = true;
        if target.clone().any(|it| outline.is_new[it]) {
            return match outline.facts.dialect.leads_with_type {
                true => self.require(value, Type::Real),
                false => drop(self.settle(value)),
            };
        }
        let is_count = outline.at(target.start) == "for";
        while group.is_none()
            && !target.is_empty()
            && !outline.is_name(target.start)
            && outline.is(target.start, Kind::Keyword)
            && outline.at(target.start + 1) != "."
            || is_count && outline.at(target.start) == "("
        {
            target.start += 1;
        }
        if is_count || !matches!(outline.at(at), "=" | ":=") {
            self.require(value, Type::Integer);
        } else {
            let found = self.settle(value);
            let name = outline.unbracketed(target.clone()).start;
            self.typing.wanted[name] = found;
            self.typing.is_target[name] = true;
        }
        self.typing.fits &= self.is_place(target);
    }

    /// Whether something can be stored in this.
    fn is_place(&self, range: Range<usize>) -> bool {
        let (outline, range) = (self.outline, self.outline.unbracketed(range));
        match outline
            .group(&range)
            .filter(|it| outline.at(it.operator) != "^")
        {
            Some(group) => group.kind == GroupKind::Prefix && outline.at(group.operator) == "*",
            None => {
                (outline.is_name(range.start)
                    || outline.at(range.start) == "this" && range.len() > 1)
                    && outline.selectors(range.start).1 == range.end
            }
        }
    }

    fn truth(&self) -> Type {
        if self.outline.facts.dialect.is_strict {
            Type::Boolean
        } else {
            Type::Integer
        }
    }

    /// Gives an expression the type that it has of itself.
    fn settle(&mut self, range: Range<usize>) -> Type {
        let found = self.natural(range.clone()).unwrap_or(Type::Integer);
        self.require(range, found);
        found
    }

    /// Where a real is wanted an integer will do, and is plainer.
    fn require(&mut self, range: Range<usize>, wanted: Type) {
        let range = self.outline.unbracketed(range);
        let found = match self.outline.group(&range) {
            _ if range.is_empty() => return,
            Some(group) if self.assigns(group.operator) => return,
            Some(group) => {
                self.is_done[group.operator] = true;
                let (takes, gives) = self.signature(group, Some(wanted));
                let operator = self.outline.at(group.operator);
                let stores = matches!(operator, "++" | "--") || gives == Type::Pointer;
                for operand in operands(group) {
                    self.typing.fits &= !stores || self.is_place(operand.clone());
                    self.require(operand, takes);
                }
                Some(gives)
            }
            None => self.natural(range.clone()),
        };
        let may_change =
            range.len() == 1 && found == Some(Type::Integer) && !is_focus(self.words, range.start);
        match found {
            None if wanted == Type::Real => {}
            None => self.typing.wanted[range.start] = wanted,
            Some(_) if wanted == Type::Boolean && may_change => {
                self.typing.wanted[range.start] = wanted
            }
            Some(found) => {
                self.typing.fits &=
                    found == wanted || (found, wanted) == (Type::Integer, Type::Real)
            }
        }
    }

    /// The type of an expression, unless it is a name, which can be given any.
    fn natural(&self, range: Range<usize>) -> Option<Type> {
        let (outline, range) = (self.outline, self.outline.unbracketed(range));
        if let Some(group) = outline.group(&range) {
            return Some(self.signature(group, None).1);
        }
        let is_signed = range.len() == 2 && matches!(outline.at(range.start), "+" | "-");
        let first = range.start + usize::from(is_signed);
        let is_character =
            outline.facts.dialect.leads_with_type && self.words.get(first)?.text.starts_with('\'');
        match (*outline.kinds.get(first)?)? {
            Kind::Integer => Some(Type::Integer),
            Kind::Real => Some(Type::Real),
            Kind::Text if is_character => Some(Type::Integer),
            Kind::Text => Some(Type::Text),
            _ if matches!(outline.at(first), "nil" | "null") => Some(Type::Pointer),
            _ if matches!(outline.at(first), "true" | "false") => Some(self.truth()),
            _ => None,
        }
    }

    /// What an operator takes here, and what it gives.
    fn signature(&self, group: &Group, wanted: Option<Type>) -> (Type, Type) {
        let (facts, truth) = (self.outline.facts, self.truth());
        let found = || operands(group).filter_map(|it| self.natural(it));
        let has_reals = facts
            .lexicon
            .first(Kind::Real)
            .or(facts.lexicon.find("div"))
            .is_some();
        match (self.outline.at(group.operator), group.kind) {
            ("*", GroupKind::Prefix) => (Type::Pointer, Type::Integer),
            ("&" | "@", GroupKind::Prefix) => (Type::Integer, Type::Pointer),
            ("and" | "or" | "not", _)
                if self.is_bitwise && wanted != Some(truth) && !found().any(|it| it == truth) =>
            {
                (Type::Integer, Type::Integer)
            }
            ("and" | "or" | "not" | "&" | "~" | "&&" | "||" | "!", _) => (truth, truth),
            ("odd", _) => (Type::Integer, truth),
            ("div" | "mod" | "%" | "<<" | ">>" | "|" | "^", _) => (Type::Integer, Type::Integer),
            ("<" | "<=" | ">" | ">=", _) if !facts.dialect.is_strict => (Type::Real, truth),
            (text, _) if is_relation(text) => (
                found()
                    .find(|&it| it != Type::Integer)
                    .unwrap_or(Type::Real),
                truth,
            ),
            ("/", _) if facts.dialect.is_strict && has_reals => (Type::Real, Type::Real),
            _ if found().any(|it| it == Type::Real) => (Type::Real, Type::Real),
            _ => (Type::Integer, Type::Integer),
        }
    }
}

fn operands(group: &Group) -> impl Iterator<Item = Range<usize>> + use<> {
    [
        group.tokens.start..group.operator,
        group.operator + 1..group.tokens.end,
    ]
    .into_iter()
    .filter(|side| !side.is_empty())
}

pub fn is_relation(operator: &str) -> bool {
    matches!(
        operator,
        "<" | "<=" | ">" | ">=" | "=" | "==" | "#" | "<>" | "!="
    )
}
