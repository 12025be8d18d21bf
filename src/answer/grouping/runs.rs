//! Finds a case's operands in a text. They may be there several times: in an echo of the source,
//! a table of tokens, a trace and a tree.

use std::ops::Range;

use crate::case::ExpectedGrouping;

/// Of more runs than this, only the last are read.
const MOST_RUNS: usize = 24;

/// Operands that follow one another in the order looked for, perhaps with some left out.
pub struct Run {
    pub stops: Vec<Stop>,
    /// Where the run before it ends.
    pub after: usize,
    /// The asked's target, if it stands between that run and this one.
    pub target: Option<usize>,
}

/// One operand. A trace may name it on many lines in a row.
pub struct Stop {
    pub operand: usize,
    pub first: usize,
    pub last: Range<usize>,
}

/// `order` lists the expected grouping's operands as they should follow one another.
pub fn find(text: &str, asked: &ExpectedGrouping, order: &[usize]) -> Vec<Run> {
    let mut hits: Vec<(Range<usize>, usize)> = (order.iter().enumerate())
        .flat_map(|(rank, &operand)| {
            words(text, &asked.operands[operand].word).map(move |span| (span, rank))
        })
        .collect();
    hits.sort_unstable_by_key(|(span, _)| span.start);
    let mut runs: Vec<Run> = Vec::new();
    let (mut previous, mut after) = (usize::MAX, 0);
    for (span, rank) in hits {
        if rank < previous {
            runs.push(Run {
                stops: Vec::new(),
                after,
                target: None,
            });
        }
        after = span.end;
        let Some(run) = runs.last_mut() else { continue };
        match run.stops.last_mut() {
            Some(stop) if rank == previous => stop.last = span,
            _ => run.stops.push(Stop {
                operand: order[rank],
                first: span.start,
                last: span,
            }),
        }
        previous = rank;
    }
    runs.drain(..runs.len().saturating_sub(MOST_RUNS));
    for run in &mut runs {
        let before = &text[run.after..run.stops[0].last.start];
        run.target = asked
            .target
            .as_ref()
            .and_then(|target| words(before, &target.word).last())
            .map(|span| run.after + span.end);
    }
    runs
}

/// Where `word` stands as a whole word.
pub fn words<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = Range<usize>> {
    let spans = text
        .match_indices(word)
        .map(|(at, word)| at..at + word.len());
    spans.filter(|span| {
        !text[..span.start].ends_with(char::is_alphanumeric)
            && !text[span.end..].starts_with(char::is_alphanumeric)
    })
}

impl Run {
    /// The run of a case's own source.
    pub fn of_source(asked: &ExpectedGrouping) -> Self {
        let stop = |(operand, found): (usize, &crate::case::Operand)| Stop {
            operand,
            first: found.span.start,
            last: found.span.clone(),
        };
        Self {
            stops: asked.operands.iter().enumerate().map(stop).collect(),
            after: 0,
            target: asked.target.as_ref().map(|target| target.span.end),
        }
    }

    /// The text between each operand and the next.
    pub fn gaps(&self) -> impl Iterator<Item = Range<usize>> {
        self.stops
            .windows(2)
            .map(|pair| pair[0].last.end..pair[1].first)
    }

    /// The text before the first operand in which a tree may have the expression's operators.
    pub fn lead_in(&self, text: &str) -> Range<usize> {
        let first = self.stops[0].last.start;
        let nearby = text[self.after..first]
            .rmatch_indices('\n')
            .nth(12)
            .map_or(self.after, |(at, _)| self.after + at);
        self.target.unwrap_or(nearby)..first
    }
}
