//! Declares what a program of the Pascal family uses, since many such parsers check names as they
//! go.
//!
//! Each declaration is tried against the grammar, and left out if the language has no such form.

use std::collections::BTreeMap;

use super::names::Namer;
use super::types::{self, Type};
use super::{Manner, Word, insert_if_valid, is_focus};
use crate::generate::facts::GrammarFacts;
use crate::generate::lexicon::Kind;
use crate::grammar::{Parsed, Symbol, TerminalId};

pub fn is_needed(facts: &GrammarFacts) -> bool {
    ["var", "begin", ";"]
        .iter()
        .all(|text| facts.lexicon.find(text).is_some())
        && facts.lexicon.first(Kind::Name).is_some()
}

/// Names the words at `open`, and adds their declarations. Returns whether the types fit.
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
    let mut typing = types::infer(facts, words, parsed);
    let places = Places::new(facts, words, parsed);
    let mut scope = Scope {
        name,
        namer,
        manner,
        constants: Vec::new(),
        variables: BTreeMap::new(),
        procedures: Vec::new(),
        turn: 0,
    };
    let is_misfit = |&at: &usize| {
        typing.wanted[at] == Type::Boolean && words[at].kind(facts) == Some(Kind::Integer)
    };
    let misfits: Vec<usize> = (0..words.len()).filter(is_misfit).collect();
    for &at in open.iter().chain(&misfits) {
        let (path, end) = selectors(words, at);
        let role = places.role(words, at);
        typing.fits &= path.is_empty() || matches!(role, Role::Variable | Role::Field);
        let text = match role {
            Role::Declared => scope.namer.fresh(name),
            Role::Field => "key".to_owned(),
            Role::Type => scope.cased("integer"),
            Role::Constant => {
                typing.fits &= typing.wanted[at] == Type::Integer;
                let may_change = manner != Manner::Distinct && !is_focus(words, at);
                let number = facts
                    .lexicon
                    .first(Kind::Integer)
                    .filter(|&number| may_change && may_stand(facts, words, at, number));
                match number {
                    Some(number) => scope.namer.fresh(number),
                    None => scope.constant(),
                }
            }
            Role::Procedure if path.is_empty() => scope.procedure(arguments(&words[end..])),
            Role::Procedure | Role::Variable => scope.variable(path, typing.wanted[at]),
        };
        words[at] = Word {
            part: words[at].part,
            ..Word::typed(facts, &text)
        };
    }
    if manner != Manner::Bare {
        scope.declare(words);
    }
    typing.fits
}

enum Role {
    Declared,
    Type,
    Constant,
    Variable,
    Field,
    Procedure,
}

/// Where in the program each word is.
struct Places<'a> {
    facts: &'a GrammarFacts<'a>,
    is_statement: Vec<bool>,
    /// The name of the rule that holds the word itself, in lower case.
    rules: Vec<String>,
}

impl<'a> Places<'a> {
    fn new(facts: &'a GrammarFacts, words: &[Word], parsed: &Parsed) -> Self {
        let mut places = Self {
            facts,
            is_statement: vec![false; words.len()],
            rules: vec![String::new(); words.len()],
        };
        for node in parsed.nodes.iter().skip(1) {
            let (at, parent) = (node.tokens.start, &parsed.nodes[node.parent]);
            if let (Symbol::Terminal(_), Symbol::Rule(rule)) = (node.symbol, parent.symbol) {
                places.rules[at] = facts.grammar.rules[rule].name.to_lowercase();
            }
            // In PL/0 a statement needs no `begin`.
            let is_statement = matches!(node.symbol, Symbol::Rule(rule) if facts.grammar.rules[rule].name.to_lowercase() == "statement");
            if is_statement || node.tokens.len() == 1 && words[at].literal(facts) == "begin" {
                places.is_statement[at..if is_statement {
                    node.tokens.end
                } else {
                    parent.tokens.end
                }]
                    .fill(true);
            }
        }
        places
    }

