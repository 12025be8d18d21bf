//! Chooses among the attempts of one student, for platforms that download them all.

use std::collections::BTreeMap;

use crate::intake::node::Node;
use crate::intake::{Doubt, Entry, Part, names};

/// What each attempt holds, by a key that sorts by time and by that time as the platform wrote it.
pub type Attempts<Time> = BTreeMap<(Time, String), Vec<Part>>;

/// Gives the entry the last attempt. One that adds only a report does not displace a program.
pub fn with_last<Time>(mut entry: Entry, attempts: Attempts<Time>) -> Entry {
    let mut attempts: Vec<_> = attempts
        .into_iter()
        .map(|((_, time), parts)| (time, parts))
        .collect();
    let has_work =
        |(_, parts): &(String, Vec<Part>)| parts.iter().any(|part| !is_paperwork(&part.node));
    let Some(last) = attempts
        .iter()
        .rposition(has_work)
        .or(attempts.len().checked_sub(1))
    else {
        return entry;
    };
    let (taken, parts) = attempts.remove(last);
    let left: Vec<String> = attempts.into_iter().map(|(time, _)| time).collect();
    entry.parts = parts;
    entry
        .doubts
        .extend((!left.is_empty()).then_some(Doubt::SeveralAttempts { taken, left }));
    entry
}

fn is_paperwork(node: &Node) -> bool {
    let is_document = |node: &Node| !node.is_folder() && names::is_document(&node.name);
    is_document(node)
        || node.is_folder() && node.children().is_ok_and(|all| all.iter().all(is_document))
}
