//! Moodle: `<name>_<participant id>_assignsubmission_<plugin>`, as a folder or before a file's
//! name.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;

use super::{pattern, take_if};
use crate::intake::node::Node;
use crate::intake::{Entry, Part, ids};
use crate::result::{Platform, Student};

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
    let taken = take_if(nodes, read);
    let is_blind = is_blind(taken.iter().map(|([name, id, ..], _)| (id, name)).collect());
    for ([name, id, plugin, file], node) in taken {
        let wanted = ids::of(&name, &id);
        let entry = entries.entry(wanted.clone()).or_insert_with(|| Entry {
            id: wanted,
            student: Student {
                name: Some(name)
                    .filter(|name| !name.is_empty() && !is_blind && name != "Participant"),
                platform_id: Some(id).filter(|id| !id.is_empty()),
                ..Student::on(Platform::Moodle)
            },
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

/// Under blind marking everyone is called "Participant", in the instructor's language. Two people
/// alone may be namesakes, but then have a first name and a last.
fn is_blind(names_by_id: BTreeMap<&String, &String>) -> bool {
    let names: Vec<_> = names_by_id.into_values().collect();
    names.windows(2).all(|pair| pair[0] == pair[1])
        && (names.len() > 2 || names.len() == 2 && !names[0].trim_end_matches(" in").contains(' '))
}