    fn role(&self, words: &[Word], at: usize) -> Role {
        let literal = |at: Option<usize>| {
            at.and_then(|at| words.get(at))
                .map_or("", |word| word.literal(self.facts))
        };
        let (previous, next, rule) = (
            literal(at.checked_sub(1)),
            literal(Some(at + 1)),
            &self.rules[at],
        );
        let is_declared = matches!(previous, "const" | "type" | "var" | ",")
            || matches!(next, "," | ":")
            || (previous, next) == (";", "=");
        match self.is_statement[at] {
            _ if previous == "." => Role::Field,
            true if rule.contains("const") => Role::Constant,
            true if rule.contains("call") || next == "(" => Role::Procedure,
            true => Role::Variable,
            false if is_declared => Role::Declared,
            false if rule.contains("type") || previous == ":" => Role::Type,
            false => Role::Constant,
        }
    }
}

/// What has to be declared.
struct Scope<'a, 'b, 'c> {
    namer: &'c mut Namer<'a, 'b>,
    name: TerminalId,
    manner: Manner,
    constants: Vec<String>,
    /// By selectors and type.
    variables: BTreeMap<(String, Type), Vec<String>>,
    /// With the number of parameters.
    procedures: Vec<(String, usize)>,
    turn: usize,
}

impl Scope<'_, '_, '_> {
    fn constant(&mut self) -> String {
        let name = self.namer.fresh(self.name);
        self.constants.push(name.clone());
        name
    }

    fn procedure(&mut self, parameters: usize) -> String {
        let name = self.namer.routine(self.name);
        self.procedures.push((name.clone(), parameters));
        name
    }

    fn variable(&mut self, selectors: String, kind: Type) -> String {
        let known = self.variables.entry((selectors, kind)).or_default();
        if known.len() < 3 || self.manner == Manner::Distinct {
            known.push(self.namer.fresh(self.name));
            return known[known.len() - 1].clone();
        }
        self.turn += 1;
        known[self.turn % known.len()].clone()
    }

    /// The text with its keywords and standard names in the case that the grammar uses.
    fn cased(&self, text: &str) -> String {
        let lexicon = &self.namer.facts.lexicon;
        if lexicon
            .find("var")
            .is_some_and(|var| lexicon.text(var) == "VAR")
        {
            text.to_uppercase()
        } else {
            text.to_owned()
        }
    }

    fn declare(&mut self, words: &mut Vec<Word>) {
        let values = (70..)
            .zip(&self.constants)
            .map(|(value, name)| format!("{name} = {value} ;"));
        self.add_section(words, "const", &values.collect::<Vec<_>>().join(" "));

        let mut entries = Vec::new();
        for ((selectors, kind), names) in &self.variables {
            // Both ways of declaring two names are used, so that not every case hangs on one of
            // them.
            let together = if names.len() == 2 && self.namer.dice.one_in(2) {
                1
            } else {
                names.len()
            };
            entries.extend(
                names
                    .chunks(together)
                    .map(|names| (names.join(" , "), self.type_text(selectors, *kind))),
            );
        }
        let typed: Vec<String> = entries
            .iter()
            .map(|(names, kind)| format!("{names} : {kind} ;"))
            .collect();
        let names = entries
            .iter()
            .map(|(names, _)| names.as_str())
            .collect::<Vec<_>>()
            .join(" , ");
        let plainer = [
            format!("{names} : {} ;", self.cased("integer")),
            format!("{names} ;"),
            format!("{names} ,"),
        ];
        if !entries.is_empty() {
            [typed.join(" ")]
                .iter()
                .chain(&plainer)
                .any(|text| self.add_section(words, "var", text));
        }

        for (name, count) in self.procedures.clone() {
            let parameters: Vec<String> = (0..count).map(|_| self.namer.fresh(self.name)).collect();
            let list = format!("( {} : {} )", parameters.join(" , "), self.cased("integer"));
            let heading = format!(
                "{} {name} {} ;",
                self.cased("procedure"),
                if count > 0 { &list } else { "" }
            );
            let bodies = [
                format!("{} {name} ;", self.cased("end")),
                self.cased("begin end ;"),
            ];
            bodies
                .iter()
                .any(|body| self.add_anywhere(words, &format!("{heading} {body}")));
        }
    }

    fn type_text(&self, selectors: &str, kind: Type) -> String {
        let base = self.cased(match kind {
            Type::Integer => "integer",
            Type::Real => "real",
            Type::Boolean => "boolean",
            Type::Text => "string",
            Type::Pointer => "^ integer",
        });
        selectors
            .chars()
            .rev()
            .fold(base, |inner, selector| match selector {
                '[' => format!("{} {inner}", self.cased("array 100 of")),
                '.' => format!(
                    "{} key : {inner} ; {}",
                    self.cased("record"),
                    self.cased("end")
                ),
                _ => format!("^ {inner}"),
            })
    }

    /// Adds entries to the front of the outermost section with this keyword, making one if need be.
    fn add_section(&self, words: &mut Vec<Word>, keyword: &str, entries: &str) -> bool {
        let facts = self.namer.facts;
        let mut outermost = words
            .iter()
            .take_while(|word| !matches!(word.literal(facts), "procedure" | "function" | "begin"));
        match outermost.position(|word| word.literal(facts) == keyword) {
            _ if entries.is_empty() => true,
            Some(at) => self
                .words(entries)
                .is_some_and(|new| insert_if_valid(facts, words, at + 1, new)),
            None => self.add_anywhere(words, &format!("{} {entries}", self.cased(keyword))),
        }
    }

    /// Adds a declaration at the first place where the grammar allows it.
    fn add_anywhere(&self, words: &mut Vec<Word>, text: &str) -> bool {
        let Some(new) = self.words(text) else {
            return false;
        };
        let after_ends = (1..words.len())
            .filter(|&at| matches!(words[at - 1].literal(self.namer.facts), ";" | "program"));
        let places: Vec<usize> = after_ends.take(30).collect();
        std::iter::once(0)
            .chain(places)
            .any(|at| insert_if_valid(self.namer.facts, words, at, new.clone()))
    }

    fn words(&self, text: &str) -> Option<Vec<Word>> {
        let word =
            |text| Some(Word::typed(self.namer.facts, text)).filter(|word| word.terminal.is_some());
        text.split_whitespace().map(word).collect()
    }
}

