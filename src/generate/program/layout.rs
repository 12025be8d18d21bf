//! Where a program's lines start and how far they are indented, inferred from its derivation.

use super::Word;
use crate::generate::facts::GrammarFacts;
use crate::generate::lexicon::Kind;
use crate::generate::lists::Joint;
use crate::grammar::{GroupKind, Parsed, Symbol};

const STEP: usize = 2;
/// Past these a line would meet the limits of some parsers' buffers, which no case is about.
const DEEPEST: usize = 32;
const WIDEST: usize = 72;

pub fn arrange(facts: &GrammarFacts, words: &mut [Word], parsed: &Parsed) {
    let mut page = Page::new(facts, words, parsed);
    let mut column = 0;
    for at in 0..words.len() {
        let follows_name = at > 0 && words[at - 1].kind(facts) == Some(Kind::Name);
        let clings = matches!(&*words[at].text, ";" | ",")
            || follows_name && matches!(&*words[at].text, "(" | "[");
        let wraps = column > WIDEST && !clings && !facts.has_line_ends();
        words[at].indent = match at {
            0 => Some(0),
            _ if page.breaks_before(words, at) => Some(page.indent(words, at).min(DEEPEST)),
            _ => wraps.then(|| page.indents[at - 1] + 2 * STEP),
        };
        let is_own_line = at == 0 || page.breaks_before(words, at);
        page.indents[at] = words[at]
            .indent
            .filter(|_| is_own_line)
            .unwrap_or_else(|| page.indents[at - 1]);
        column = words[at].indent.unwrap_or(column) + words[at].text.len() + 1;
    }
    for group in &parsed.groups {
        let operator = &mut words[group.operator];
        let is_mark = operator.kind(facts) == Some(Kind::Mark);
        operator.hugs_next = is_mark && group.kind == GroupKind::Prefix;
        operator.hugs_previous = is_mark && group.kind == GroupKind::Postfix;
    }
    for at in 1..words.len() {
        let is_infix = parsed
            .groups
            .iter()
            .any(|g| g.operator == at && g.kind == GroupKind::Infix);
        if matches!(&*words[at].text, "^" | "-" | "+") && !is_infix && !words[at].hugs_previous {
            let follows_name = words[at - 1].kind(facts) == Some(Kind::Name);
            let is_pointer = words[at].text == "^";
            words[at].hugs_previous = follows_name && is_pointer;
            words[at].hugs_next =
                !words[at - 1].kind(facts).is_some_and(Kind::is_value) && words[at - 1].text != ")";
        }
    }
    // Some scanners join a word in column 1 to the line before. A margin keeps that to its own
    // cases.
    let is_exposed = |pair: &[Word]| {
        pair[1].indent == Some(0)
            && pair[0].text.ends_with(char::is_alphanumeric)
            && pair[1].text.starts_with(char::is_alphanumeric)
    };
    if words.windows(2).any(is_exposed) {
        words
            .iter_mut()
            .filter_map(|word| word.indent.as_mut())
            .for_each(|indent| *indent += STEP);
    }
}

struct Page<'a> {
    facts: &'a GrammarFacts<'a>,
    parsed: &'a Parsed,
    /// By word: its node.
    nodes: Vec<usize>,
    /// By word: it is directly within `( )` or `[ ]`, where lines do not break.
    is_enclosed: Vec<bool>,
    /// By node: it is the member of a list and takes lines of its own.
    is_member: Vec<bool>,
    /// By word: a member starts with it, or has ended just before it.
    starts_member: Vec<bool>,
    follows_member: Vec<bool>,
    /// By word: the indent of its line.
    indents: Vec<usize>,
}

impl<'a> Page<'a> {
    fn new(facts: &'a GrammarFacts, words: &[Word], parsed: &'a Parsed) -> Self {
        let (mut open, mut brackets) = (Vec::new(), Vec::new());
        for word in words {
            brackets.push(open.last().copied());
            match &*word.text {
                "(" | "[" | "{" => open.push(&*word.text),
                ")" | "]" | "}" => drop(open.pop()),
                _ => {}
            }
        }
        let count = words.len() + 1;
        let mut page = Self {
            facts,
            parsed,
            nodes: vec![0; count],
            is_enclosed: brackets
                .iter()
                .map(|bracket| matches!(bracket, Some("(" | "[")))
                .collect(),
            is_member: vec![false; parsed.nodes.len()],
            starts_member: vec![false; count],
            follows_member: vec![false; count],
            indents: vec![0; count],
        };
        for (index, node) in parsed.nodes.iter().enumerate().skip(1) {
            let start = node.tokens.start;
            let Symbol::Rule(rule) = node.symbol else {
                page.nodes[start] = index;
                continue;
            };
            let takes_lines = match facts.lists.joint(rule) {
                Some(Joint::Comma) => {
                    brackets[start] == Some("{")
                        && matches!(&*words[start - 1].text, "{" | ",")
                        && facts.lexicon.find(";").is_none()
                }
                joint => joint.is_some() && !page.is_enclosed[start],
            };
            // In `"fun" function` the keyword is part of the line, not a heading above it.
            let siblings = &parsed.nodes[parsed.nodes[node.parent].children.clone()];
            let is_tagged = matches!(siblings, [tag, _] if tag.tokens.end == start && matches!(tag.symbol, Symbol::Terminal(_)) && words[start - 1].text != ";");
            if takes_lines
                && !is_tagged
                && !parsed
                    .groups
                    .iter()
                    .any(|g| g.operator == start && g.kind == GroupKind::Infix)
            {
                page.is_member[index] = true;
                page.starts_member[start] = true;
                page.follows_member[node.tokens.end] = true;
            }
        }
        page
    }

    fn breaks_before(&self, words: &[Word], at: usize) -> bool {
        let (previous, word) = (&*words[at - 1].text, &*words[at].text);
        if self.facts.has_line_ends() {
            return previous == "\n";
        }
        let runs_on = word == "{" && !matches!(previous, ";" | "{" | "}")
            || previous == ":" && words[at].kind(self.facts) != Some(Kind::Keyword);
        !matches!(word, ";" | "," | ".")
            && !self.is_enclosed[at]
            && (previous == ";" || self.follows_member[at] || self.starts_member[at] && !runs_on)
    }

    /// A line lines up with the last keyword or bracket of the nearest construct around it.
    fn indent(&self, words: &[Word], at: usize) -> usize {
        let nodes = &self.parsed.nodes;
        let is_inside =
            self.starts_member[at] || words[at].kind(self.facts).is_some_and(Kind::is_value);
        let mut index = self.nodes[at];
        while index > 0 {
            index = nodes[index].parent;
            let start = nodes[index].tokens.start;
            let children = nodes[nodes[index].children.clone()].iter();
            let mut own_words = children
                .filter(|child| matches!(child.symbol, Symbol::Terminal(_)))
                .map(|child| child.tokens.start);
            let is_landmark = |&own: &usize| {
                own < at
                    && (words[own].kind(self.facts) == Some(Kind::Keyword)
                        || words[own].text == "{")
            };
            let landmark = own_words.rfind(is_landmark);
            if let Some(opener) =
                landmark.or((self.is_member[index] && start < at).then_some(start))
            {
                return self.indents[opener] + if is_inside { STEP } else { 0 };
            }
        }
        0
    }
}
