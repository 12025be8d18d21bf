//! Which bare punctuation is notation, and which is a token of the language.
//!
//! `T → T * F | ( E )` and `t = f ( "*" f )*` use the same marks. What tells them apart is what the
//! rest of the grammar puts in quotes, and how the marks are spaced. Tokens leave here as `Quoted`.

use std::collections::HashSet;

use super::lex::{Kind, Lexeme};
use super::split::Written;
use super::{Log, Remark};
use crate::text::Position;

const OPENERS: [&str; 3] = ["(", "[", "{"];
const CLOSERS: [&str; 3] = [")", "]", "}"];
pub const POSTFIX: [&str; 7] = ["*", "+", "?", "*?", "+?", "...", "…"];
/// Marks that say nothing about whether a grammar quotes its tokens.
const NEUTRAL: [&str; 9] = ["|", ",", "ε", "∈", ".", "~", "->", "$", "⊣"];

pub fn decide(rules: &mut [Written], log: &mut Log) {
    for rule in rules.iter_mut() {
        rule.body = with_ranges(std::mem::take(&mut rule.body));
    }
    join_and_part_words(rules, log);
    let style = Style::of(rules);
    let mut tokens: Vec<(Position, String)> = Vec::new();
    for rule in rules {
        if style.commas_join {
            if let Some(comma) = rule.body.iter().find(|lexeme| lexeme.is(",")) {
                log.note(
                    comma.at,
                    Remark::Notation(",", "\"followed by\", as in ISO EBNF"),
                );
            }
            rule.body.retain(|lexeme| !lexeme.is(","));
        }
        if !style.bare {
            drop_labels(&mut rule.body);
        }
        for index in style.tokens_in(&rule.body, log) {
            let lexeme = &mut rule.body[index];
            lexeme.kind = Kind::Quoted;
            tokens.push((lexeme.at, lexeme.text.clone()));
        }
    }
    tokens.sort();
    if let Some(&(at, _)) = tokens.first() {
        let mut seen = HashSet::new();
        let marks = tokens
            .into_iter()
            .map(|(_, mark)| mark)
            .filter(|mark| seen.insert(mark.clone()));
        log.note(at, Remark::BareMarks(marks.collect()));
    }
}

/// The habits of one grammar's author.
struct Style {
    quoted: HashSet<String>,
    /// Tokens are written without quotes, at least where that cannot be mistaken.
    bare: bool,
    commas_join: bool,
    /// For each of [`OPENERS`], whether the grammar has no use for it as notation.
    plain: [bool; 3],
}

impl Style {
    fn of(rules: &[Written]) -> Self {
        let all = || rules.iter().flat_map(|rule| &rule.body);
        let pairs = || rules.iter().flat_map(|rule| rule.body.windows(2));
        let quoted: HashSet<String> = all()
            .filter(|l| l.kind == Kind::Quoted)
            .map(|l| l.text.clone())
            .collect();
        let is_operator = |l: &&Lexeme| {
            l.kind == Kind::Mark
                && ![&OPENERS[..], &CLOSERS, &POSTFIX, &NEUTRAL]
                    .iter()
                    .any(|marks| l.is_any(marks))
                && !(l.attached && l.is_any(&["=", "+="]) || quoted.contains(&l.text))
        };
        let leads = |pair: &[Lexeme]| !ends_operand(&pair[0]) && pair[1].is_any(&["+", "*"]);
        let bare = all().any(|l| is_operator(&l))
            || pairs().any(leads)
            || !quoted
                .iter()
                .any(|text| text.starts_with(|c: char| c.is_ascii_punctuation()));
        let commas = all().filter(|lexeme| lexeme.is(",")).count();
        let side_by_side = |pair: &&[Lexeme]| ends_operand(&pair[0]) && starts_operand(&pair[1]);
        let commas_join = !quoted.is_empty()
            && (quoted.contains(",") || commas > pairs().filter(side_by_side).count());

        // Lists written by recursion or with `*` leave no work for braces.
        let recurs = |rule: &Written| {
            let is_self = |l: &Lexeme| l.kind == rule.name.kind && l.text == rule.name.text;
            let mut alternatives = rule.body.split(|lexeme| lexeme.is("|"));
            alternatives.any(|a| a.first().is_some_and(is_self) || a.last().is_some_and(is_self))
        };
        let starred = pairs().any(|pair| pair[1].attached && pair[1].is("*"));
        let lists_otherwise = starred || rules.iter().any(recurs);
        let notation = |open| {
            rules
                .iter()
                .any(|rule| is_used_as_notation(&rule.body, open))
        };
        let braces = lists_otherwise && !notation("{");
        let plain = [true, braces && !notation("["), braces];
        Self {
            quoted,
            bare,
            commas_join,
            plain,
        }
    }

