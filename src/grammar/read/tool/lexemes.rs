//! What a lexer's pattern amounts to: a few fixed words, white space, or a comment.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::part::escaped;
use crate::grammar::Comment;
use crate::grammar::parser::Pattern;

/// A token with more spellings than this stays a pattern.
const MOST_WORDS: usize = 32;
/// Text that any comment may hold, but for the marks that end it.
const REMARK: &str = " a1 * b / c ( d ) { e } \" ' - # \\ é ";

/// The keywords or operators that are all that a pattern matches, and whether in either case.
pub fn words(regex: &str) -> Option<(Vec<String>, bool)> {
    let hir = regex_syntax::parse(regex).ok()?;
    let folded = spellings(&hir, true).filter(|it| it.concat().contains(char::is_alphabetic));
    let is_caseless = folded.is_some();
    let mut words = folded.or_else(|| spellings(&hir, false))?;
    let mut seen = std::collections::HashSet::new();
    words.retain(|word| seen.insert(word.clone()));
    let is_keyword =
        |word: &str| word.len() > 1 && word.chars().all(|c| c.is_alphabetic() || c == '_');
    let is_fixed = |word: &String| {
        let is_plain = word.trim() == word && !word.is_empty() && !word.contains(['\n', '\r']);
        is_plain && (words.len() == 1 || is_keyword(word) || !word.contains(char::is_alphanumeric))
    };
    (!words.is_empty() && words.iter().all(is_fixed)).then_some((words, is_caseless))
}

/// With `folded`, every letter must match in both cases, and is given in lower case.
fn spellings(hir: &Hir, folded: bool) -> Option<Vec<String>> {
    let all = match hir.kind() {
        HirKind::Empty => vec![String::new()],
        HirKind::Literal(literal) => {
            let text = String::from_utf8(literal.0.to_vec()).ok()?;
            (!folded || !text.contains(char::is_alphabetic)).then_some(vec![text])?
        }
        HirKind::Class(Class::Unicode(class)) => {
            let members = class.iter().flat_map(|range| range.start()..=range.end());
            let members: Vec<char> = members.take(MOST_WORDS + 1).collect();
            match members[..] {
                [upper, lower, ..] if folded && upper.is_ascii_uppercase() => {
                    let is_pair = upper.to_ascii_lowercase() == lower
                        && !members[2..].iter().any(char::is_ascii);
                    is_pair.then(|| vec![lower.to_string()])?
                }
                _ if folded && members.iter().any(|c| c.is_alphabetic()) => return None,
                _ => members.iter().map(char::to_string).collect(),
            }
        }
        HirKind::Capture(capture) => spellings(&capture.sub, folded)?,
        HirKind::Repetition(it) if (it.min, it.max) == (0, Some(1)) => {
            [vec![String::new()], spellings(&it.sub, folded)?].concat()
        }
        HirKind::Alternation(parts) => {
            let each = parts.iter().map(|part| spellings(part, folded));
            each.collect::<Option<Vec<_>>>()?.concat()
        }
        HirKind::Concat(parts) => parts.iter().try_fold(vec![String::new()], |starts, part| {
            let ends =
                spellings(part, folded).filter(|it| it.len() * starts.len() <= MOST_WORDS)?;
            Some(
                starts
                    .iter()
                    .flat_map(|start| ends.iter().map(move |end| format!("{start}{end}")))
                    .collect(),
            )
        })?,
        _ => return None,
    };
    (all.len() <= MOST_WORDS).then_some(all)
}

/// The members of a set, to stand within `[ ]`, if the pattern always matches one character.
pub fn characters(regex: &str) -> Option<String> {
    fn members(hir: &Hir) -> Option<String> {
        let range = |from: char, to: char| match [from, to].map(|it| escaped(&it.to_string())) {
            [from, to] if from == to => from,
            [from, to] => format!("{from}-{to}"),
        };
        match hir.kind() {
            HirKind::Literal(it) => {
                let text = std::str::from_utf8(&it.0).ok()?;
                (text.chars().count() == 1).then(|| escaped(text))
            }
            HirKind::Class(Class::Unicode(it)) if it.ranges().last()?.end() == char::MAX => {
                let mut others = it.clone();
                others.negate();
                let others: String = others
                    .iter()
                    .map(|it| range(it.start(), it.end()))
                    .collect();
                Some(if others.is_empty() {
                    r"\s\S".to_owned()
                } else {
                    format!("[^{others}]")
                })
            }
            HirKind::Class(Class::Unicode(it)) => {
                Some(it.iter().map(|it| range(it.start(), it.end())).collect())
            }
            HirKind::Capture(it) => members(&it.sub),
            HirKind::Alternation(all) => all.iter().map(members).collect(),
            _ => None,
        }
    }
    members(&regex_syntax::parse(regex).ok()?)
}

