//! The brackets, statements, routines and loops of one program, read from its derivation.

use std::ops::Range;

use super::{ROUTINES, Word};
use crate::generate::dialect::TYPES;
use crate::generate::facts::GrammarFacts;
use crate::generate::lexicon::Kind;
use crate::grammar::{Group, GroupKind, Node, Parsed, Symbol};

/// Keywords that declare something other than a plain variable.
const INTRODUCERS: [&str; 6] = ["const", "type", "class", "dim", "void", "label"];

pub struct Outline<'a> {
    pub facts: &'a GrammarFacts<'a>,
    pub parsed: &'a Parsed,
    pub kinds: Vec<Option<Kind>>,
    literals: Vec<&'a str>,
    /// By word: its node.
    nodes: Vec<usize>,
    /// By word: the innermost bracket that is open before it.
    pub openers: Vec<Option<usize>>,
    /// By opening bracket: the word after its partner.
    ends: Vec<usize>,
    pub is_statement: Vec<bool>,
    /// By word: it is a name that is being declared.
    pub is_new: Vec<bool>,
    /// Each from its name to the end of its body, outer ones first.
    pub routines: Vec<Range<usize>>,
}

impl<'a> Outline<'a> {
    pub fn new(facts: &'a GrammarFacts, words: &[Word], parsed: &'a Parsed) -> Self {
        let count = words.len();
        let mut it = Self {
            facts,
            parsed,
            kinds: words.iter().map(|word| word.kind(facts)).collect(),
            literals: words.iter().map(|word| word.literal(facts)).collect(),
            nodes: vec![0; count],
            openers: Vec::new(),
            ends: vec![count; count],
            is_statement: vec![false; count],
            is_new: vec![false; count],
            routines: Vec::new(),
        };
        let mut open: Vec<usize> = Vec::new();
        for at in 0..count {
            it.openers.push(open.last().copied());
            match it.at(at) {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => open.pop().into_iter().for_each(|o| it.ends[o] = at + 1),
                _ => {}
            }
        }
        for (index, node) in parsed.nodes.iter().enumerate().skip(1) {
            let start = node.tokens.start;
            match node.symbol {
                Symbol::Terminal(_) => {
                    it.nodes[start] = index;
                    if it.at(start) == "begin" {
                        it.is_statement[start..parsed.nodes[node.parent].tokens.end].fill(true);
                    }
                }
                Symbol::Rule(rule) => {
                    let mut bodies = facts.dialect.statements.iter();
                    if bodies.any(|&body| facts.sites[body].rule == rule) {
                        it.is_statement[node.tokens.clone()].fill(true);
                    }
                }
            }
        }
        for at in 0..count {
            it.is_new[at] = it.is_name(at) && it.declares(at);
            if it.is_new[at] && (ROUTINES.contains(&it.before(at)) || it.at(at + 1) == "(") {
                it.routines.push(at..it.routine_end(at));
            }
        }
        it
    }