    /// The places of the marks that are tokens.
    fn tokens_in(&self, body: &[Lexeme], log: &mut Log) -> Vec<usize> {
        let mut is_token = vec![false; body.len()];
        let mut paired = vec![false; body.len()];
        for group in groups(body) {
            let tokens = self.brackets_are_tokens(body, &group, log);
            for end in [group.open, group.close] {
                (is_token[end], paired[end]) = (tokens, true);
            }
        }
        for (index, lexeme) in body.iter().enumerate() {
            if lexeme.kind != Kind::Mark || paired[index] {
                continue;
            }
            let bare = self.bare && !self.quoted.contains(&lexeme.text);
            is_token[index] = if lexeme.is_any(&POSTFIX) {
                let before = index
                    .checked_sub(1)
                    .filter(|&i| ends_operand(&body[i]) && !is_token[i]);
                let infix = body
                    .get(index + 1)
                    .is_some_and(|l| l.attached && starts_operand(l));
                let repeats = before.is_some_and(|i| {
                    let tight =
                        lexeme.attached && (!infix || body[i].kind == Kind::Class || paired[i]);
                    tight || !bare || lexeme.is_any(&["...", "…"])
                });
                bare && !repeats
            } else if [&["|", "∈", "$", "⊣"][..], &OPENERS, &CLOSERS]
                .iter()
                .any(|marks| lexeme.is_any(marks))
            {
                false
            } else {
                bare || lexeme.is(",")
            };
        }
        (0..body.len()).filter(|&index| is_token[index]).collect()
    }

    fn brackets_are_tokens(&self, body: &[Lexeme], group: &Group, log: &mut Log) -> bool {
        let open = &body[group.open];
        if self.quoted.contains(&open.text) || group.has_choice || group.is_repeated(body) {
            return false;
        }
        let kind = OPENERS
            .iter()
            .position(|opener| open.is(opener))
            .unwrap_or_default();
        // Around one name, parentheses would group nothing.
        let idle = kind == 0 && group.close == group.open + 2 && body[group.open + 1].is_name();
        let tokens = idle || self.bare && (self.plain[kind] || group.close == group.open + 1);
        if self.bare && !tokens && self.quoted.is_empty() {
            let (marks, meaning) = if open.is("[") {
                ("[ ]", "\"optional\"")
            } else {
                ("{ }", "\"repeated\"")
            };
            log.note(open.at, Remark::Notation(marks, meaning));
        }
        tokens
    }
}

/// A pair of brackets, by their places in a body.
struct Group {
    open: usize,
    close: usize,
    has_choice: bool,
}

impl Group {
    fn is_repeated(&self, body: &[Lexeme]) -> bool {
        let infix = body
            .get(self.close + 2)
            .is_some_and(|l| l.attached && l.is_name());
        body.get(self.close + 1)
            .is_some_and(|next| next.attached && next.is_any(&POSTFIX) && !infix)
    }
}

fn groups(body: &[Lexeme]) -> Vec<Group> {
    let (mut open, mut closed) = (Vec::<Group>::new(), Vec::new());
    for (index, lexeme) in body.iter().enumerate() {
        if lexeme.is_any(&OPENERS) {
            open.push(Group {
                open: index,
                close: index,
                has_choice: false,
            });
        } else if let Some(kind) = CLOSERS.iter().position(|closer| lexeme.is(closer)) {
            let group = open.pop_if(|group| body[group.open].is(OPENERS[kind]));
            closed.extend(group.map(|group| Group {
                close: index,
                ..group
            }));
        } else if let Some(group) = open.last_mut() {
            group.has_choice |= lexeme.is("|");
        }
    }
    closed
}

/// Whether some pair of these brackets holds what no language would put in real ones: `{ , name }`.
fn is_used_as_notation(body: &[Lexeme], opener: &str) -> bool {
    groups(body)
        .iter()
        .filter(|group| body[group.open].is(opener) && !group.is_repeated(body))
        .any(|group| {
            let first = &body[group.open + 1];
            let leads = first.kind == Kind::Quoted
                || first.kind == Kind::Mark && !first.is_any(&CLOSERS)
                || first.kind == Kind::Word && super::convention::is_common_keyword(&first.text);
            group.has_choice || leads
        })
}

fn ends_operand(lexeme: &Lexeme) -> bool {
    lexeme.kind != Kind::Mark || lexeme.is_any(&CLOSERS)
}

fn starts_operand(lexeme: &Lexeme) -> bool {
    lexeme.kind != Kind::Mark || lexeme.is_any(&OPENERS)
}

