//! Small changes to a case's source, each made to learn one thing from how a program takes it.

use crate::answer::Shift;
use crate::case::{Case, Expected};
use crate::grammar::Terminal;
use crate::oracle::Oracle;
use crate::syntax::SyntaxError;

/// By how many lines and columns an error is moved. Two moves tell a position from a coincidence.
const MOVES: [(usize, usize); 2] = [(1, 2), (3, 7)];

/// An invalid case twice over, with its error lower and further right.
pub fn moved(oracle: &Oracle, case: &Case) -> Option<[(Case, Shift); 2]> {
    let error = case.errors().first()?;
    let [one, other] = MOVES.map(|(lines, columns)| {
        // Some programs do not count blank lines, so lines are broken where the language allows
        // that.
        [false, true]
            .into_iter()
            .find_map(|only_blank| lowered(oracle, case, error, lines, columns, only_blank))
    });
    Some([one?, other?])
}

fn lowered(
    oracle: &Oracle,
    case: &Case,
    error: &SyntaxError,
    lines: usize,
    columns: usize,
    only_blank: bool,
) -> Option<(Case, Shift)> {
    let source = &case.source;
    let tokens = oracle.parser().scan(source);
    let good = &tokens[..tokens.partition_point(|token| token.span.end <= error.span.start)];
    let gaps = good
        .windows(2)
        .map(|pair| pair[0].span.end..pair[1].span.start);
    let gaps =
        gaps.filter(|gap| !only_blank && source[gap.clone()].bytes().all(|byte| byte == b' '));
    let mut inserted: Vec<(usize, String)> = gaps
        .take(lines)
        .map(|gap| (gap.start, "\n ".to_owned()))
        .collect();
    let blank = lines - inserted.len();
    inserted.push((0, "\n".repeat(blank)));
    let starts = std::iter::once(0).chain(source.match_indices('\n').map(|(at, _)| at + 1));
    let starts = starts
        .skip(error.from.line - 1)
        .filter(|&start| start < source.len());
    inserted.extend(starts.map(|start| (start, " ".repeat(columns))));
    inserted.sort_by_key(|(at, _)| *at);

    let (mut moved, mut done) = (String::new(), 0);
    for (at, text) in &inserted {
        moved.extend([&source[done..*at], text]);
        done = *at;
    }
    moved += &source[done..];
    let now = oracle.errors(&moved).ok()?.into_iter().next()?;
    let by = |now: usize, before: usize| now.cast_signed() - before.cast_signed();
    let last_good = good.last().map_or(0, |token| token.span.start);
    let least = inserted
        .iter()
        .filter(|(at, _)| *at <= last_good)
        .map(|(_, text)| text.len())
        .sum();
    let shift = Shift {
        lines: lines.cast_signed(),
        columns: vec![
            by(now.at.column, error.at.column),
            by(now.from.column, error.from.column),
            columns.cast_signed(),
        ],
        offsets: by(least, 0)..=by(moved.len(), source.len()),
        has_blank_lines: blank > 0,
    };
    let is_same = now.found == error.found && now.at.line == error.at.line + lines;
    is_same.then(|| {
        (
            Case {
                source: moved,
                expected: Expected::Reject(vec![now]),
                ..case.clone()
            },
            shift,
        )
    })
}

/// A case with its last token wrong, which only a program that reads to the end can notice.
pub fn spoiled_at_end(oracle: &Oracle, case: &Case) -> Option<Case> {
    let tokens = oracle.parser().scan(&case.source);
    let last = tokens
        .iter()
        .rfind(|token| !case.source[token.span.clone()].trim().is_empty())?;
    let literals = oracle
        .grammar()
        .terminals
        .iter()
        .filter(|it| matches!(it, Terminal::Literal(_)));
    let mut literals: Vec<&str> = literals.map(Terminal::name).collect();
    literals.sort_by_key(|literal| ![")", ",", "*"].contains(literal));
    let others = literals
        .into_iter()
        .filter(|it| !it.eq_ignore_ascii_case(&case.source[last.span.clone()]));
    others.into_iter().find_map(|literal| {
        let mut source = case.source.clone();
        source.replace_range(last.span.clone(), &format!(" {literal} {literal}"));
        let error = oracle.errors(&source).ok()?.into_iter().next()?;
        Some(Case {
            source,
            expected: Expected::Reject(vec![error]),
            ..case.clone()
        })
    })
}
