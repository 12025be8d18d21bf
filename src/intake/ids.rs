//! Gives each submission an id that can be a folder's name anywhere.

use std::collections::{HashMap, HashSet};

use super::{Doubt, Entry, names};

/// Leaves room for a suffix and for the rest of a path.
const MAX_LENGTH: usize = 120;

/// Makes the wanted ids safe and unique, and sorts by them. Of two that clash, the first keeps its
/// own.
pub fn settle(entries: &mut [Entry]) {
    let goes_by = |entry: &Entry| {
        entry
            .student
            .name
            .as_ref()
            .unwrap_or(&entry.id)
            .to_lowercase()
    };
    let mut counts = HashMap::<String, usize>::new();
    for entry in entries.iter() {
        *counts.entry(goes_by(entry)).or_default() += 1;
    }
    let mut taken = HashSet::new();
    for entry in entries.iter_mut() {
        if counts[&goes_by(entry)] > 1 {
            entry.doubts.push(Doubt::SameName);
        }
        let origin = entry.parts.first().map_or("", |part| &part.node.name);
        let wanted = safe(&entry.id);
        entry.id.clone_from(&wanted);
        while !taken.insert(entry.id.to_lowercase()) {
            entry.id = format!("{wanted}-{}", tag(&format!("{origin}/{}", entry.id)));
        }
    }
    entries.sort_by(|a, b| a.id.cmp(&b.id));
}

/// A name and the platform's number for it, as one word.
pub fn of(name: &str, number: &str) -> String {
    let words = name
        .split(|c: char| c.is_whitespace() || c == ',')
        .chain([number]);
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// An id that had to change gains a tag, so that it depends on no one else's.
fn safe(wanted: &str) -> String {
    let invisible = |c: char| {
        c.is_control()
            || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
    };
    let plain = wanted.replace(|c| invisible(c) || r#"<>:"/\|?*"#.contains(c), "_");
    let plain = plain[..plain.floor_char_boundary(MAX_LENGTH)].trim_matches([' ', '.']);
    if is_device(plain) || plain.is_empty() {
        format!("_{plain}-{}", tag(wanted))
    } else if plain != wanted {
        format!("{plain}-{}", tag(wanted))
    } else {
        plain.to_owned()
    }
}

/// Windows reserves these names, with any extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name);
    let port = stem.strip_suffix(|c: char| c.is_ascii_digit());
    names::is_one_of(stem, &["con", "prn", "aux", "nul"])
        || port.is_some_and(|port| names::is_one_of(port, &["com", "lpt"]))
}

fn tag(text: &str) -> String {
    blake3::hash(text.as_bytes()).to_hex()[..6].to_owned()
}
