//! Compares a program's output with the course's, and tells a wrong format from a wrong answer.
//!
//! Both outputs are cut at their *anchors*: words that the source has, or that both sides use. What
//! lies between two anchors is notation. An output is only in another format if its anchors are the
//! same, and each piece of its notation stands for one piece of the course's, in every case.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::answer::{Answer, STDERR};
use crate::case::{Case, OutputCheck, SCREEN};

/// A line is part of a format if this share of the outputs have it.
const EVERYWHERE: f64 = 0.8;

/// The first file of a case whose text is not the expected one.
#[derive(Clone, Debug)]
pub struct Difference {
    pub file: String,
    pub is_format: bool,
}

/// One file of one case.
struct Pair<'a> {
    case: usize,
    source: &'a str,
    file: &'a str,
    /// The expected text, and the program's.
    texts: [String; 2],
}

/// Anchors, each with the notation before it. The last has no word.
type Cut = Vec<(String, String)>;

pub fn differences(
    cases: &[Case],
    answers: &[Option<Answer>],
    check: OutputCheck,
) -> Vec<Option<Difference>> {
    let mut by_file: BTreeMap<&str, Vec<Pair>> = BTreeMap::new();
    for (index, (case, answer)) in cases.iter().zip(answers).enumerate() {
        let Some(answer) = answer.as_ref().filter(|_| check != OutputCheck::None) else {
            continue;
        };
        for (file, expected) in &case.model.output {
            let texts = [expected.clone(), given(answer, file, expected, check)];
            let pair = Pair {
                case: index,
                source: &case.source,
                file,
                texts,
            };
            by_file.entry(file).or_default().push(pair);
        }
    }
    let mut found: Vec<Option<Difference>> = vec![None; cases.len()];
    for pairs in by_file.values() {
        let is_wrong = |pair: &Pair| !is_same(&pair.texts[0], &pair.texts[1], check);
        if !pairs.iter().any(is_wrong) {
            continue;
        }
        for (pair, is_format) in pairs
            .iter()
            .zip(only_in_format(pairs))
            .filter(|(it, _)| is_wrong(it))
        {
            if found[pair.case]
                .as_ref()
                .is_none_or(|it| it.is_format && !is_format)
            {
                found[pair.case] = Some(Difference {
                    file: pair.file.to_owned(),
                    is_format,
                });
            }
        }
    }
    found
}

/// What the program has for an expected file. A course may keep both streams in one.
pub fn given(answer: &Answer, file: &str, expected: &str, check: OutputCheck) -> String {
    let text = |name: &str| answer.texts.get(name).map_or("", String::as_str);
    match file == SCREEN && !is_same(expected, text(SCREEN), check) {
        true => [text(SCREEN), text(STDERR)].concat(),
        false => text(file).to_owned(),
    }
}

pub fn is_same(one: &str, other: &str, check: OutputCheck) -> bool {
    match check {
        OutputCheck::None => true,
        OutputCheck::Exact => one == other,
        OutputCheck::Lines => lines(one).eq(lines(other)),
        OutputCheck::Words => pieces(one).eq(pieces(other)),
    }
}

/// The number, from 0, of the first line on each side at which two texts part.
pub fn first_difference(texts: [&str; 2], check: OutputCheck) -> [usize; 2] {
    let [one, other] = texts.map(|text| {
        let units = |(number, line)| -> Vec<(usize, &str)> {
            match check {
                OutputCheck::Words => pieces(line).map(|it| (number, it)).collect(),
                OutputCheck::Lines => lines(line).map(|it| (number, it)).collect(),
                _ => vec![(number, line)],
            }
        };
        text.split_inclusive('\n')
            .enumerate()
            .flat_map(units)
            .collect::<Vec<_>>()
    });
    let same = one
        .iter()
        .zip(&other)
        .take_while(|(a, b)| a.1 == b.1)
        .count();
    [(one, texts[0]), (other, texts[1])]
        .map(|(units, text)| units.get(same).map_or(text.lines().count(), |it| it.0))
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .map(str::trim_end)
        .filter(|line| !line.is_empty())
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Words, and single marks.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let first = text.chars().next()?.len_utf8();
        let length = text
            .find(|c| !is_letter(c))
            .unwrap_or(text.len())
            .max(first);
        let (piece, rest) = text.split_at(length);
        text = rest;
        Some(piece)
    })
}

