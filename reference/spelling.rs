//! Recognises a misspelled keyword.

/// The key of the keyword that `word` is most likely a slip for.
pub fn intended_keyword<'k, K>(
    word: &str,
    keywords: impl IntoIterator<Item = (K, &'k str)>,
) -> Option<K> {
    // One letter resembles too much, and a long word nothing.
    if word.len() > 64 || word.chars().count() < 2 {
        return None;
    }
    let word = word.to_lowercase();
    let slips = |(key, keyword): (K, &str)| {
        let slips = strsim::osa_distance(&word, &keyword.to_lowercase());
        let allowed = if keyword.chars().count() < 6 { 1 } else { 2 };
        (slips <= allowed).then_some((slips, key))
    };
    let nearest = keywords
        .into_iter()
        .filter_map(slips)
        .min_by_key(|(slips, _)| *slips);
    nearest.map(|(_, key)| key)
}
