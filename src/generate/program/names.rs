//! Chooses a program's names, numbers and strings.

use std::collections::BTreeSet;

use super::{Manner, Word, declare};
use crate::generate::dice::Dice;
use crate::generate::facts::GrammarFacts;
use crate::generate::lexicon::Kind;
use crate::grammar::{Parsed, Symbol, TerminalId};

pub const UNITS: [&str; 4] = ["program", "module", "unit", "програма"];
pub const ROUTINES: [&str; 8] = [
    "procedure",
    "function",
    "sub",
    "fun",
    "func",
    "fn",
    "def",
    "call",
];

/// Short words that compilers reserve, though a course's grammar may not.
const RESERVED: [&str; 3] = ["as", "in", "is"];

/// Returns false if a compiler would refuse the program.
pub fn choose(
    facts: &GrammarFacts,
    dice: &mut Dice,
    words: &mut Vec<Word>,
    parsed: &Parsed,
    manner: Manner,
) -> bool {
    let mut namer = Namer {
        facts,
        dice,
        taken: words
            .iter()
            .filter(|it| it.is_given)
            .map(|it| it.text.clone())
            .collect(),
        is_framed: words.iter().any(|it| it.is_given),
        variables: Vec::new(),
    };
    let closings = closings(facts, words, parsed);
    let is_closing = |at: usize| closings.iter().any(|&(closing, _)| closing == at);
    let declares = facts.declares();
    let mut open = Vec::new();
    for at in 0..words.len() {
        let Some(terminal) = words[at]
            .terminal
            .filter(|&id| facts.lexicon.literal(id).is_empty() && !words[at].is_given)
        else {
            continue;
        };
        let previous = at
            .checked_sub(1)
            .map_or("", |previous| words[previous].literal(facts));
        let is_called = words.get(at + 1).is_some_and(|next| next.text == "(")
            && !facts.lists.has_bare_values();
        let is_assigned = words
            .get(at + 1)
            .is_some_and(|next| next.text.ends_with('='));
        let bounds_loop = matches!(previous, "<" | ">")
            && words[..at]
                .iter()
                .rev()
                .take(8)
                .any(|word| matches!(word.literal(facts), "while" | "until"));
        words[at].text = match facts.lexicon.kind(terminal) {
            Kind::Integer if bounds_loop => namer.large(terminal),
            Kind::Name if is_closing(at) => continue,
            Kind::Name if UNITS.contains(&previous) && !is_assigned => {
                namer.one_of("demo lab task sample trial first", terminal)
            }
            Kind::Name if previous == "sub" && !namer.taken.contains("Main") => {
                namer.one_of("Main", terminal)
            }
            Kind::Name if ROUTINES.contains(&previous) && !(declares && previous == "call") => {
                namer.routine(terminal)
            }
            Kind::Name if declares => {
                open.push(at);
                continue;
            }
            Kind::Name if is_called => namer.routine(terminal),
            Kind::Name if manner == Manner::Distinct || may_declare(previous) => {
                namer.fresh(terminal)
            }
            Kind::Name => namer.variable(terminal),
            _ => namer.fresh(terminal),
        };
    }
    for (closing, opening) in closings {
        words[closing].text = words[opening].text.clone();
    }
    !declares || declare::name_and_declare(&mut namer, words, parsed, &open, manner)
}

/// Whether some rule has a name straight after `end`.
pub fn has_closing_name(facts: &GrammarFacts) -> bool {
    let follows_end = |site| {
        facts
            .sites
            .before(site)
            .last()
            .is_some_and(|&last| facts.literal_at(last) == "end")
    };
    facts
        .sites
        .ids()
        .any(|site| facts.kind_at(site) == Some(Kind::Name) && follows_end(site))
}

/// Whether a closing name in the valid start of this source is not the name that it closes.
pub fn has_closing_names_that_differ(facts: &GrammarFacts, source: &str) -> bool {
    let mut open = Vec::new();
    facts.parser.scan(source).windows(2).any(|pair| {
        let [Some(first), Some(second)] = [pair[0].terminal, pair[1].terminal] else {
            return false;
        };
        let (keyword, name) = (facts.lexicon.literal(first), &source[pair[1].span.clone()]);
        if facts.lexicon.kind(second) != Kind::Name {
            return false;
        }
        open.extend(
            (keyword != "call" && (UNITS.contains(&keyword) || ROUTINES.contains(&keyword)))
                .then_some(name),
        );
        keyword == "end" && !open.is_empty() && open.pop() != Some(name)
    })
}

pub struct Namer<'a, 'b> {
    pub facts: &'a GrammarFacts<'a>,
    pub dice: &'b mut Dice,
    /// The program is in the lab's frame.
    pub is_framed: bool,
    taken: BTreeSet<String>,
    variables: Vec<(TerminalId, String)>,
}

