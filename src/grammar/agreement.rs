//! Tests each hand-written reference parser against the general parser on that language's grammar.
//!
//! The two share no code, so a mistake in either shows as a difference. `PARSEGRADE_PROGRAMS` sets
//! how many programs a language gets.

use parsegrade::Language;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{Expr, Grammar, GroupKind, Parsed, Parser, Terminal, read};
use crate::syntax::Found;

/// Text that may stand between tokens, or break one. What it is depends on the language.
const ODDITIES: &[&str] = &[
    "",
    "",
    "\n",
    "\r\n",
    "\t",
    "?",
    "'",
    "''",
    "\"",
    ".",
    "_",
    "0",
    "e",
    "E",
    "я",
    "\u{345}",
    "=",
    "*",
    "/",
    "{",
    "}",
    "{ c }",
    "(*",
    "*)",
    "(* (* c *) *)",
    "// c\n",
    "' c\n",
];

#[test]
fn each_reference_agrees_with_its_grammar() {
    let count = std::env::var("PARSEGRADE_PROGRAMS").map_or(1000, |count| count.parse().unwrap());
    for &language in Language::ALL {
        let parser = Parser::new(read(language.grammar()).unwrap().grammar);
        let (mut valid, mut groups) = (0, 0);
        for seed in 0..count {
            let source = Writer::new(parser.grammar(), seed).program();
            if let Some(compared) = compare(language, &parser, &source) {
                (valid, groups) = (valid + 1, groups + compared);
            }
        }
        println!("{language:?}: {count} programs, {valid} of them valid, with {groups} groupings");
        assert!(valid > count / 5 && valid < count * 4 / 5 && groups > valid as usize);
    }
}

/// Panics at any difference. For a valid source, returns how many groupings were compared.
fn compare(language: Language, parser: &Parser, source: &str) -> Option<usize> {
    let reference = language.parse(source);
    let (error, ours) = match (
        parser.parse(source),
        reference.tree,
        reference.errors.first(),
    ) {
        (Ok(parsed), Some(tree), None) => {
            return Some(compare_groups(
                parser.grammar(),
                source,
                &parsed,
                &tree.to_string(),
            ));
        }
        (Err(error), None, Some(ours)) => (error.error().unwrap(), ours),
        (general, ..) => panic!(
            "{source:?}: {:?} against {:?}",
            general.err(),
            reference.errors
        ),
    };
    let last_good = crate::text::Position::of(source, ours.previous_end.saturating_sub(1));
    assert_eq!(
        (&ours.span, last_good),
        (&error.span, error.from),
        "{source:?}"
    );

    use parsegrade::Found::*;
    let same_kind = match error.found {
        Found::Token(_) => matches!(ours.found, Token(_)),
        Found::End => ours.found == EndOfInput,
        Found::Illegal(_) => matches!(ours.found, IllegalCharacter(_)),
        Found::UnclosedComment(_) => ours.found == UnclosedComment,
        Found::UnclosedString(_) => ours.found == UnclosedString,
    };
    assert!(
        same_kind,
        "{source:?}: {:?} against {:?}",
        error.found, ours.found
    );

    let terminals = error.expected.iter().map(Terminal::name);
    let mut by_grammar: Vec<_> = terminals
        .chain(error.end_expected.then_some("end of input"))
        .collect();
    let mut by_reference: Vec<_> = ours
        .expected
        .iter()
        .map(|terminal| terminal.name())
        .collect();
    by_grammar.sort_unstable();
    by_reference.sort_unstable();
    assert_eq!(by_reference, by_grammar, "{source:?}");
    None
}

/// Each operator and `else` must have a node in the tree, over the same names and constants.
fn compare_groups(grammar: &Grammar, source: &str, parsed: &Parsed, tree: &str) -> usize {
    let text = |token: usize| &source[parsed.tokens[token].span.clone()];
    let is_operand = |&token: &usize| {
        let terminal = parsed.tokens[token]
            .terminal
            .map(|id| &grammar.terminals[id]);
        matches!(terminal, Some(Terminal::Pattern { .. })) && text(token) != "\n"
    };
    let has_odd_string = (0..parsed.tokens.len())
        .filter(is_operand)
        .any(|token| text(token).contains([' ', '(', ')', '\n', '\t', '\r']));
    if has_odd_string {
        return 0;
    }
    let mut nodes = nodes(tree);
    for group in &parsed.groups {
        let head = if group.kind == GroupKind::Else {
            "if"
        } else {
            text(group.operator)
        };
        let operands: Vec<_> = group.tokens.clone().filter(is_operand).map(text).collect();
        let same = |(label, leaves): &(&str, Vec<&str>)| {
            label.eq_ignore_ascii_case(head) && *leaves == operands
        };
        let Some(node) = nodes.iter().position(same) else {
            panic!("{source:?}: no `{head}` over {operands:?} in {tree}");
        };
        nodes.swap_remove(node);
    }
    parsed.groups.len()
}

