//! Picks the cases that are scored, and keeps with them the ones that they lean on.

use wildmatch::WildMatch;

use crate::case::{Case, Category};

/// Whether `pattern` picks this case: its whole id, a leading part up to a `/`, or its category.
/// `*` stands for any text and `?` for any one character.
pub fn picks(pattern: &str, case: &Case) -> bool {
    let pattern = WildMatch::new(pattern.trim().trim_end_matches('/'));
    let heads = case.id.match_indices('/').map(|(at, _)| &case.id[..at]);
    heads
        .chain([case.id.as_str(), case.category.name()])
        .any(|text| pattern.matches(text))
}

/// Leaves scored only the cases that `wanted` keeps, so that each comes out as it would among all.
pub fn narrow(cases: Vec<Case>, wanted: impl Fn(&Case) -> bool) -> Vec<Case> {
    let scored: Vec<bool> = cases
        .iter()
        .map(|case| case.scored && wanted(case))
        .collect();
    let chosen = || {
        cases
            .iter()
            .zip(&scored)
            .filter(|(_, scored)| **scored)
            .map(|(case, _)| case)
    };
    let mut kept = scored.clone();
    for case in chosen().filter(|case| !case.is_valid()) {
        case.twin
            .or_else(|| control(&cases))
            .into_iter()
            .for_each(|twin| kept[twin] = true);
    }
    if chosen().any(|case| case.grouping().is_some()) {
        let calibrations = cases.iter().map(|case| case.calibration().is_some());
        kept.iter_mut()
            .zip(calibrations)
            .for_each(|(kept, calibrates)| *kept |= calibrates);
    }
    let new_index: Vec<usize> = (kept.iter())
        .scan(0_usize, |count, &is_kept| {
            *count += usize::from(is_kept);
            Some(count.saturating_sub(1))
        })
        .collect();
    (cases.into_iter().zip(scored).zip(kept))
        .filter(|(_, is_kept)| *is_kept)
        .map(|((case, scored), _)| Case {
            scored,
            twin: case.twin.map(|twin| new_index[twin]),
            ..case
        })
        .collect()
}

/// An ordinary valid case, to stand in as the twin of a rejection that names none.
pub fn control(cases: &[Case]) -> Option<usize> {
    let first = |wanted: fn(&Case) -> bool| {
        cases
            .iter()
            .position(|case| case.is_valid() && case.calibration().is_none() && wanted(case))
    };
    first(|case| case.category == Category::Valid).or_else(|| first(|_| true))
}
