//! Recognises each platform's download by its names, and says whose work each part is.

mod canvas;
mod classroom50;
mod gradescope;
mod moodle;

use regex::Regex;

use super::node::Node;
use super::{Entry, Layout};

/// Takes the platform's submissions out of `nodes`, the contents of `folder`, and leaves the rest.
pub fn recognise(folder: &str, nodes: &mut Vec<Node>) -> Option<(Layout, Vec<Entry>)> {
    let found = |layout, entries: Vec<Entry>| (!entries.is_empty()).then_some((layout, entries));
    found(Layout::Moodle, moodle::take(nodes))
        .or_else(|| found(Layout::Gradescope, gradescope::take(nodes)))
        .or_else(|| found(Layout::Classroom50, classroom50::take(folder, nodes)))
        .or_else(|| found(Layout::Canvas, canvas::take(nodes)))
}

/// Takes out the nodes whose names `read` can make sense of.
fn take_if<T>(nodes: &mut Vec<Node>, read: impl Fn(&Node) -> Option<T>) -> Vec<(T, Node)> {
    let mut taken = Vec::new();
    for node in std::mem::take(nodes) {
        match read(&node) {
            Some(meaning) => taken.push((meaning, node)),
            None => nodes.push(node),
        }
    }
    taken
}

fn pattern(regex: &str) -> Regex {
    Regex::new(regex).expect("a valid pattern")
}
