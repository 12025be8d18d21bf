//! The types that a Pascal-like program's variables must have, read from how they are used.

use std::ops::Range;

use super::{Word, is_focus};
use crate::generate::facts::{CONDITIONALS, GrammarFacts};
use crate::generate::lexicon::Kind;
use crate::grammar::{Group, GroupKind, Parsed, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Text,
    Pointer,
}

pub struct Typing {
    /// By word: what the variable or literal that starts there has to be.
    pub wanted: Vec<Type>,
    /// No operator, condition or subscript is given an expression that cannot have the right type.
    pub fits: bool,
}

pub fn infer(facts: &GrammarFacts, words: &[Word], parsed: &Parsed) -> Typing {
    let typing = Typing {
        wanted: vec![Type::Integer; words.len()],
        fits: true,
    };
    let mut inference = Inference {
        facts,
        words,
        groups: &parsed.groups,
        typing,
    };
    for group in parsed
        .groups
        .iter()
        .filter(|group| matches!(group.kind, GroupKind::Infix | GroupKind::Prefix))
    {
        let wanted = match words[group.operator].literal(facts) {
            text if is_logical(text) => Type::Boolean,
            "div" | "mod" => Type::Integer,
            text if is_relation(text) => {
                let known = operands(group).find_map(|operand| inference.type_of(operand).1);
                known
                    .filter(|&known| known != Type::Integer)
                    .unwrap_or(Type::Real)
            }
            _ => Type::Real,
        };
        operands(group).for_each(|operand| inference.require(operand, wanted));
    }
    for pair in parsed
        .nodes
        .windows(2)
        .skip(1)
        .filter(|pair| pair[0].parent == pair[1].parent)
    {
        let (mark, next) = (pair[0].tokens.start, pair[1].tokens.clone());
        match words[mark].literal(facts) {
            _ if !matches!(pair[0].symbol, Symbol::Terminal(_)) => {}
            text if CONDITIONALS.contains(&text) => inference.require(next, Type::Boolean),
            "[" | "case" | "array" => inference.require(next, Type::Integer),
            ":=" => {
                let target = parsed.nodes[pair[0].parent].tokens.start;
                inference.typing.wanted[target] =
                    inference.type_of(next).1.unwrap_or(Type::Integer);
            }
            _ => {}
        }
    }
    inference.typing
}

struct Inference<'a> {
    facts: &'a GrammarFacts<'a>,
    words: &'a [Word],
    groups: &'a [Group],
    typing: Typing,
}

impl Inference<'_> {
    /// Where a real is wanted an integer will do, and is plainer.
    fn require(&mut self, expression: Range<usize>, wanted: Type) {
        let (inner, found) = self.type_of(expression);
        let is_plain_number =
            inner.len() == 1 && found == Some(Type::Integer) && !is_focus(self.words, inner.start);
        if wanted != Type::Real && found.is_none() || wanted == Type::Boolean && is_plain_number {
            self.typing.wanted[inner.start] = wanted;
        } else if let Some(found) = found {
            self.typing.fits &= found == wanted || (found, wanted) == (Type::Integer, Type::Real);
        }
    }

    /// The expression without its parentheses, and its type unless it is a variable.
    fn type_of(&self, mut expression: Range<usize>) -> (Range<usize>, Option<Type>) {
        let group = |range: &Range<usize>| {
            self.groups
                .iter()
                .find(|g| g.tokens == *range && g.kind != GroupKind::Postfix)
        };
        while expression.len() > 2
            && self.words[expression.start].text == "("
            && group(&expression).is_none()
        {
            expression = expression.start + 1..expression.end - 1;
        }
        let words = &self.words[expression.clone()];
        let is_real = |word: &Word| word.kind(self.facts) == Some(Kind::Real) || word.text == "/";
        let found =
            match group(&expression).map(|group| self.words[group.operator].literal(self.facts)) {
                Some(text) if is_logical(text) || is_relation(text) => Some(Type::Boolean),
                Some(_) => Some(if words.iter().any(is_real) {
                    Type::Real
                } else {
                    Type::Integer
                }),
                None => words
                    .first()
                    .and_then(|first| match first.kind(self.facts)? {
                        Kind::Integer => Some(Type::Integer),
                        Kind::Real => Some(Type::Real),
                        Kind::Text => Some(Type::Text),
                        _ if first.literal(self.facts) == "nil" => Some(Type::Pointer),
                        _ if matches!(first.literal(self.facts), "true" | "false") => {
                            Some(Type::Boolean)
                        }
                        _ => None,
                    }),
            };
        (expression, found)
    }
}

fn operands(group: &Group) -> impl Iterator<Item = Range<usize>> {
    [
        group.tokens.start..group.operator,
        group.operator + 1..group.tokens.end,
    ]
    .into_iter()
    .filter(|side| !side.is_empty())
}

fn is_relation(operator: &str) -> bool {
    operator.starts_with(['<', '>', '=', '#', '!'])
}

fn is_logical(operator: &str) -> bool {
    matches!(operator, "and" | "or" | "not" | "&" | "~")
}