/// A shortest text that the pattern matches.
pub fn example(regex: &str) -> Option<String> {
    fn shortest(hir: &Hir) -> Option<String> {
        match hir.kind() {
            HirKind::Literal(it) => String::from_utf8(it.0.to_vec()).ok(),
            HirKind::Class(Class::Unicode(it)) => {
                let has = |c: &char| {
                    it.iter()
                        .any(|range| (range.start()..=range.end()).contains(c))
                };
                let first = it.ranges().first()?.start();
                Some(
                    ['q', '7', '\n']
                        .into_iter()
                        .find(has)
                        .unwrap_or(first)
                        .to_string(),
                )
            }
            HirKind::Repetition(it) if it.min == 0 => Some(String::new()),
            HirKind::Repetition(it) => {
                let once = shortest(&it.sub)?;
                (once.len() * (it.min as usize) < 1000).then(|| once.repeat(it.min as usize))
            }
            HirKind::Capture(it) => shortest(&it.sub),
            HirKind::Concat(all) => all.iter().map(shortest).collect(),
            HirKind::Alternation(all) => all.iter().filter_map(shortest).min_by_key(String::len),
            HirKind::Empty => Some(String::new()),
            HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => None,
        }
    }
    shortest(&regex_syntax::parse(regex).ok()?)
}

/// Whether the pattern matches nothing but what the scanner skips anyway.
pub fn is_white_space(regex: &str) -> bool {
    fn is_blank(hir: &Hir) -> bool {
        let blank = |c: char| matches!(c, ' ' | '\t' | '\r' | '\n');
        match hir.kind() {
            HirKind::Literal(it) => it.0.iter().all(|&byte| blank(byte.into())),
            HirKind::Class(Class::Unicode(it)) => {
                it.iter().all(|it| (it.start()..=it.end()).all(blank))
            }
            other => other.subs().iter().all(is_blank),
        }
    }
    regex_syntax::parse(regex).is_ok_and(|hir| is_blank(&hir))
}

/// The comments that a skipped pattern describes, if they behave just as ours do.
pub fn comments(regex: &str, keeps_line_ends: bool) -> Option<Vec<Comment>> {
    let mut hir = &regex_syntax::parse(regex).ok()?;
    while let HirKind::Capture(inner) = hir.kind() {
        hir = &inner.sub;
    }
    match hir.kind() {
        HirKind::Alternation(all) => all.iter().map(|it| comment(it, keeps_line_ends)).collect(),
        _ => Some(vec![comment(hir, keeps_line_ends)?]),
    }
}

fn comment(hir: &Hir, keeps_line_ends: bool) -> Option<Comment> {
    let mut first = hir;
    while matches!(first.kind(), HirKind::Concat(_) | HirKind::Capture(_)) {
        first = first.kind().subs().first()?;
    }
    let HirKind::Literal(open) = first.kind() else {
        return None;
    };
    let open = String::from_utf8(open.0.to_vec())
        .ok()
        .filter(|it| it.trim() == it)?;
    let regex = hir.to_string();
    let (pattern, example) = (Pattern::new(&regex, false), example(&regex)?);
    let close = example.strip_prefix(&open).filter(|it| it.trim() == *it)?;
    let takes = |comment: &str, after: &str| {
        pattern.length(&format!("{comment}{after}"), 0) == comment.len()
    };
    let holds = if close.is_empty() {
        let line = format!("{open}{REMARK}");
        takes(&line, "")
            && (takes(&line, "\nx\n") || !keeps_line_ends && takes(&format!("{line}\n"), "x\n"))
    } else {
        let (inside, lead) = (
            REMARK.replace(close, ""),
            &close[..close.floor_char_boundary(close.len() - 1)],
        );
        let after = format!(" x {open} {close}");
        [
            format!("{inside}\n{inside}"),
            format!(" {lead}"),
            String::new(),
        ]
        .iter()
        .all(|inside| takes(&format!("{open}{inside}{close}"), &after))
    };
    holds.then(|| Comment {
        open,
        close: (!close.is_empty()).then(|| close.to_owned()),
        nested: false,
    })
}
