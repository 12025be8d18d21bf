//! Traces that print each production as it is applied, such as `E' -> + T E'`, among the tokens.

use super::Nest;
use super::lines::Line;
use crate::answer::tree::Words;

const ARROWS: [&str; 6] = ["::=", "-->", "->", "=>", "→", "⟶"];
/// How many unfinished productions a new one may pass over in looking for its parent.
const MOST_PASSED: usize = 256;

pub(super) fn read<'t>(lines: &[Line<'t>], words: &Words, nest: &mut Nest<'t>) {
    // For each production in progress, the symbols that it has yet to expand, and if they repeat.
    let mut open: Vec<(Vec<String>, bool)> = Vec::new();
    for line in lines {
        let Some((rule, body)) = production(line.layout) else {
            // Nothing marks the end of a derivation, but a line of many tokens is no part of it.
            if line.operands(words) > 1 {
                open.clear();
                nest.close_to(0);
            }
            nest.leaf(line.text, words);
            continue;
        };
        let mut recent = open.iter().rev().take(MOST_PASSED);
        let passed = recent.position(|(pending, _)| pending.contains(&rule));
        open.truncate(passed.map_or(0, |passed| open.len() - passed));
        if let Some((pending, false)) = open.last_mut()
            && let Some(at) = pending.iter().position(|symbol| *symbol == rule)
        {
            pending.remove(at);
        }
        nest.close_to(open.len());
        nest.open();
        nest.text(line.layout, words);
        open.push((symbols(body), body.contains('{') && body.contains('}')));
    }
}

fn production(line: &str) -> Option<(String, &str)> {
    let (head, body) = ARROWS.iter().find_map(|arrow| line.split_once(arrow))?;
    Some((symbols(head).pop()?, body))
}

/// The names in a text, each without its angle brackets and the spaces within them.
fn symbols(text: &str) -> Vec<String> {
    const MOST: usize = 64;
    let is_name = |c: char| c.is_alphanumeric() || "_'’`".contains(c);
    let (mut symbols, mut rest) = (Vec::new(), text);
    while let Some(start) = rest
        .find(char::is_alphabetic)
        .filter(|_| symbols.len() < MOST)
    {
        let is_bracketed = rest[..start].ends_with('<');
        rest = &rest[start..];
        let ends = |c: char| !(is_name(c) || is_bracketed && (c == ' ' || c == '-'));
        let (name, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        let prime = if after.starts_with(">'") { "'" } else { "" };
        symbols.push(name.replace(' ', "") + prime);
        rest = after;
    }
    symbols
}
