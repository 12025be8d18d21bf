//! Gradescope: `submission_<id>/` folders, whose owners are in `submission_metadata.yml`.

use std::collections::BTreeMap;

use super::take_if;
use crate::intake::node::Node;
use crate::intake::{Doubt, Entry, Part, ids};

const METADATA: &str = "submission_metadata.yml";

/// One submitter's fields, by key.
type Submitter = BTreeMap<String, String>;

pub fn take(nodes: &mut Vec<Node>) -> Vec<Entry> {
    let Some(metadata) = nodes.iter().find(|node| node.name == METADATA) else { return Vec::new() };
    let mut owners = submitters(&metadata.text().unwrap_or_default());
    let is_submission = |node: &Node| {
        owners.contains_key(&node.name) || node.is_folder() && node.name.starts_with("submission_")
    };
    let mut entries = Vec::new();
    for ((), node) in take_if(nodes, |node| is_submission(node).then_some(())) {
        let owner = entry(&node.name, &owners.remove(&node.name).unwrap_or_default());
        entries.push(Entry { parts: vec![Part::whole(node)], ..owner });
    }
    entries.extend(owners.iter().map(|(folder, submitters)| entry(folder, submitters)));
    entries
}

/// The id uses the student's number where there is one, since each new upload has a new folder.
fn entry(folder: &str, submitters: &[Submitter]) -> Entry {
    let all = |key: &str| {
        let values: Vec<&str> =
            submitters.iter().filter_map(|it| Some(it.get(key)?.as_str())).collect();
        (!values.is_empty()).then(|| values.join(", "))
    };
    let first = |key: &str| submitters.first().and_then(|it| it.get(key)).map(String::as_str);
    let number = first("sid").unwrap_or_else(|| folder.trim_start_matches("submission_"));
    Entry {
        id: first("name").map_or_else(|| folder.to_owned(), |name| ids::of(name, number)),
        name: all("name"),
        platform_id: all("sid"),
        email: all("email"),
        doubts: submitters.is_empty().then_some(Doubt::NoOwner).into_iter().collect(),
        ..Entry::default()
    }
}

/// Reads each folder's submitters and passes over the rest, which holds every autograder result
/// of every attempt and would take many times its size as a YAML tree.
fn submitters(yaml: &str) -> BTreeMap<String, Vec<Submitter>> {
    let mut owners = Vec::<(String, Vec<Submitter>)>::new();
    // Earlier attempts have submitters too, but deeper than the record's own keys.
    let (mut key_indent, mut listing) = (None, false);
    for line in yaml.lines() {
        let text = line.trim_start();
        let indent = line.len() - text.len();
        let (starts_item, text) =
            text.strip_prefix("- ").map_or((false, text), |rest| (true, rest));
        let Some((key, value)) =
            text.split_once(": ").or_else(|| Some((text.strip_suffix(':')?, "")))
        else {
            continue;
        };
        let key = scalar(key).unwrap_or_default();
        let key = key.trim_start_matches(':');
        if indent == 0 && !key.starts_with('#') {
            owners.push((key.to_owned(), Vec::new()));
            (key_indent, listing) = (None, false);
        } else if !starts_item && indent == *key_indent.get_or_insert(indent) {
            listing = key == "submitters";
        } else if listing && let Some((_, submitters)) = owners.last_mut() {
            submitters.extend(starts_item.then(Submitter::new));
            if let (Some(submitter), Some(value)) = (submitters.last_mut(), scalar(value)) {
                submitter.insert(key.to_owned(), value);
            }
        }
    }
    owners.into_iter().filter(|(_, submitters)| !submitters.is_empty()).collect()
}

/// A YAML value on one line; none for null, and for a tagged or block value.
fn scalar(text: &str) -> Option<String> {
    let text = text.trim();
    let quoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let value = if let Some(inner) = quoted('\'') {
        inner.replace("''", "'")
    } else if let Some(inner) = quoted('"') {
        serde_json::from_str(&text.replace("\\x", "\\u00")).unwrap_or_else(|_| inner.to_owned())
    } else if matches!(text, "~" | "null") || text.starts_with(['!', '|', '>', '*']) {
        return None;
    } else {
        text.to_owned()
    };
    (!value.is_empty()).then_some(value)
}