/// The label of each list in an S-expression, with the names and constants at any depth in it.
fn nodes(tree: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut open, mut closed, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
    for word in tree.split(' ') {
        let bare = word.trim_end_matches(')');
        match bare.strip_prefix('(') {
            Some(label) => open.push((label, leaves.len())),
            None if bare.eq_ignore_ascii_case("nil") || matches!(bare, "TRUE" | "FALSE") => {}
            None => leaves.push(bare),
        }
        let ended = open.drain(open.len() - (word.len() - bare.len())..);
        closed.extend(ended.map(|(label, first)| (label, leaves[first..].to_vec())));
    }
    closed
}

/// Writes one random program straight from a grammar, with no regard for what is usual.
struct Writer<'g> {
    grammar: &'g Grammar,
    dice: ChaCha8Rng,
    words: Vec<String>,
    size: usize,
}

impl<'g> Writer<'g> {
    fn new(grammar: &'g Grammar, seed: u64) -> Self {
        Self {
            grammar,
            dice: ChaCha8Rng::seed_from_u64(seed),
            words: Vec::new(),
            size: 0,
        }
    }

    /// Valid about one time in three. Otherwise it has up to three changes.
    fn program(mut self) -> String {
        self.size = 10 + self.below(150);
        self.derive(&Expr::Rule(0), 0);
        for _ in 0..self.below(6).saturating_sub(2) + self.below(2) {
            self.damage();
        }
        self.words.concat()
    }

    fn derive(&mut self, expr: &'g Expr, depth: usize) {
        // Deeper parts take fewer chances. Every grammar's first alternatives lead to an end.
        let dares = self.words.len() < self.size && self.below(12 + depth) < 7;
        match expr {
            Expr::Terminal(id) => {
                let word = self.spell(*id);
                self.words.push(word);
            }
            Expr::Rule(id) => self.derive(&self.grammar.rules[*id].body, depth + 1),
            Expr::Sequence(items) => items.iter().for_each(|item| self.derive(item, depth)),
            Expr::Choice(alternatives) => {
                let choice = if self.words.len() < self.size {
                    self.below(alternatives.len())
                } else {
                    0
                };
                self.derive(&alternatives[choice], depth);
            }
            Expr::Optional(inner) | Expr::Repeat(inner) if dares => {
                self.derive(inner, depth);
                if matches!(expr, Expr::Repeat(_)) {
                    self.derive(expr, depth + 1);
                }
            }
            Expr::Optional(_) | Expr::Repeat(_) => {}
        }
    }

    /// A token and a space. Names and constants are numbered, so that no two are alike.
    fn spell(&mut self, id: usize) -> String {
        let number = self.words.len();
        match &self.grammar.terminals[id] {
            Terminal::Literal(text) if self.grammar.ignore_case && self.below(8) == 0 => {
                text.to_uppercase() + " "
            }
            Terminal::Literal(text) => format!("{text} "),
            Terminal::Pattern { name, .. } => match name.as_str() {
                "ident" => format!("v{number} "),
                "int" | "integer" => format!("{number} "),
                "string" => format!("'s''{number}' "),
                "text" => format!("\"t{number}\" "),
                "newline" => "\n".to_owned(),
                _ => format!("{number}.5 "),
            },
        }
    }

    fn damage(&mut self) {
        if self.words.is_empty() {
            self.words.push(String::new());
        }
        let at = self.below(self.words.len());
        let any = self.below(self.grammar.terminals.len());
        let (token, oddity) = (self.spell(any), ODDITIES[self.below(ODDITIES.len())]);
        match self.below(8) {
            0 => self.words[at].clear(),
            1 => self.words.insert(at, token),
            2 => self.words[at] = token,
            3 => self.words.truncate(at),
            4 => self.words.swap(at, at.saturating_sub(1)),
            5 => self.words[at] = self.words[at].chars().skip(1).collect(),
            6 => self.words[at] = self.words[at].trim_end().to_owned() + oddity,
            _ => self.words.insert(at, oddity.to_owned()),
        }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.dice.next_u32() as usize % limit
    }
}
