//! Words for left recursion and LL(1) conflicts.

use serde::Serialize;

use super::sorted_names;
use crate::grammar::{self, Analysis, Expr, Grammar, Phrase, Way};

/// How many of a conflict's tokens its summary names.
const SHOWN: usize = 8;

#[derive(Serialize)]
pub struct LeftRecursion<'g> {
    /// Each can start with the next, and the last with the first.
    pub rules: Vec<&'g str>,
    pub summary: String,
    pub example: Option<String>,
}

#[derive(Serialize)]
pub struct Conflict<'g> {
    pub rule: &'g str,
    pub tokens: Vec<&'g str>,
    /// The end of the input is among the tokens.
    pub end: bool,
    pub summary: String,
    /// A `•` marks where the parser must choose.
    pub example: Option<String>,
    /// What the parser could do there, a sentence each.
    pub ways: Vec<String>,
    pub advice: &'static str,
}

pub fn left_recursion<'g>(grammar: &'g Grammar, analysis: &Analysis) -> Vec<LeftRecursion<'g>> {
    let describe = |found: &grammar::LeftRecursion| {
        let rules: Vec<&str> = found
            .cycle
            .iter()
            .map(|&id| &*grammar.rules[id].name)
            .collect();
        let summary = match &rules[1..] {
            [] => format!("`{}` can start with itself.", rules[0]),
            others => {
                format!(
                    "`{}` can start with itself, through `{}`.",
                    rules[0],
                    others.join(" → ")
                )
            }
        };
        LeftRecursion {
            rules,
            summary,
            example: found.example.as_ref().map(|it| words(grammar, it)),
        }
    };
    analysis.left_recursions.iter().map(describe).collect()
}

pub fn conflicts<'g>(grammar: &'g Grammar, analysis: &Analysis) -> Vec<Conflict<'g>> {
    let mut is_recursive = vec![false; grammar.rules.len()];
    analysis
        .left_recursions
        .iter()
        .flat_map(|it| &it.cycle)
        .for_each(|&id| is_recursive[id] = true);
    let describe = |conflict: &grammar::Conflict| {
        let rule = &*grammar.rules[conflict.rule].name;
        let tokens = sorted_names(grammar, &conflict.on.terminals);
        let reading = |index| {
            conflict
                .example
                .as_ref()
                .and_then(|it| it.readings.get(index))
        };
        let way = |(index, way)| way_on(grammar, conflict.part, way, reading(index));
        let example = conflict.example.as_ref().map(|example| {
            let next = example.next.map_or("", |id| grammar.terminals[id].name());
            format!("{} • {next}", words(grammar, &example.before))
                .trim()
                .to_owned()
        });
        Conflict {
            rule,
            summary: format!(
                "`{rule}` cannot choose on {}.",
                listed(&tokens, conflict.on.end)
            ),
            tokens,
            end: conflict.on.end,
            example,
            ways: conflict.ways.iter().enumerate().map(way).collect(),
            advice: advice(conflict, is_recursive[conflict.rule]),
        }
    };
    analysis.conflicts.iter().map(describe).collect()
}

fn way_on(grammar: &Grammar, part: &Expr, way: &Way, reading: Option<&Phrase>) -> String {
    let Some(taken) = way.takes else {
        let verb = if matches!(part, Expr::Repeat(_)) {
            "leave"
        } else {
            "pass over"
        };
        return format!(
            "{verb} `{}`, since the token can follow it",
            grammar.show(part)
        );
    };
    let taken = grammar.show(taken);
    match reading.map(|reading| words(grammar, reading)) {
        _ if way.by_follow => format!("take `{taken}` as empty, since the token can follow it"),
        Some(text) if text != taken => format!("take `{taken}`, as in `{text}`"),
        _ => format!("take `{taken}`"),
    }
}

fn advice(conflict: &grammar::Conflict, is_recursive: bool) -> &'static str {
    let by_follow = conflict.ways.iter().filter(|way| way.by_follow).count();
    match by_follow {
        _ if conflict.dangling_else => {
            "This is the dangling else: take it, so that it joins the nearest one."
        }
        0 if is_recursive => "Write the left recursion as a repetition.",
        0 => "Parse the common start once and choose after it, or look further ahead.",
        1 => "Look further ahead, or end the part with a token of its own.",
        _ => "Let only one of them be empty.",
    }
}

fn listed(tokens: &[&str], end: bool) -> String {
    let mut items: Vec<String> = tokens
        .iter()
        .take(SHOWN)
        .map(|it| format!("`{it}`"))
        .collect();
    items.extend((tokens.len() > SHOWN).then(|| format!("{} more", tokens.len() - SHOWN)));
    items.extend(end.then(|| "the end of the input".to_owned()));
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} or {last}", items.join(", "))
    }
}

fn words(grammar: &Grammar, phrase: &Phrase) -> String {
    let words = phrase
        .terminals
        .iter()
        .map(|&id| grammar.terminals[id].name());
    words
        .chain(phrase.cut.then_some("…"))
        .collect::<Vec<_>>()
        .join(" ")
}
