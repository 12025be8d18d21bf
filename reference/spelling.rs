//! Recognises a misspelled keyword.

use crate::set::{Kind, Set};
use crate::vocabulary::Vocabulary;

/// The keyword among `candidates` that `word` is most likely a slip for.
pub fn intended(vocabulary: &Vocabulary, word: &str, candidates: Set) -> Option<Kind> {
    // One letter resembles too much, and a long word nothing.
    if !(2..=16).contains(&word.len()) {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let slips = |kind| {
        let keyword = vocabulary.keyword(kind)?.to_ascii_lowercase();
        let slips = strsim::osa_distance(&word, &keyword);
        (slips <= if keyword.len() < 6 { 1 } else { 2 }).then_some((slips, kind))
    };
    candidates.kinds().filter_map(slips).min_by_key(|&(slips, _)| slips).map(|(_, kind)| kind)
}
