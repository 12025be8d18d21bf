//! Classroom 50: clones named `<classroom>-<assignment>-<user>`, with `scores.csv` beside them.

use super::take_if;
use crate::intake::node::Node;
use crate::intake::{Entry, Part};
use crate::result::{Platform, Student};

pub fn take(folder: &str, nodes: &mut Vec<Node>) -> Vec<Entry> {
    let Some(prefix) = named_prefix(folder, nodes).or_else(|| shared_prefix(nodes)) else {
        return Vec::new();
    };
    let user_of = |node: &Node| user(node, &prefix).map(str::to_owned);
    let entry = |(user, node): (String, Node)| Entry {
        id: user.clone(),
        student: Student {
            platform_id: Some(user),
            ..Student::on(Platform::Classroom50)
        },
        parts: vec![Part::whole(node)],
        ..Entry::default()
    };
    take_if(nodes, user_of).into_iter().map(entry).collect()
}

/// All three parts of a clone's name may hold hyphens, so the download's own name says where the
/// user starts.
fn named_prefix(folder: &str, nodes: &[Node]) -> Option<String> {
    let prefix = format!("{}-", folder.rsplit_once("_submissions_")?.0);
    nodes
        .iter()
        .any(|node| user(node, &prefix).is_some())
        .then_some(prefix)
}

/// For a download that was renamed: the two or more words with which every clone's name starts.
fn shared_prefix(nodes: &[Node]) -> Option<String> {
    nodes.iter().find(|node| node.name == "scores.csv")?;
    let clones: Vec<&Node> = nodes.iter().filter(|node| node.is_folder()).collect();
    let first = &clones.get(1)?.name;
    let prefixes = first
        .match_indices('-')
        .skip(1)
        .map(|(at, _)| &first[..=at]);
    let shared = prefixes.take_while(|prefix| clones.iter().all(|it| user(it, prefix).is_some()));
    shared.last().map(str::to_owned)
}

fn user<'a>(node: &'a Node, prefix: &str) -> Option<&'a str> {
    let (start, user) = node.name.split_at_checked(prefix.len())?;
    (node.is_folder() && start.eq_ignore_ascii_case(prefix) && !user.is_empty()).then_some(user)
}
