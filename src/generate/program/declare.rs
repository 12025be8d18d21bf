//! Names what a program uses, declares it and gives it a value, since many parsers check names as
//! they go, and some run the program.

use std::collections::BTreeMap;

use super::insert::Draft;
use super::names::Namer;
use super::outline::Outline;
use super::roles::{self, Role};
use super::types::{self, Type, Typing};
use super::{Manner, Word, forms, is_focus, is_valid, sense, spelled, surround};
use crate::generate::lexicon::Kind;
use crate::grammar::{Parsed, TerminalId};

/// Constants count up from here, above every plain number, so that no two labels are equal.
const FIRST_CONSTANT: usize = 70;
/// A program has this many variables of one type before it uses one again.
const MOST_VARIABLES: usize = 3;

/// Names the words at `open`, and adds their declarations. Returns whether a compiler would take
/// the program.
pub fn name_and_declare(
    namer: &mut Namer,
    words: &mut Vec<Word>,
    parsed: &Parsed,
    open: &[usize],
    manner: Manner,
) -> bool {
    let facts = namer.facts;
    let Some(name) = facts.lexicon.first(Kind::Name) else {
        return true;
    };
    let outline = Outline::new(facts, words, parsed);
    for at in outline
        .words()
        .filter(|&at| !words[at].is_given)
        .collect::<Vec<_>>()
    {
        let ends_range = outline.before(at) == ".." && outline.is(at, Kind::Integer);
        let bound = surround::bound(&outline, at)
            .flatten()
            .or(ends_range.then_some(at));
        if let Some((at, Some(number))) = bound.map(|at| (at, words[at].terminal)) {
            words[at].text = if ends_range {
                namer.above(FIRST_CONSTANT, number)
            } else {
                namer.large(number)
            };
        }
    }
    let mut attempt = |is_bitwise| {
        let mut scope = Scope {
            typing: types::infer(&outline, words, is_bitwise),
            outline: &outline,
            namer,
            name,
            manner,
            needs: Vec::new(),
            variables: BTreeMap::new(),
        };
        let mut named = words.clone();
        scope.name_all(&mut named, open);
        scope.declare(named)
    };
    let mut best = attempt(false);
    if !best.1 && facts.dialect.is_strict && facts.lexicon.find("and").is_some() {
        best = Some(attempt(true)).filter(|it| it.1).unwrap_or(best);
    }
    *words = best.0;
    best.1 && sense::is_sensible(&outline)
}

/// Small and unlike its neighbours, so that no subscript is too large and no divisor is 0.
fn first_value(turn: usize) -> usize {
    2 + turn % 8
}

/// A name that has to be declared.
struct Need {
    name: String,
    role: Role,
    forms: Vec<String>,
    uses: Vec<usize>,
}

struct Scope<'a, 'b, 'c> {
    namer: &'c mut Namer<'a, 'b>,
    outline: &'c Outline<'c>,
    typing: Typing,
    name: TerminalId,
    manner: Manner,
    needs: Vec<Need>,
    /// By selectors and type: the names, and how many uses they have had.
    variables: BTreeMap<(String, Type), (Vec<String>, usize)>,
}