fn may_stand(facts: &GrammarFacts, words: &[Word], at: usize, terminal: TerminalId) -> bool {
    let mut terminals: Vec<TerminalId> = words.iter().filter_map(|word| word.terminal).collect();
    terminals[at] = terminal;
    facts.parser.check_terminals(&terminals).is_ok()
}

/// The first mark of each selector after the name at `at`, and where they end.
fn selectors(words: &[Word], at: usize) -> (String, usize) {
    let (mut marks, mut end) = (String::new(), at + 1);
    while let Some(word) = words.get(end) {
        end += match &*word.text {
            "^" => 1,
            "." if end + 1 < words.len() => 2,
            "[" => {
                depths(&words[end..])
                    .take_while(|&(depth, _)| depth > 0)
                    .count()
                    + 1
            }
            _ => break,
        };
        marks.push_str(&word.text);
    }
    (marks, end.min(words.len()))
}

/// How many arguments the list at the start of `words` has.
fn arguments(words: &[Word]) -> usize {
    let inside: Vec<(usize, &Word)> = depths(words).take_while(|&(depth, _)| depth > 0).collect();
    usize::from(inside.len() > 1)
        + inside
            .iter()
            .filter(|(depth, word)| *depth == 1 && word.text == ",")
            .count()
}

/// Each word, with the number of brackets that are open after it.
fn depths(words: &[Word]) -> impl Iterator<Item = (usize, &Word)> {
    words.iter().scan(0_usize, |depth, word| {
        *depth = (*depth + usize::from(matches!(&*word.text, "(" | "[")))
            .saturating_sub(usize::from(matches!(&*word.text, ")" | "]")));
        Some((*depth, word))
    })
}