    /// The literal at a place, in lower case; nothing for any other word, or past the end.
    pub fn at(&self, at: usize) -> &'a str {
        self.literals.get(at).copied().unwrap_or_default()
    }

    pub fn before(&self, at: usize) -> &'a str {
        self.at(at.wrapping_sub(1))
    }

    pub fn is(&self, at: usize, kind: Kind) -> bool {
        self.kinds.get(at) == Some(&Some(kind))
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.is(at, Kind::Name)
    }

    pub fn words(&self) -> Range<usize> {
        0..self.kinds.len()
    }

    /// The words between the bracket at `at` and its partner.
    pub fn inside(&self, at: usize) -> Range<usize> {
        at + 1..(self.ends[at] - 1).max(at + 1)
    }

    /// The stretches of a range between its own uses of a mark.
    pub fn split(&self, range: Range<usize>, mark: &str) -> Vec<Range<usize>> {
        let is_cut =
            |&at: &usize| self.at(at) == mark && self.openers[at] == self.openers[range.start];
        let mut start = range.start;
        let cuts = range.clone().filter(is_cut).chain([range.end]);
        cuts.map(|cut| std::mem::replace(&mut start, cut + 1)..cut)
            .collect()
    }

    /// The nodes around a word, from its own outwards.
    pub fn outwards(&self, at: usize) -> impl Iterator<Item = &'a Node> + use<'a> {
        let nodes = &self.parsed.nodes;
        let parent = |&node: &usize| (node > 0).then(|| nodes[node].parent);
        std::iter::successors(Some(self.nodes[at]), parent).map(|node| &nodes[node])
    }

    /// The longest phrase that starts after a word, within the construct that holds both.
    pub fn phrase_after(&self, at: usize) -> Option<Range<usize>> {
        let next = Some(at + 1).filter(|next| self.words().contains(next))?;
        let own = self.outwards(next).take_while(|it| it.tokens.start == next);
        own.last().map(|node| node.tokens.clone())
    }

    /// The application of an operator that is the whole of this range. A selector is none.
    pub fn group(&self, range: &Range<usize>) -> Option<&'a Group> {
        let mut groups = self.parsed.groups.iter();
        let selects = |it: &Group| matches!(self.at(it.operator), "." | "->");
        groups.find(|it| it.tokens == *range && it.kind != GroupKind::Else && !selects(it))
    }

    pub fn unbracketed(&self, mut range: Range<usize>) -> Range<usize> {
        while range.len() > 2 && self.at(range.start) == "(" && self.ends[range.start] == range.end
        {
            range = self.inside(range.start);
        }
        range
    }

    /// The first mark of each selector after the name at `at`, and where they end.
    pub fn selectors(&self, at: usize) -> (String, usize) {
        let (mut marks, mut end) = (String::new(), at + 1);
        loop {
            let (mark, next) = match self.at(end) {
                "^" if self.facts.dialect.is_strict => ("^".to_owned(), end + 1),
                "." if self.is_name(end + 1) => (".".to_owned(), end + 2),
                "->" if self.is_name(end + 1) => ("^.".to_owned(), end + 2),
                "[" => (
                    "[".repeat(self.split(self.inside(end), ",").len()),
                    self.ends[end],
                ),
                _ => return (marks, end),
            };
            marks.push_str(&mark);
            end = next;
        }
    }

    /// The arguments of the call whose name is at `at`.
    pub fn arguments(&self, at: usize) -> Vec<Range<usize>> {
        let list = match self.at(at + 1) {
            "(" if self.before(at) != "call" || !self.facts.has_line_ends() => self.inside(at + 1),
            _ if self.before(at) == "call" => {
                at + 1
                    ..self
                        .outwards(at)
                        .find(|it| it.tokens.start < at)
                        .map_or(0, |it| it.tokens.end)
            }
            _ => 0..0,
        };
        let is_list =
            !list.is_empty() && self.at(list.start) != ";" && !self.is(list.start, Kind::LineEnd);
        if is_list {
            self.split(list, ",")
        } else {
            Vec::new()
        }
    }

    /// The innermost routine that a word is in.
    pub fn routine(&self, at: usize) -> Option<&Range<usize>> {
        self.routines.iter().rfind(|it| it.contains(&at))
    }

    /// Whether the name at `at` is one of a list that a `:` ends.
    pub fn precedes_colon(&self, at: usize) -> bool {
        let goes_on = |&at: &usize| {
            matches!(self.at(at), "," | ".." | "+" | "-")
                || self.kinds[at].is_some_and(Kind::is_value)
        };
        let end = (at..self.kinds.len()).find(|at| !goes_on(at));
        end.is_some_and(|end| self.at(end) == ":")
    }

    fn is_declarer(&self, word: &str) -> bool {
        let dialect = &self.facts.dialect;
        dialect.declarers.iter().any(|it| it == word)
            || INTRODUCERS.contains(&word)
            || dialect.leads_with_type && TYPES.contains(&word)
            || word != "call" && ROUTINES.contains(&word)
            || super::UNITS.contains(&word)
    }

    fn declares(&self, at: usize) -> bool {
        let (dialect, next) = (&self.facts.dialect, self.at(at + 1));
        let is_mark = |&at: &usize| {
            self.at(at) == "*"
                || self.at(at) == "]" && self.before(at) == "["
                || self.at(at) == "[" && self.at(at + 1) == "]"
        };
        let Some(lead) = (0..at).rfind(|at| !is_mark(at)) else {
            return false;
        };
        // Where nothing ends a statement, one name may follow another by chance.
        let has_typed_names = dialect.leads_with_type && self.facts.lexicon.find(";").is_some();
        let is_typed = has_typed_names
            && self.is_name(lead)
            && !self.is_new[lead]
            && (lead + 1 == at || self.before(lead) == "struct");
        let opener = self.openers[at];
        let is_parameter =
            opener.is_some_and(|it| it > 0 && self.at(it) == "(" && self.is_new[it - 1]);
        let is_method =
            next == "(" && self.at(self.ends[at + 1]) == "{" && matches!(self.at(lead), "{" | "}");
        match self.at(lead) {
            "let" if next == "[" => false,
            "::" => dialect.leads_with_type,
            "struct" | "union" | "enum" => next == "{",
            _ if has_typed_names && self.is_name(at + 1) => false,
            word if self.is_declarer(word) || is_typed || is_method => true,
            "(" | "," if is_parameter => true,
            _ if dialect.is_strict && !self.is_statement[at] => {
                let starts = matches!(self.at(lead), ";" | ",");
                self.precedes_colon(at)
                    || starts && next == "="
                    || self.at(lead) == "," && self.is_new[lead.saturating_sub(1)]
            }
            "," => {
                let own = (0..lead).rev().take_while(|&it| Some(it) != opener);
                let mut own = own.filter(|&it| self.openers[it] == opener);
                let stop = own.find(|&it| {
                    self.is_new[it] || self.at(it) == ";" || self.is(it, Kind::LineEnd)
                });
                stop.is_some_and(|it| self.is_new[it])
            }
            _ => false,
        }
    }

    fn routine_end(&self, name: usize) -> usize {
        if self.at(name + 1) == "(" {
            let after = self.ends[name + 1];
            match self.at(after) {
                "{" => return self.ends[after],
                ";" | "," if !self.facts.dialect.is_strict => return after,
                _ => {}
            }
        }
        for node in self.outwards(name).skip(1) {
            // A body may be a block like the one that the routine is declared in.
            let is_block = |child: &&Node| {
                child.tokens.start > name
                    && self
                        .outwards(name)
                        .skip(1)
                        .any(|it| it.symbol == child.symbol)
            };
            if let Some(block) = self.parsed.nodes[node.children.clone()]
                .iter()
                .find(is_block)
            {
                return block.tokens.end;
            }
            let closes =
                |at| self.at(at).starts_with("end") || matches!(self.at(at), "}" | "forward");
            if (name..node.tokens.end).any(closes) {
                return node.tokens.end;
            }
        }
        self.kinds.len()
    }
}
