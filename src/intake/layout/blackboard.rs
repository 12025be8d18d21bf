//! Blackboard: flat files named `<title>_<login>_attempt_<time>_<file name>`, and for each attempt
//! a receipt, `<title>_<login>_attempt_<time>.txt`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;

use super::attempts::{self, Attempts};
use super::{pattern, take_if};
use crate::intake::node::Node;
use crate::intake::{Entry, Part, names};
use crate::result::{Platform, Student};

/// The word for "attempt" is in the instructor's language.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"^(?<head>.+?_.+?)_\p{L}[\p{L}\p{M} ]*_(?<time>[0-9]{4}(?:-[0-9]{2}){5})(?:_(?<file>.+)|\.txt)$",
    )
});
/// A receipt's first line.
static OWNER: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[^:\n]+: *(.+) \(([^()\n]+)\)"));

struct Upload {
    time: String,
    /// Absent for a receipt.
    file: Option<String>,
    node: Node,
}

pub fn take(nodes: &mut Vec<Node>) -> Vec<Entry> {
    let read = |node: &Node| {
        let found = NAME.captures(&node.name)?;
        let file = found.name("file").map(|file| file.as_str().to_owned());
        Some((found["head"].to_owned(), found["time"].to_owned(), file))
    };
    let mut students = BTreeMap::<String, Vec<Upload>>::new();
    for ((head, time, file), node) in take_if(nodes, read) {
        students
            .entry(head)
            .or_default()
            .push(Upload { time, file, node });
    }
    let heads: Vec<String> = students.keys().cloned().collect();
    let with_login = |(head, uploads): (String, _)| entry(&head, login(&head, &heads), uploads);
    students.into_iter().map(with_login).collect()
}

/// Title and login may both hold `_`, so the title is what all the names start with.
fn login<'a>(head: &'a str, heads: &[String]) -> &'a str {
    let mut cuts = head.rmatch_indices('_').map(|(at, _)| at + 1);
    let shared = cuts.find(|&at| heads.iter().all(|other| other.starts_with(&head[..at])));
    shared.map_or_else(|| head.rsplit('_').next().unwrap_or(head), |at| &head[at..])
}

fn entry(head: &str, login: &str, uploads: Vec<Upload>) -> Entry {
    let (receipts, files): (Vec<_>, Vec<_>) = uploads.into_iter().partition(|it| it.file.is_none());
    let texts: Vec<String> = receipts.iter().filter_map(|it| it.node.text()).collect();
    let mut owners = texts.iter().filter_map(|text| OWNER.captures(text));
    let owner = owners.find(|found| head.ends_with(&format!("_{}", &found[2])));
    let login = owner.as_ref().map_or(login, |found| &found[2]);
    let entry = Entry {
        id: login.to_owned(),
        student: Student {
            name: owner.as_ref().map(|found| found[1].to_owned()),
            platform_id: Some(login.to_owned()),
            ..Student::on(Platform::Blackboard)
        },
        ..Entry::default()
    };
    let mut attempts = Attempts::new();
    for Upload { time, .. } in receipts {
        attempts.insert(((), time), Vec::new());
    }
    for Upload { time, file, node } in files {
        let original = texts
            .iter()
            .find_map(|text| original_name(text, &node.name));
        let path = original.or(file).unwrap_or_default();
        attempts
            .entry(((), time))
            .or_default()
            .push(Part::at(node, path));
    }
    attempts::with_last(entry, attempts)
}

/// Blackboard respells a name that is not plain ASCII. A receipt has the student's own on the line
/// above the one in the download.
fn original_name(receipt: &str, downloaded: &str) -> Option<String> {
    let values: Vec<_> = receipt
        .lines()
        .map(|line| Some(line.split_once(": ")?.1.trim()))
        .collect();
    let original = values
        .windows(2)
        .rfind(|pair| pair[1] == Some(downloaded))?[0]?;
    Some(names::file_name(&names::tidy(original)).to_owned()).filter(|name| !name.is_empty())
}
