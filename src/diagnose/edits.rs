//! The changes that can be made to a valid program along its derivation. Not all leave it valid.

use std::ops::Range;

use super::input::Splice;
use crate::grammar::{Node, Parsed, Parser, Symbol, TerminalId};

/// Every run of up to so many neighbours is tried, and longer runs only at even steps.
const SHORT_RUN: usize = 4;

pub struct Program<'a> {
    pub source: &'a str,
    pub parsed: &'a Parsed,
}

/// A way of writing the space between tokens.
#[derive(Clone, Copy)]
pub enum Layout {
    /// No comments, tabs, CRs, blank lines or runs of spaces, and a last line end.
    Plain,
    Spaced,
    Unindented,
    NoLastLineEnd,
    OneLine,
    Tight,
}

impl<'a> Program<'a> {
    pub fn nodes(&self) -> &'a [Node] {
        &self.parsed.nodes
    }

    pub fn span(&self, tokens: &Range<usize>) -> Range<usize> {
        match &self.parsed.tokens[tokens.clone()] {
            [] => 0..0,
            all @ [first, ..] => first.span.start..all[all.len() - 1].span.end,
        }
    }

    pub fn text(&self, tokens: &Range<usize>) -> &'a str {
        &self.source[self.span(tokens)]
    }

    /// Takes out the space on one side too, so that the lines stay as they were.
    pub fn deletion(&self, tokens: &Range<usize>) -> Splice {
        let is_line_end =
            |at: usize| at < self.parsed.tokens.len() && self.text(&(at..at + 1)).ends_with('\n');
        // Where line ends are tokens, whole lines go with theirs.
        if tokens.start > 0 && is_line_end(tokens.start - 1) {
            let end =
                tokens.end + usize::from(!is_line_end(tokens.end - 1) && is_line_end(tokens.end));
            if is_line_end(end - 1) {
                return Splice::new(self.gap(tokens.start).start..self.gap(end).start, "");
            }
        }
        let span = self.span(tokens);
        let (before, after) = (self.gap(tokens.start), self.gap(tokens.end));
        let [left, right] = [&before, &after].map(|gap| &self.source[gap.clone()]);
        let range = match () {
            _ if !left.trim().is_empty() || !right.trim().is_empty() => span,
            _ if tokens.start > 0
                && (right.contains('\n') || !left.contains('\n') && left.len() <= right.len()) =>
            {
                before.start..span.end
            }
            _ => span.start..after.end,
        };
        Splice::new(range, "")
    }

    /// The tokens of runs of a node's children, longest first.
    pub fn runs(&self, node: &Node) -> Vec<Range<usize>> {
        let children = &self.nodes()[node.children.clone()];
        let all = children.len();
        let halves = std::iter::successors(Some(all / 2), |it| Some(it / 2))
            .take_while(|&it| it > SHORT_RUN);
        let long = (all.saturating_sub(SHORT_RUN)..=all)
            .rev()
            .chain(halves.flat_map(|it| [it, it - 1]));
        let lengths = long
            .filter(|&it| it > SHORT_RUN)
            .chain((1..=SHORT_RUN.min(all)).rev());
        let runs = lengths.flat_map(|length| {
            let fits = move |(start, _): &(usize, &[Node])| start % length < SHORT_RUN;
            children.windows(length).enumerate().filter(fits)
        });
        runs.map(|(_, run)| run[0].tokens.start..run[run.len() - 1].tokens.end)
            .collect()
    }

    /// Puts in a node's place one of the same rule from within it: the smallest first, then at
    /// doubling sizes, and last the largest.
    pub fn hoists(&self, node: &Node) -> Vec<Vec<Splice>> {
        let (mut inner, mut pending) = (Vec::new(), Vec::from_iter(node.children.clone()));
        while let Some(next) = pending.pop().map(|index| &self.nodes()[index]) {
            inner.extend(
                (next.symbol == node.symbol && next.tokens != node.tokens).then_some(&next.tokens),
            );
            pending.extend(next.children.clone());
        }
        inner.sort_by_key(|tokens| (tokens.len(), tokens.start));
        let is_picked = |(index, _): &(usize, _)| {
            *index < 2
                || (inner.len() - index).is_power_of_two()
                || inner.len() - index <= SHORT_RUN
        };
        let (outer, picked) = (
            self.span(&node.tokens),
            inner.iter().enumerate().filter(is_picked),
        );
        let hoist = |kept: Range<usize>| {
            vec![
                Splice::new(outer.start..kept.start, ""),
                Splice::new(kept.end..outer.end, ""),
            ]
        };
        picked.map(|(_, tokens)| hoist(self.span(tokens))).collect()
    }

    /// Each name or constant once, with its terminal.
    pub fn values(&self, parser: &Parser) -> Vec<(TerminalId, &'a str)> {
        let mut values = Vec::new();
        for token in &self.parsed.tokens {
            let text = &self.source[token.span.clone()];
            let id = token.terminal.filter(|&id| {
                parser.grammar().terminals[id].is_pattern() && !text.trim().is_empty()
            });
            values.extend(id.map(|id| (id, text)).filter(|it| !values.contains(it)));
        }
        values
    }

    /// Changes each token that `new` gives another text for.
    pub fn renaming(&self, new: impl Fn(&str) -> Option<String>) -> Vec<Splice> {
        let spans = self.parsed.tokens.iter().map(|token| token.span.clone());
        spans
            .filter_map(|span| Some(Splice::new(span.clone(), new(&self.source[span])?)))
            .collect()
    }

    /// One splice for each gap that the layout writes otherwise.
    pub fn layout(&self, layout: Layout) -> Vec<Splice> {
        let last = self.parsed.tokens.len();
        let respaced = |before: usize| {
            let gap = self.gap(before);
            let (old, is_inner) = (&self.source[gap.clone()], 0 < before && before < last);
            let is_line_end = |token: Option<usize>| {
                token.is_some_and(|it| it < last && self.text(&(it..it + 1)).trim().is_empty())
            };
            let is_at_line_end = is_line_end(before.checked_sub(1));
            let indent = old
                .rsplit('\n')
                .next()
                .filter(|it| it.bytes().all(|byte| byte == b' '))
                .unwrap_or(" ");
            let new = match layout {
                Layout::Plain if before == 0 || is_line_end(Some(before)) => String::new(),
                Layout::Plain if before == last => {
                    if is_at_line_end { "" } else { "\n" }.to_owned()
                }
                Layout::Plain if old.contains('\n') => format!("\n{indent}"),
                Layout::Plain if is_at_line_end => indent.to_owned(),
                Layout::Plain if !old.is_empty() => " ".to_owned(),
                Layout::Spaced if old.is_empty() && is_inner && !is_at_line_end => " ".to_owned(),
                Layout::Unindented if old.contains('\n') || is_at_line_end => {
                    old.trim_end_matches(' ').to_owned()
                }
                Layout::NoLastLineEnd if before == last => old.trim_end().to_owned(),
                Layout::OneLine if old.trim().is_empty() && old.contains('\n') && is_inner => {
                    " ".to_owned()
                }
                Layout::Tight
                    if old == " "
                        && !(self.source[..gap.start].ends_with(char::is_alphanumeric)
                            && self.source[gap.end..].starts_with(char::is_alphanumeric)) =>
                {
                    String::new()
                }
                _ => return None,
            };
            (new != old).then(|| Splice::new(gap, new))
        };
        (0..=last).filter_map(respaced).collect()
    }

    /// The nodes of rules that hold a token, innermost first.
    pub fn around(&self, token: usize) -> impl Iterator<Item = &'a Node> {
        let holds = move |node: &&Node| {
            matches!(node.symbol, Symbol::Rule(_)) && node.tokens.contains(&token)
        };
        self.nodes().iter().rev().filter(holds)
    }

    /// The bytes before a token, or after the last.
    pub fn gap(&self, before: usize) -> Range<usize> {
        let tokens = &self.parsed.tokens;
        let start = tokens[..before].last().map_or(0, |it| it.span.end);
        start
            ..tokens
                .get(before)
                .map_or(self.source.len(), |it| it.span.start)
                .max(start)
    }
}