impl Namer<'_, '_> {
    /// A lexeme that the program does not have yet, for as long as there is one.
    pub fn fresh(&mut self, terminal: TerminalId) -> String {
        let lexicon = &self.facts.lexicon;
        let all = lexicon.lexemes(terminal);
        let start = self.dice.below(all.len());
        let rotated = || all[start..].iter().chain(&all[..start]);
        let stems =
            rotated().filter(|stem| stem.len() == 1 && lexicon.kind(terminal) == Kind::Name);
        let longer = stems.flat_map(|stem| {
            all.iter()
                .filter(|end| end.len() == 1)
                .map(move |end| format!("{stem}{end}"))
        });
        let unused = |text: &String| !self.taken.contains(text) && !RESERVED.contains(&&**text);
        let text = (rotated().find(|text| unused(text)).cloned())
            .or_else(|| {
                longer
                    .filter(unused)
                    .find(|text| lexicon.is_plain_name(text, terminal))
            })
            .unwrap_or_else(|| all.get(start).cloned().unwrap_or_default());
        self.taken.insert(text.clone());
        text
    }

    /// A number that no variable of a short program reaches.
    pub fn large(&mut self, terminal: TerminalId) -> String {
        let number = 900 + 50 * self.dice.below(20);
        self.number(number, terminal)
    }

    /// A number somewhat above `least`.
    pub fn above(&mut self, least: usize, terminal: TerminalId) -> String {
        let number = least + 10 + self.dice.below(20);
        self.number(number, terminal)
    }

    fn number(&mut self, number: usize, terminal: TerminalId) -> String {
        let number = number.to_string();
        if self.facts.lexicon.scans_as(&number) == Some(terminal) {
            number
        } else {
            self.fresh(terminal)
        }
    }

    pub fn routine(&mut self, terminal: TerminalId) -> String {
        self.one_of(
            "show calc work draw grow scan mix tick play check",
            terminal,
        )
    }

    /// An unused name from a list, or any fresh one.
    pub fn one_of(&mut self, names: &str, terminal: TerminalId) -> String {
        let mut names: Vec<&str> = names.split(' ').collect();
        let start = self.dice.below(names.len());
        names.rotate_left(start);
        let is_free = |name: &&str| {
            !self.taken.contains(*name) && self.facts.lexicon.is_plain_name(name, terminal)
        };
        let Some(name) = names.into_iter().find(is_free) else {
            return self.fresh(terminal);
        };
        self.taken.insert(name.to_owned());
        name.to_owned()
    }

    /// A new name while the program has few, and then one of those again.
    fn variable(&mut self, terminal: TerminalId) -> String {
        let own: Vec<&String> = self
            .variables
            .iter()
            .filter(|(id, _)| *id == terminal)
            .map(|(_, name)| name)
            .collect();
        if own.len() >= 7 {
            return own[self.dice.below(own.len())].clone();
        }
        let name = self.fresh(terminal);
        self.variables.push((terminal, name.clone()));
        name
    }
}

/// Whether a name after this literal may be one that is being declared.
fn may_declare(previous: &str) -> bool {
    [
        "dim", "var", "const", "class", "int", "float", "bool", "char", "void", ",",
    ]
    .contains(&previous)
}

/// Each name after `end`, with the name of the innermost named construct that is still open.
fn closings(facts: &GrammarFacts, words: &[Word], parsed: &Parsed) -> Vec<(usize, usize)> {
    let is_name = |at: usize| {
        words
            .get(at)
            .is_some_and(|word| word.kind(facts) == Some(Kind::Name))
    };
    let mut candidates = Vec::new();
    for (index, pair) in parsed.nodes.windows(2).enumerate().skip(1) {
        let [closer, name] = [&pair[0], &pair[1]].map(|node| node.tokens.start);
        let text = words[closer].literal(facts);
        let closes = text.starts_with("end") || text == "next" || text == "</";
        let is_token = matches!(pair[0].symbol, Symbol::Terminal(_));
        if closes
            && is_token
            && pair[0].parent == pair[1].parent
            && pair[1].tokens.len() == 1
            && is_name(name)
        {
            candidates.push((name, index));
        }
    }
    candidates.sort_unstable();
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for (closing, node) in candidates {
        let outwards = std::iter::successors(Some(node), |&node| {
            (node > 0).then(|| parsed.nodes[node].parent)
        });
        let opens = |&opening: &usize| {
            let keyword = words[opening - 1].literal(facts);
            let is_opener =
                !keyword.is_empty() && !["var", "const", "type", "begin"].contains(&keyword);
            is_opener
                && is_name(opening)
                && opening < closing
                && pairs.iter().all(|&(_, closed)| closed != opening)
        };
        let opening = outwards
            .skip(1)
            .map(|node| parsed.nodes[node].tokens.start + 1)
            .find(opens);
        pairs.extend(opening.map(|opening| (closing, opening)));
    }
    pairs
}
