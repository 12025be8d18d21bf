//! Finds the faults planted in a recovery case, each by parsing the twin with that fault alone.
//!
//! So where a fault must be reported does not depend on any one way of recovering from the others.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::suite::Entry;
use crate::files::FileError;
use crate::oracle::Oracle;
use crate::syntax::SyntaxError;

/// Lines of the twin, and the lines of the case that stand in their place.
type Change = (Range<usize>, Range<usize>);

pub fn faults(entry: &Entry, twin: &str, oracle: &Oracle) -> Result<Vec<SyntaxError>, FileError> {
    let good: Vec<&str> = twin.split_inclusive('\n').collect();
    let bad: Vec<&str> = entry.draft.source.split_inclusive('\n').collect();
    let alone = |(old, new): &Change| {
        let source = [&good[..old.start], &bad[new.clone()], &good[old.end..]]
            .concat()
            .concat();
        let first = oracle.errors(&source).ok()?.into_iter().next()?;
        Some(first.moved(new.start.cast_signed() - old.start.cast_signed()))
    };
    let changes = changes(&good, &bad);
    let mut errors: Vec<SyntaxError> = changes.iter().filter_map(alone).collect();
    if entry.faults != Some(errors.len()) {
        // Neighbouring lines may each hold a fault of their own.
        let by_line = |change: &Change| {
            single_lines(change)
                .and_then(|lines| lines.iter().map(alone).collect::<Option<Vec<_>>>())
        };
        errors = changes
            .iter()
            .flat_map(|change| {
                by_line(change).unwrap_or_else(|| alone(change).into_iter().collect())
            })
            .collect();
    }
    errors.sort_by_key(|error| error.at);
    errors.dedup_by_key(|error| error.at);
    if errors.is_empty() || entry.faults.is_some_and(|stated| stated != errors.len()) {
        return Err(entry
            .error(
                "faults",
                format!(
                    "case `{}` differs from its twin by {} faults that are errors on their own",
                    entry.draft.id,
                    errors.len()
                ),
            )
            .help(
                "plant each fault on a line of its own, leave every other line as the twin has \
                 it, and set `faults` to their number",
            ));
    }
    Ok(errors)
}

fn changes(good: &[&str], bad: &[&str]) -> Vec<Change> {
    let differing = || (0..good.len()).filter(|&line| good[line] != bad[line]);
    // Where lines were only edited, a diff could still pair a line with a look-alike elsewhere.
    let raw: Vec<Change> = if good.len() == bad.len() && differing().count() * 2 <= good.len() {
        differing()
            .map(|line| (line..line + 1, line..line + 1))
            .collect()
    } else {
        let ops = capture_diff_slices(Algorithm::Myers, good, bad);
        ops.iter()
            .filter(|op| op.tag() != DiffTag::Equal)
            .map(|op| (op.old_range(), op.new_range()))
            .collect()
    };
    let mut runs: Vec<Change> = Vec::new();
    for (old, new) in raw {
        match runs.last_mut() {
            Some(last) if last.0.end == old.start => (last.0.end, last.1.end) = (old.end, new.end),
            _ => runs.push((old, new)),
        }
    }
    runs
}

fn single_lines((old, new): &Change) -> Option<Vec<Change>> {
    (old.len() == new.len()).then(|| {
        old.clone()
            .zip(new.clone())
            .map(|(old, new)| (old..old + 1, new..new + 1))
            .collect()
    })
}