/// Other spellings of a name or a constant, nearest first, which `source` does not have.
pub fn respellings<'a>(
    parser: &'a Parser,
    (id, text): (TerminalId, &'a str),
    source: &'a str,
) -> impl Iterator<Item = String> + 'a {
    let quote = text
        .chars()
        .next_back()
        .filter(|c| !c.is_alphanumeric() && text.starts_with(*c))
        .map(String::from)
        .unwrap_or_default();
    let prefixes = text
        .char_indices()
        .rev()
        .map(move |(at, _)| text[..at].to_owned() + &quote)
        .filter(move |it| it.len() < text.len());
    let fresh = ('a'..='z')
        .chain('A'..='Z')
        .flat_map(|c| [format!("q{c}"), format!("Q{c}"), c.to_string()]);
    let numbers = (1..=9).flat_map(|digit| [format!("{digit}"), format!("{digit}.5")]);
    let taken: Vec<String> = parser
        .scan(source)
        .into_iter()
        .map(|it| source[it.span].to_lowercase())
        .collect();
    let is_such = move |it: &String| matches!(&parser.scan_piece(it)[..], [only] if only.terminal == Some(id) && only.span.len() == it.len());
    let unused = prefixes
        .chain(fresh)
        .chain(numbers.clone())
        .filter(move |it| !taken.contains(&it.to_lowercase()));
    // Unlike a name, a number may well be there twice.
    unused.chain(numbers).filter(is_such)
}