fn only_in_format(pairs: &[Pair]) -> Vec<bool> {
    let sides = [0, 1].map(|side| {
        pairs
            .iter()
            .map(|it| it.texts[side].to_lowercase())
            .collect::<Vec<_>>()
    });
    let sides = [0, 1].map(|side| without_headings(&sides[side], &sides[1 - side]));
    let words = sides.each_ref().map(|texts| -> HashSet<&str> {
        texts
            .iter()
            .flatten()
            .flat_map(|line| pieces(line))
            .filter(|it| it.starts_with(is_letter))
            .collect()
    });
    let cuts = |(index, pair): (usize, &Pair)| {
        let source = pair.source.to_lowercase();
        let own: HashSet<&str> = pieces(&source)
            .filter(|it| it.starts_with(is_letter))
            .collect();
        // A keyword is in the source, and yet a program may have its own name for it.
        let is_anchor = |word: &str| words[0].contains(word) && words[1].contains(word);
        sides
            .each_ref()
            .map(|texts| cut(&texts[index], is_anchor, &own))
    };
    let cuts: Vec<[Cut; 2]> = pairs.iter().enumerate().map(cuts).collect();
    let expected: HashSet<&String> = cuts
        .iter()
        .flat_map(|it| &it[0])
        .map(|(notation, _)| notation)
        .collect();
    let aligned =
        |[one, other]: &&[Cut; 2]| one.iter().map(|it| &it.1).eq(other.iter().map(|it| &it.1));
    let mut meanings: HashMap<&String, BTreeMap<&String, usize>> = HashMap::new();
    for (one, other) in cuts
        .iter()
        .filter(aligned)
        .flat_map(|[one, other]| one.iter().zip(other))
    {
        *meanings
            .entry(&other.0)
            .or_default()
            .entry(&one.0)
            .or_default() += 1;
    }
    let stands_for = |given: &String, right: &String| {
        let usual = || {
            meanings[given]
                .iter()
                .max_by_key(|(_, times)| **times)
                .map(|(it, _)| *it)
        };
        given == right || !expected.contains(given) && usual() == Some(right)
    };
    let fits = |both: &[Cut; 2]| {
        aligned(&both)
            && both[0]
                .iter()
                .zip(&both[1])
                .all(|(one, other)| stands_for(&other.0, &one.0))
    };
    let fitting: Vec<bool> = cuts.iter().map(fits).collect();
    // One output for every case is no answer, in any format.
    let distinct = |side: usize| -> BTreeSet<_> { sides[side].iter().collect() };
    let says_something = distinct(1).len() >= distinct(0).len().min(2) && pairs.len() > 1;
    let is_blank = |index: usize| pairs[index].texts[1].trim().is_empty();
    (0..pairs.len())
        .map(|index| fitting[index] && says_something && !is_blank(index))
        .collect()
}

/// Each text's lines, less those that nearly all of them have and none of the `others`.
fn without_headings(texts: &[String], others: &[String]) -> Vec<Vec<String>> {
    let key = |line: &str| line.replace(|c: char| c.is_ascii_digit() || c.is_whitespace(), "");
    let mut counts: HashMap<String, usize> = HashMap::new();
    for text in texts {
        for line in lines(text).map(key).collect::<HashSet<_>>() {
            *counts.entry(line).or_default() += 1;
        }
    }
    counts.retain(|_, count| *count > 1 && *count as f64 >= EVERYWHERE * texts.len() as f64);
    for line in others.iter().flat_map(|text| lines(text)) {
        counts.remove(&key(line));
    }
    let kept = |text: &String| {
        lines(text)
            .filter(|it| !counts.contains_key(&key(it)))
            .map(str::to_owned)
            .collect()
    };
    texts.iter().map(kept).collect()
}

/// Notation begins with the anchor before it, unless that is one of the source's `own` words. It
/// has the depth of each line that is indented, and not the width.
fn cut(lines: &[String], is_anchor: impl Fn(&str) -> bool, own: &HashSet<&str>) -> Cut {
    let (mut cut, mut notation, mut indents) = (Cut::new(), String::new(), vec![0]);
    for line in lines {
        let indent = line.len() - line.trim_start().len();
        indents.retain(|&outer| outer < indent);
        indents.push(indent);
        if indents.len() > 1 {
            notation += &format!("\n{} ", indents.len());
        }
        for piece in pieces(line) {
            if is_anchor(piece) {
                let next = if own.contains(piece) { "" } else { piece };
                cut.push((
                    std::mem::replace(&mut notation, format!("{next} ")),
                    piece.to_owned(),
                ));
            } else {
                notation.extend([piece, " "]);
            }
        }
    }
    cut.push((notation, String::new()));
    cut
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCES: [&str; 4] = ["a + b", "a * b + c", "a + b + c", "c * a"];
    const RIGHT: [&str; 4] = ["(+ a b)", "(+ (* a b) c)", "(+ (+ a b) c)", "(* c a)"];

    #[test]
    fn another_format_is_told_from_another_answer() {
        type Change = fn(&str) -> String;
        let changes: [(Change, [bool; 4]); 8] = [
            (|it| format!("Tree, in 3 ms:\n{it}\nDone"), [true; 4]),
            (|it| it.replace('(', "[").replace(')', "]"), [true; 4]),
            (
                |it| it.replace('+', "ADD").replace('*', "MUL").to_uppercase(),
                [true; 4],
            ),
            (|it| it.replace('*', "+"), [true, false, true, false]),
            (
                |it| it.replace("(+ (+ a b) c)", "(+ a (+ b c))"),
                [true, true, false, true],
            ),
            (|it| it.replace("c a", "a c"), [true, true, true, false]),
            (|_| "(+ a b)".to_owned(), [false; 4]),
            (|_| String::new(), [false; 4]),
        ];
        for (change, expected) in changes {
            let pair = |case: usize| Pair {
                case,
                source: SOURCES[case],
                file: SCREEN,
                texts: [RIGHT[case].to_owned(), change(RIGHT[case])],
            };
            assert_eq!(
                only_in_format(&[0, 1, 2, 3].map(pair)),
                expected,
                "{}",
                change(RIGHT[1])
            );
        }
    }

    #[test]
    fn each_check_frees_what_it_says() {
        for (other, same_under) in [
            ("a (b)\n  c\n", [true, true, true]),
            ("a (b) \n\n  c", [false, true, true]),
            ("a( b )\nc\n", [false, false, true]),
            ("a (b)\n  C\n", [false, false, false]),
        ] {
            let checks = [OutputCheck::Exact, OutputCheck::Lines, OutputCheck::Words];
            assert_eq!(
                checks.map(|it| is_same("a (b)\n  c\n", other, it)),
                same_under,
                "{other}"
            );
        }
        assert_eq!(
            first_difference(["a\nb\nc", "\na\n\nb\nx"], OutputCheck::Lines),
            [2, 4]
        );
    }
}
