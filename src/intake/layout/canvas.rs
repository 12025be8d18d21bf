//! Canvas: flat files named `<lastfirst>[_LATE]_<user id>_<attachment id>_<file name>`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex::Regex;

use super::{pattern, take_if};
use crate::intake::node::Node;
use crate::intake::{Doubt, Entry, Part, ids, names};

/// A typed text or a URL comes as a page, with no attachment id.
const FILE: &str = r"(?:(?<attachment>[0-9]+)_(?<file>.+)|(?<page>(?:text|link)\.html))$";

static NAMED: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"^(?<name>[^.]*?)(?<late>_LATE|_late)?_(?<user>[0-9]+)_{FILE}"
    ))
});
static ANONYMOUS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(
        r"^(?<late>LATE_)?anon_(?<user>[0-9A-Za-z]+)_{FILE}"
    ))
});
/// What makes a name unique among a student's uploads stands before its last extension.
static SUFFIX: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^(.+?)(?:-[0-9]{1,2}|-[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(\.[^.]*)?$")
});

struct Upload {
    /// Absent under anonymous grading.
    name: Option<String>,
    user: String,
    late: bool,
    attachment: u64,
    file: String,
}

pub fn take(nodes: &mut Vec<Node>) -> Vec<Entry> {
    if !is_canvas(nodes) {
        return Vec::new();
    }
    let mut users = BTreeMap::<String, Vec<(Upload, Node)>>::new();
    for (upload, node) in take_if(nodes, read) {
        users
            .entry(upload.user.clone())
            .or_default()
            .push((upload, node));
    }
    users
        .into_iter()
        .map(|(user, uploads)| entry(user, uploads))
        .collect()
}

/// Names such as `lab_3_1_first.py` and `lab_3_1_second.py` fit the pattern too, but repeat both
/// numbers.
fn is_canvas(nodes: &[Node]) -> bool {
    let uploads: Vec<Upload> = nodes.iter().filter_map(read).collect();
    let numbers: BTreeSet<_> = uploads.iter().map(|it| (&it.user, it.attachment)).collect();
    let others = nodes
        .iter()
        .filter(|node| read(node).is_none() && !names::is_document(&node.name));
    uploads.len() >= others.count() && (numbers.len() > 1 || uploads.len() == 1)
}

fn read(node: &Node) -> Option<Upload> {
    let found = ANONYMOUS
        .captures(&node.name)
        .or_else(|| NAMED.captures(&node.name))?;
    let field = |name| found.name(name).map(|field| field.as_str().to_owned());
    (!node.is_folder()).then_some(Upload {
        name: field("name").filter(|name| !name.is_empty()),
        user: field("user")?,
        late: field("late").is_some(),
        attachment: field("attachment")
            .and_then(|id| id.parse().ok())
            .unwrap_or(0),
        file: field("file").or_else(|| field("page"))?,
    })
}

fn entry(user: String, mut uploads: Vec<(Upload, Node)>) -> Entry {
    uploads.sort_by_key(|(upload, _)| upload.attachment);
    let name = uploads.iter().find_map(|(upload, _)| upload.name.clone());
    let mut entry = Entry {
        id: ids::of(name.as_deref().unwrap_or("anon"), &user),
        name,
        platform_id: Some(user),
        late: uploads.iter().any(|(upload, _)| upload.late),
        ..Entry::default()
    };
    let mut versions = BTreeMap::<String, Vec<(String, Node)>>::new();
    for (upload, node) in uploads {
        versions
            .entry(SUFFIX.replace(&upload.file, "$1$2").into())
            .or_default()
            .push((upload.file, node));
    }
    for (original, mut files) in versions {
        let is_program = [names::is_source, names::is_archive, names::is_build_file];
        if files.len() > 1 && !is_program.iter().any(|test| test(&original)) {
            // `test-1.txt` and `test-2.txt` are two files, not two versions of one.
            entry
                .parts
                .extend(files.into_iter().map(|(file, node)| Part::at(node, file)));
        } else if let Some((taken, node)) = files.pop() {
            let uploaded_as = (taken != original).then(|| taken.clone());
            entry.parts.push(Part {
                node,
                path: original,
                uploaded_as,
            });
            let left: Vec<String> = files.into_iter().map(|(file, _)| file).collect();
            entry
                .doubts
                .extend((!left.is_empty()).then_some(Doubt::SeveralUploads { taken, left }));
        }
    }
    entry
}
