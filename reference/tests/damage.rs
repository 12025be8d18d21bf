//! Plants single-token faults in a program.

use super::programs::Dice;
use crate::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Deleted,
    Inserted,
    Replaced,
    Misspelled,
}

pub const KINDS: &[Kind] = &[
    Kind::Deleted,
    Kind::Inserted,
    Kind::Replaced,
    Kind::Misspelled,
];

/// The text that stands in place of the token at `index`.
#[derive(Clone, Debug)]
pub struct Fault {
    pub index: usize,
    pub text: String,
}

/// A damaged program, and where the text for each of its original tokens begins.
pub struct Damaged {
    pub source: String,
    starts: Vec<usize>,
}

/// Any literal of the grammar, a name, a number, a line end, or a character that no language has.
pub fn alphabet(language: Language) -> Vec<&'static str> {
    let rules = language
        .grammar()
        .lines()
        .take_while(|line| !line.starts_with("ident "));
    let mut words: Vec<_> = rules
        .flat_map(|line| line.split('"').skip(1).step_by(2))
        .collect();
    words.extend(["other", "7", "?", "\n"]);
    words.sort_unstable();
    words.dedup();
    words
}

/// A fault at a random token. It may well leave the program valid.
pub fn random(kind: Kind, tokens: &[&str], alphabet: &[&str], dice: &mut Dice) -> Fault {
    loop {
        let index = dice.below(tokens.len());
        let token = tokens[index];
        let is_keyword = token.starts_with(char::is_alphabetic) && alphabet.contains(&token);
        let text = match kind {
            Kind::Deleted => String::new(),
            Kind::Inserted => format!("{} {token}", dice.pick(alphabet)),
            Kind::Replaced => dice.pick(alphabet).to_owned(),
            Kind::Misspelled if is_keyword => misspell(token, dice),
            Kind::Misspelled => continue,
        };
        return Fault { index, text };
    }
}

pub fn apply(tokens: &[&str], faults: &[Fault]) -> Damaged {
    let (mut source, mut starts) = (String::new(), Vec::new());
    for (index, &token) in tokens.iter().enumerate() {
        starts.push(source.len());
        source += faults
            .iter()
            .find(|fault| fault.index == index)
            .map_or(token, |it| &it.text);
        source += " ";
    }
    Damaged { source, starts }
}

impl Damaged {
    /// The original token whose place an offset is in. The end of input is one past the last.
    pub fn index_of(&self, span: &std::ops::Range<usize>) -> usize {
        match span.is_empty() {
            true => self.starts.len(),
            false => self.starts.partition_point(|&start| start <= span.start) - 1,
        }
    }
}

fn misspell(keyword: &str, dice: &mut Dice) -> String {
    let mut letters: Vec<char> = keyword.chars().collect();
    let at = dice.below(letters.len() - 1);
    match dice.below(4) {
        0 => drop(letters.remove(at + 1)),
        1 => letters.insert(at, letters[at]),
        2 => letters.swap(at, at + 1),
        _ => letters[at + 1] = if letters[at].is_uppercase() { 'Z' } else { 'z' },
    }
    letters.into_iter().collect()
}
