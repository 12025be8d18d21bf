//! Gradescope: `submission_<id>/` folders, whose owners are in `submission_metadata.yml`.

use std::collections::BTreeMap;

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::take_if;
use crate::intake::node::Node;
use crate::intake::{Doubt, Entry, Part, ids};
use crate::result::{Platform, Student};

const METADATA: &str = "submission_metadata.yml";

/// One submitter's fields, by key.
type Submitter = BTreeMap<String, String>;

pub fn take(nodes: &mut Vec<Node>) -> Vec<Entry> {
    let Some(metadata) = nodes.iter().find(|node| node.name == METADATA) else {
        return Vec::new();
    };
    let mut owners = submitters(&metadata.text().unwrap_or_default());
    let is_submission = |node: &Node| {
        owners.contains_key(&node.name) || node.is_folder() && node.name.starts_with("submission_")
    };
    let mut entries = Vec::new();
    for ((), node) in take_if(nodes, |node| is_submission(node).then_some(())) {
        let owner = entry(&node.name, &owners.remove(&node.name).unwrap_or_default());
        entries.push(Entry {
            parts: vec![Part::whole(node)],
            ..owner
        });
    }
    entries.extend(
        owners
            .iter()
            .map(|(folder, submitters)| entry(folder, submitters)),
    );
    entries
}

/// The id uses the student's number where there is one, since each new upload has a new folder.
fn entry(folder: &str, submitters: &[Submitter]) -> Entry {
    let all = |key: &str| {
        let values: Vec<&str> = submitters
            .iter()
            .filter_map(|it| Some(it.get(key)?.as_str()))
            .collect();
        (!values.is_empty()).then(|| values.join(", "))
    };
    let first = |key: &str| {
        submitters
            .first()
            .and_then(|it| it.get(key))
            .map(String::as_str)
    };
    let number = first("sid").unwrap_or_else(|| folder.trim_start_matches("submission_"));
    let member = |fields: &Submitter| Student {
        name: fields.get("name").cloned(),
        platform_id: fields.get("sid").cloned(),
        email: fields.get("email").cloned(),
        ..Student::on(Platform::Gradescope)
    };
    Entry {
        id: first("name").map_or_else(|| folder.to_owned(), |name| ids::of(name, number)),
        student: Student {
            name: all("name"),
            platform_id: all("sid"),
            email: all("email"),
            members: submitters
                .iter()
                .filter(|_| submitters.len() > 1)
                .map(member)
                .collect(),
            ..Student::on(Platform::Gradescope)
        },
        doubts: submitters
            .is_empty()
            .then_some(Doubt::NoOwner)
            .into_iter()
            .collect(),
        ..Entry::default()
    }
}

/// Reads each folder's submitters and passes over the rest, which holds every autograder result
/// of every attempt and would take many times its size as a YAML tree.
fn submitters(yaml: &str) -> BTreeMap<String, Vec<Submitter>> {
    let mut owners = BTreeMap::new();
    // Each record is read alone, so that damage to one costs no other student their name.
    let opens_record =
        |line: &str| line.starts_with(|c: char| c.is_alphanumeric() || c == '"' || c == '\'');
    let lines: Vec<&str> = yaml.lines().collect();
    for record in lines.chunk_by(|_, line| !opens_record(line)) {
        read_record(&record.join("\n"), &mut owners);
    }
    owners
}

fn read_record(yaml: &str, owners: &mut BTreeMap<String, Vec<Submitter>>) {
    // For each collection that is open: whether it is a mapping, and the key whose value is being
    // read.
    let mut open: Vec<(bool, Option<String>)> = Vec::new();
    for (event, _) in Parser::new_from_str(yaml).map_while(Result::ok) {
        let mut value = None;
        match event {
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                open.push((matches!(event, Event::MappingStart(..)), None));
                if let Some(folder) = submitter_of(&open) {
                    owners
                        .entry(folder.to_owned())
                        .or_default()
                        .push(Submitter::new());
                }
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => drop(open.pop()),
            Event::Scalar(text, style, _, tag) => {
                if let Some((true, key @ None)) = open.last_mut() {
                    *key = Some(text.trim_start_matches(':').to_owned());
                    continue;
                }
                let is_null = style == ScalarStyle::Plain && matches!(&*text, "~" | "null");
                value = (!is_null && tag.is_none() && !text.is_empty()).then(|| text.into_owned());
            }
            Event::Alias(_) => {}
            Event::StreamEnd => break,
            _ => continue,
        }
        let key = open.last_mut().and_then(|(_, key)| key.take());
        let submitter = submitter_of(&open).and_then(|folder| owners.get_mut(folder)?.last_mut());
        if let (Some(submitter), Some(key), Some(value)) = (submitter, key, value) {
            submitter.insert(key, value);
        }
    }
}

/// The folder, if the innermost collection is one of its submitters. Those of earlier attempts lie
/// deeper.
fn submitter_of(open: &[(bool, Option<String>)]) -> Option<&str> {
    match open {
        [(_, Some(folder)), (_, Some(key)), (false, _), (true, _)] if key == "submitters" => {
            Some(folder)
        }
        _ => None,
    }
}