impl Scope<'_, '_, '_> {
    fn name_all(&mut self, words: &mut [Word], open: &[usize]) {
        let (facts, outline) = (self.namer.facts, self.outline);
        for at in outline.words() {
            let is_misfit =
                self.typing.wanted[at] == Type::Boolean && outline.is(at, Kind::Integer);
            if open.binary_search(&at).is_ok() || is_misfit && !words[at].is_given {
                let text = self.text(words, at);
                words[at] = Word {
                    part: words[at].part,
                    is_added: words[at].is_added,
                    ..Word::typed(facts, &text)
                };
            }
        }
    }

    fn text(&mut self, words: &[Word], at: usize) -> String {
        let (facts, outline) = (self.namer.facts, self.outline);
        let (role, (path, end)) = (roles::role(outline, at), outline.selectors(at));
        let wanted = self.typing.wanted[at];
        self.typing.fits &= path.is_empty() && (role != Role::Constant || outline.at(end) != "(")
            || matches!(role, Role::Variable | Role::Field | Role::New);
        let may_stand = |terminal| {
            let mut changed = words.to_vec();
            changed[at].terminal = Some(terminal);
            is_valid(facts, &changed)
        };
        match role {
            Role::New if outline.at(at + 1) == "(" => self.namer.routine(self.name),
            Role::New => self.namer.fresh(self.name),
            Role::Field => forms::FIELD.to_owned(),
            Role::Label => {
                self.typing.fits = false;
                self.namer.fresh(self.name)
            }
            Role::Type => {
                let standard = spelled(facts, "integer").and_then(|mut it| it.pop());
                let standard =
                    standard.filter(|it| facts.dialect.is_strict && it.terminal == Some(self.name));
                standard.map_or_else(
                    || self.need(role, at, |name| forms::named_type(outline.before(at), name)),
                    |it| it.text,
                )
            }
            Role::Constant => {
                self.typing.fits &= wanted == Type::Integer && !self.typing.is_target[at];
                let may_change = self.manner != Manner::Distinct && !is_focus(words, at);
                match facts
                    .lexicon
                    .first(Kind::Integer)
                    .filter(|&it| may_change && may_stand(it))
                {
                    Some(number) if outline.before(at) == ".." => {
                        self.namer.above(FIRST_CONSTANT, number)
                    }
                    Some(number) => self.namer.fresh(number),
                    None => {
                        let value = FIRST_CONSTANT + self.needs.len();
                        self.need(role, at, |name| forms::constant(name, value))
                    }
                }
            }
            Role::Procedure | Role::Function if path.is_empty() => {
                let types = self.typing.parameters.remove(&at).unwrap_or_default();
                let parameters: Vec<_> = types
                    .into_iter()
                    .map(|it| (self.namer.fresh(self.name), it))
                    .collect();
                let result = (role == Role::Function).then_some(wanted);
                self.need(role, at, |name| {
                    forms::routine(facts, name, &parameters, result)
                })
            }
            _ => self.variable(at, path, wanted),
        }
    }

    fn need(&mut self, role: Role, at: usize, forms: impl Fn(&str) -> Vec<String>) -> String {
        let name = match role {
            Role::Procedure | Role::Function => self.namer.routine(self.name),
            _ => self.namer.fresh(self.name),
        };
        self.needs.push(Need {
            forms: forms(&name),
            name: name.clone(),
            role,
            uses: vec![at],
        });
        name
    }

    fn variable(&mut self, at: usize, path: String, kind: Type) -> String {
        let facts = self.namer.facts;
        let value = first_value(self.needs.len());
        let declaration = |name: &str| forms::variable(facts, name, &path, kind, value);
        // Nothing else may change the variable that a loop counts with.
        if self.outline.before(at) == "for" {
            return self.need(Role::Variable, at, declaration);
        }
        let key = (path.clone(), kind);
        let is_given = self.namer.is_framed && key == (String::new(), Type::Integer);
        let given = || {
            (
                if is_given {
                    facts.style.names.clone()
                } else {
                    Vec::new()
                },
                0,
            )
        };
        let (mut known, turn) = self.variables.remove(&key).unwrap_or_else(given);
        let wants_more = self.manner == Manner::Distinct || !is_given && turn < MOST_VARIABLES;
        if known.is_empty() || turn >= known.len() && wants_more {
            known.push(self.need(Role::Variable, at, declaration));
        }
        let name = known[turn % known.len()].clone();
        let need = self
            .needs
            .iter_mut()
            .find(|it| it.name == name && !it.uses.contains(&at));
        need.into_iter().for_each(|it| it.uses.push(at));
        self.variables.insert(key, (known, turn + 1));
        name
    }

    /// The program with its declarations, and whether it has all that it needs.
    fn declare(mut self, words: Vec<Word>) -> (Vec<Word>, bool) {
        let (facts, outline) = (self.namer.facts, self.outline);
        let mut fits = self.typing.fits;
        if self.manner == Manner::Bare {
            return (words, fits && self.needs.is_empty());
        }
        let mut draft = Draft::new(outline, words);
        // Each goes in front of the last, and variables are to come before routines.
        self.needs.sort_by_key(|it| it.role as usize);
        let has_routines = facts.dialect.leads_with_type && facts.lexicon.find("return").is_some()
            || super::ROUTINES
                .iter()
                .any(|&it| it != "call" && facts.lexicon.find(it).is_some());
        for need in self.needs.iter().rev() {
            let is_built_in =
                matches!(need.role, Role::Procedure | Role::Function) && !has_routines;
            if draft.declare(&need.forms, &need.uses) || is_built_in {
                continue;
            }
            // Where not even a plain variable can be declared, the language asks for none.
            let plain = forms::variable(facts, &need.name, "", Type::Integer, 1);
            fits &= need.role == Role::Variable && !draft.declare(&plain, &need.uses);
        }
        let variables = self.needs.iter().filter(|it| it.role == Role::Variable);
        for (turn, need) in variables.rev().enumerate() {
            let mut reads = need.uses.clone();
            reads.retain(|&at| {
                !self.typing.is_target[at]
                    && outline.before(at) != "for"
                    && outline.selectors(at).0.is_empty()
            });
            reads.dedup_by_key(|at| outline.routine(*at));
            for at in reads {
                draft.precede(
                    &forms::assignment(
                        facts,
                        &need.name,
                        self.typing.wanted[at],
                        first_value(turn),
                    ),
                    &need.name,
                    at,
                );
            }
        }
        (draft.words, fits)
    }
}
