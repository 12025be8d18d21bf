//! Recognises each platform's download by its names, and says whose work each part is.

mod attempts;
mod blackboard;
mod brightspace;
mod canvas;
mod classroom50;
mod gradescope;
mod moodle;

use super::class::is_work;
use super::node::Node;
use super::{Entry, Layout, names};
use crate::text::pattern;

/// Canvas comes last, since its names are the easiest to meet by chance.
const PLATFORMS: [Layout; 6] = [
    Layout::Moodle,
    Layout::Gradescope,
    Layout::Classroom50,
    Layout::Blackboard,
    Layout::Brightspace,
    Layout::Canvas,
];

/// A folder's contents, read as one platform's download.
pub struct Reading {
    pub layout: Layout,
    pub entries: Vec<Entry>,
    /// What is not named in the platform's way.
    pub rest: Vec<Node>,
    /// Whether the whole folder bears this reading out, or the user asked for it.
    pub fits: bool,
}

/// The reading of `nodes`, the contents of `folder`, that fits; or else one that fits in part.
pub fn recognise(folder: &str, nodes: &[Node], named: Option<Layout>) -> Option<Reading> {
    let read = |layout| {
        let mut rest = nodes.to_vec();
        let entries = match layout {
            Layout::Folders => Vec::new(),
            Layout::Moodle => moodle::take(&mut rest),
            Layout::Gradescope => gradescope::take(&mut rest),
            Layout::Classroom50 => classroom50::take(folder, &mut rest),
            Layout::Blackboard => blackboard::take(&mut rest),
            Layout::Brightspace => brightspace::take(&mut rest),
            Layout::Canvas => canvas::take(&mut rest),
        };
        let fits = named.is_some()
            || could_be_added(&rest, entries.len())
                && (layout != Layout::Canvas || canvas::is_consistent(nodes));
        (!entries.is_empty()).then_some(Reading {
            layout,
            entries,
            rest,
            fits,
        })
    };
    let tried = PLATFORMS
        .into_iter()
        .filter(|&it| named.is_none_or(|named| named == it));
    tried.filter_map(read).min_by_key(|reading| !reading.fits)
}

/// Whether the rest could be work that came by mail: a few whole submissions.
fn could_be_added(rest: &[Node], downloaded: usize) -> bool {
    let mut work = rest.iter().filter(|node| is_work(node));
    work.clone().count() <= downloaded
        && work.all(|node| node.is_folder() || names::is_archive(&node.name))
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
