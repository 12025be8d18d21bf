//! Traces that say when each rule is entered and left, however they are indented.

use super::Nest;
use super::lines::Line;
use crate::answer::tree::Words;

const ENTERS: [&str; 20] = [
    "enter", "enters", "entering", "entered", "start", "starting", "started", "begin", "call",
    "calling", "parsing", "in", "->", "-->", "=>", ">>", ">", "→", "вход", "вхід",
];
const LEAVES: [&str; 24] = [
    "exit",
    "exits",
    "exiting",
    "exited",
    "leave",
    "leaves",
    "leaving",
    "end",
    "ended",
    "finished",
    "done",
    "return",
    "returning",
    "returned",
    "parsed",
    "out",
    "<-",
    "<--",
    "<=",
    "<<",
    "<",
    "←",
    "выход",
    "вихід",
];
/// Words that may stand between the verb and the rule's name.
const FILLERS: [&str; 7] = ["of", "from", "to", "rule", "в", "из", "з"];
/// How many rules that never say that they are left a line may pass over.
const MOST_UNLEFT: usize = 32;

pub(super) fn read<'t>(lines: &[Line<'t>], words: &Words, nest: &mut Nest<'t>) {
    // A line enters a rule only if another leaves it, since `begin` or `>` may be a token too.
    let mut changes = vec![0_i8; lines.len()];
    let mut open: Vec<(usize, Option<String>)> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        match verb(line.layout) {
            Some((true, rule)) => open.push((at, rule)),
            Some((false, rule)) => {
                let mut recent = open.iter().rev().take(MOST_UNLEFT);
                if let Some(passed) = recent.position(|(_, entered)| *entered == rule) {
                    let entry = open.len() - passed - 1;
                    (changes[open[entry].0], changes[at]) = (1, -1);
                    open.truncate(entry);
                }
            }
            None => {}
        }
    }
    for (line, change) in lines.iter().zip(changes) {
        if change > 0 {
            nest.open();
        }
        match change {
            0 => nest.leaf(line.text, words),
            _ => nest.text(line.text, words),
        }
        if change < 0 {
            nest.close();
        }
    }
}

/// Whether a line enters a rule or leaves one, and the rule's name. Either may come first.
fn verb(line: &str) -> Option<(bool, Option<String>)> {
    let is_break = |c: char| c.is_whitespace() || "[]():,|.".contains(c);
    let words = line.split(is_break).filter(|word| !word.is_empty()).take(4);
    let mut words: Vec<String> = words.map(str::to_lowercase).collect();
    let is_among = |list: &[&str], word: &String| list.contains(&word.as_str());
    let is_verb = |word: &String| is_among(&ENTERS, word) || is_among(&LEAVES, word);
    let enters = is_among(&ENTERS, words.iter().take(2).find(|word| is_verb(word))?);
    words.retain(|word| !is_verb(word) && !is_among(&FILLERS, word));
    Some((
        enters,
        words
            .into_iter()
            .find(|word| word.contains(char::is_alphabetic)),
    ))
}