/// Drops ANTLR's labels, as in `left=expr`.
fn drop_labels(body: &mut Vec<Lexeme>) {
    let mut kept: Vec<Lexeme> = Vec::with_capacity(body.len());
    for lexeme in body.drain(..) {
        let labels = lexeme.attached && lexeme.is_any(&["=", "+="]);
        if !labels || kept.pop_if(|label| label.kind == Kind::Word).is_none() {
            kept.push(lexeme);
        }
    }
    *body = kept;
}

/// Turns `"a".."z"`, `"a"-"z"` and `a | ... | z` into sets of characters.
fn with_ranges(body: Vec<Lexeme>) -> Vec<Lexeme> {
    let single = |lexeme: &Lexeme| {
        let mut chars = lexeme.text.chars();
        let fits = matches!(lexeme.kind, Kind::Word | Kind::Quoted);
        chars.next().filter(|_| fits && chars.next().is_none())
    };
    let (mut kept, mut index) = (Vec::new(), 0);
    while let Some(first) = body.get(index) {
        let between = body[index + 1..]
            .iter()
            .take(5)
            .take_while(|l| l.is_any(&["|", ".", "..", "...", "…", "-"]));
        let between: String = between.map(|mark| mark.text.as_str()).collect();
        let marks = body[index + 1..]
            .iter()
            .take(5)
            .take_while(|l| l.kind == Kind::Mark)
            .count();
        let last = body.get(index + marks + 1);
        let dashed =
            between == "-" && (first.kind == Kind::Quoted || first.text.starts_with(['0', '1']));
        let dotted = matches!(between.trim_matches('|'), ".." | "..." | "…");
        match (single(first), last.and_then(single)) {
            (Some(from), Some(to)) if from < to && (dotted || dashed) => {
                let [from, to] = [from, to].map(|end| regex_syntax::escape(&end.to_string()));
                kept.push(Lexeme {
                    kind: Kind::Class,
                    text: format!("[{from}-{to}]"),
                    ..first.clone()
                });
                index += marks + 2;
            }
            _ => {
                kept.push(first.clone());
                index += 1;
            }
        }
    }
    kept
}

/// Joins the words of a name such as `digit excluding zero`, and parts `aSb` into `a S b`.
fn join_and_part_words(rules: &mut [Written], log: &mut Log) {
    let names: HashSet<String> = rules.iter().map(|rule| rule.name.text.clone()).collect();
    let is_letter = |name: &String| {
        let mut chars = name.chars();
        chars.next().is_some_and(char::is_uppercase) && chars.all(|c| "'′’".contains(c))
    };
    let letters = names.iter().all(is_letter);
    if !letters
        && !rules
            .iter()
            .any(|rule| rule.name.kind == Kind::Word && rule.name.text.contains(' '))
    {
        return;
    }
    for rule in rules {
        let body = std::mem::take(&mut rule.body);
        let mut index = 0;
        while let Some(first) = body.get(index) {
            let words = body[index..]
                .iter()
                .take(6)
                .take_while(|l| l.kind == Kind::Word)
                .count();
            let joined = |count: usize| {
                body[index..index + count]
                    .iter()
                    .map(|l| &*l.text)
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let count = (2..=words)
                .rev()
                .find(|&count| names.contains(&joined(count)))
                .unwrap_or(1);
            let whole = Lexeme {
                text: joined(count),
                ..first.clone()
            };
            index += count;
            let parts = if letters && words > 0 {
                parted(&whole.text, &names)
            } else {
                Vec::new()
            };
            if parts.len() < 2 {
                rule.body.push(whole);
                continue;
            }
            log.note(
                whole.at,
                Remark::ReadAs(whole.text.clone(), format!("`{}`", parts.join(" "))),
            );
            rule.body.extend(parts.into_iter().map(|text| {
                let kind = if text == "-" { Kind::Mark } else { Kind::Word };
                Lexeme {
                    kind,
                    text,
                    ..whole.clone()
                }
            }));
        }
    }
}

/// A word cut before and after each capital, if every capital in it is a rule.
fn parted(word: &str, names: &HashSet<String>) -> Vec<String> {
    let mut parts: Vec<String> = Vec::new();
    for next in word.chars() {
        match parts.last_mut() {
            Some(last) if "'′’".contains(next) => last.push(next),
            Some(last) if next.is_lowercase() && last.starts_with(char::is_lowercase) => {
                last.push(next)
            }
            _ => parts.push(next.to_string()),
        }
    }
    let capitals = || {
        parts
            .iter()
            .filter(|part| part.starts_with(char::is_uppercase))
    };
    if capitals().count() > 0 && capitals().all(|part| names.contains(part)) {
        parts
    } else {
        Vec::new()
    }
}
