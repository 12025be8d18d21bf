//! Finds an expression's operators in a printed tree. A tree may spell them in any way, so each
//! conclusion here is drawn only where the count of what is found leaves no doubt.

use std::ops::Range;

use super::depth::{self, Depth, Depths, Measure};
use super::runs::{self, Run};
use crate::case::Sign;

/// What trees call a unary operator when they do not print it as written.
const SIGN_NAMES: [&str; 12] = [
    "neg",
    "negate",
    "negation",
    "negative",
    "uminus",
    "usub",
    "uplus",
    "uadd",
    "unaryminus",
    "unaryplus",
    "not",
    "pos",
];

pub struct Finder<'a> {
    pub text: &'a str,
    pub depths: &'a Depths,
    pub measure: Measure,
    pub run: &'a Run,
    /// The expression's binary operators.
    pub operators: &'a [String],
    pub signs: &'a [Sign],
}

impl Finder<'_> {
    /// For each binary operator, the depth of what holds both it and the operand after it. Present
    /// only if every operator stands between its operands.
    pub fn leads(&self) -> Option<Vec<Depth>> {
        let lead = |(gap, operator): (Range<usize>, &String)| {
            let at = *self.places(operator, gap.clone()).first()?;
            Some(self.depths.under_label(self.measure, at..gap.end))
        };
        self.signs
            .is_empty()
            .then(|| self.run.gaps().zip(self.operators).map(lead).collect())
            .flatten()
    }

    /// The operands that the tree puts under a unary operator, if the operator can be found.
    pub fn reach(&self, sign: &Sign, gaps: &[Depth]) -> Option<Range<usize>> {
        let first = sign.over.start;
        let before = self.stretches().nth(first)?;
        let unary = self
            .signs
            .iter()
            .filter(|other| other.text == sign.text)
            .count();
        let binary = self
            .operators
            .iter()
            .filter(|operator| **operator == sign.text)
            .count();
        let spelled = |word: &str, times: usize| {
            (self.count(word) == times)
                .then(|| self.places(word, before.clone()).pop())
                .flatten()
        };
        let by_name = || {
            (self.signs.len() == 1)
                .then(|| SIGN_NAMES.iter().find_map(|name| spelled(name, 1)))
                .flatten()
        };
        let at = spelled(&sign.text, unary + binary)
            .filter(|_| unary == 1)
            .or_else(by_name)?;
        let depth = self.depths.under_label(self.measure, at..before.end);
        Some(first..first + 1 + gaps[first..].iter().take_while(|&&gap| gap > depth).count())
    }

    /// An operator that the tree shows by its first character alone.
    pub fn cut_short(&self, source: &str) -> Option<String> {
        let is_cut = |operator: &&String| {
            let first = &operator[..operator.chars().next().map_or(0, char::len_utf8)];
            let times = self
                .operators
                .iter()
                .filter(|other| other.starts_with(first))
                .count();
            let in_source = places(&source.to_ascii_lowercase(), first, 0..source.len());
            let is_whole =
                |stretch: Range<usize>| self.text[stretch].contains(&operator.to_ascii_lowercase());
            first.len() < operator.len()
                && in_source.is_empty()
                && !self.stretches().any(is_whole)
                && self.count(first) == times
        };
        self.operators.iter().find(is_cut).cloned()
    }

    /// The text before each operand.
    fn stretches(&self) -> impl Iterator<Item = Range<usize>> {
        std::iter::once(self.run.lead_in(self.text)).chain(self.run.gaps())
    }

    fn count(&self, symbol: &str) -> usize {
        self.stretches()
            .map(|stretch| self.places(symbol, stretch).len())
            .sum()
    }

    fn places(&self, symbol: &str, within: Range<usize>) -> Vec<usize> {
        places(self.text, symbol, within)
    }
}

/// Where a symbol stands by itself: not within a longer one, a word, a tag or a tree's guide lines.
fn places(text: &str, symbol: &str, within: Range<usize>) -> Vec<usize> {
    let (symbol, stretch) = (symbol.to_ascii_lowercase(), &text[within.clone()]);
    if symbol.starts_with(char::is_alphabetic) {
        return runs::words(stretch, &symbol)
            .map(|span| within.start + span.start)
            .take(100)
            .collect();
    }
    let is_sign = |c: char| "+-*/\\<>=!&|^~".contains(c);
    let stands_alone = |&at: &usize| {
        let (before, after) = (&stretch[..at], &stretch[at + symbol.len()..]);
        let is_value = before
            .strip_suffix(['=', '>'])
            .is_some_and(|key| key.ends_with(|c: char| c.is_alphabetic() || c == '"'));
        let is_joined = (before.ends_with(is_sign) && !is_value)
            || (after.starts_with(is_sign) && !after.starts_with("</"));
        let is_within_word =
            before.ends_with(char::is_alphabetic) && after.starts_with(char::is_alphabetic);
        let is_markup = match symbol.as_str() {
            "<" => text[within.start + at + 1..].starts_with(char::is_alphabetic),
            ">" | "=" => {
                text[..within.start + at].ends_with(|c: char| c.is_alphanumeric() || c == '"')
                    && !before.ends_with("=\"")
                    && !before.ends_with(" \"")
            }
            _ => false,
        };
        !is_joined && !is_within_word && !is_markup && !is_bullet(text, within.start + at)
    };
    stretch
        .match_indices(&symbol)
        .map(|(at, _)| at)
        .take(1000)
        .filter(stands_alone)
        .map(|at| within.start + at)
        .collect()
}

/// Whether the character is a guide, or the dash or arrow before a line's label.
fn is_bullet(text: &str, at: usize) -> bool {
    let nearby = text.floor_char_boundary(at.saturating_sub(400));
    let Some(start) = text[nearby..at]
        .rfind('\n')
        .map(|end| nearby + end + 1)
        .or((nearby == 0).then_some(0))
    else {
        return false;
    };
    let line = text[start..text.floor_char_boundary(at + 200)]
        .lines()
        .next()
        .unwrap_or_default()
        .trim_end();
    depth::indent(line).is_none_or(|(_, label)| {
        let label_start = start + line.len() - label.len();
        at < label_start
            || (at == label_start
                && ["- ", "> ", "< "]
                    .iter()
                    .any(|bullet| label.starts_with(bullet)))
    })
}
