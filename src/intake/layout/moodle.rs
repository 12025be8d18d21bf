//! Moodle: `<name>_<participant id>_assignsubmission_<plugin>`, as a folder or before a file's
//! name.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;

use super::{pattern, take_if};
use crate::intake::node::Node;
use crate::intake::{Entry, Part, ids};

/// The default team has no id.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?s)^(?<name>.*?)(?:_(?<id>[0-9]+))?_assignsubmission_(?<plugin>[a-z0-9]+)_?(?<file>.*)$",
    )
});

pub fn take(nodes: &mut Vec<Node>) -> Vec<Entry> {
    let read = |node: &Node| {
        let found = NAME.captures(&node.name)?;
        let field = |name| {
            found
                .name(name)
                .map_or("", |field| field.as_str())
                .to_owned()
        };
        Some([field("name"), field("id"), field("plugin"), field("file")])
    };
    let mut entries = BTreeMap::<String, Entry>::new();
    for ([name, id, plugin, file], node) in take_if(nodes, read) {
        let wanted = ids::of(&name, &id);
        let entry = entries.entry(wanted.clone()).or_insert_with(|| Entry {
            id: wanted,
            // Under blind marking everyone has the same name, which is then no name at all.
            name: Some(name).filter(|name| !name.is_empty() && name != "Participant"),
            platform_id: Some(id).filter(|id| !id.is_empty()),
            ..Entry::default()
        });
        entry.parts.push(match (node.is_folder(), file.is_empty()) {
            (true, _) => Part::whole(node),
            (false, false) => Part::at(node, file),
            (false, true) => Part::at(node, plugin),
        });
    }
    entries.into_values().collect()
}
