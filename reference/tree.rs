//! Syntax trees, kept flat so that printing, comparing or dropping a deep one needs no recursion.

use std::fmt;

/// The tree of a valid program. It displays as an S-expression on one line.
#[derive(Clone, PartialEq, Eq)]
pub struct Tree {
    /// In postfix order: a node stands right after its descendants.
    nodes: Vec<Node>,
    /// The nodes' labels, end to end.
    labels: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Node {
    label_end: usize,
    /// Where its descendants begin, or [`LEAF`].
    first: usize,
}

const LEAF: usize = usize::MAX;

/// A point in the building of a tree, from which later nodes can be gathered under a parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mark(usize);

impl Tree {
    pub(crate) fn new() -> Self {
        Self {
            nodes: Vec::new(),
            labels: String::new(),
        }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.nodes.len())
    }

    pub(crate) fn leaf(&mut self, label: &str) {
        self.push(label, LEAF);
    }

    /// Adds a node whose children are the trees built since `start`.
    pub(crate) fn node(&mut self, start: Mark, label: &str) {
        self.push(label, start.0);
    }

    #[inline]
    fn push(&mut self, label: &str, first: usize) {
        self.labels.push_str(label);
        self.nodes.push(Node {
            label_end: self.labels.len(),
            first,
        });
    }

    fn label(&self, node: usize) -> &str {
        let start = node
            .checked_sub(1)
            .map_or(0, |before| self.nodes[before].label_end);
        &self.labels[start..self.nodes[node].label_end]
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Task {
            Print(usize),
            Close,
        }
        let Some(root) = self.nodes.len().checked_sub(1) else {
            return Ok(());
        };
        let mut tasks = vec![Task::Print(root)];
        // Handing the formatter each bracket and blank alone would take longer than parsing.
        let mut text = String::new();
        while let Some(task) = tasks.pop() {
            let Task::Print(node) = task else {
                text.push(')');
                continue;
            };
            if node != root {
                text.push(' ');
            }
            let first = self.nodes[node].first;
            if first != LEAF {
                text.push('(');
                tasks.push(Task::Close);
                // Children are met last to first, which is the order that a stack wants.
                let mut end = node;
                while end > first {
                    let child = end - 1;
                    tasks.push(Task::Print(child));
                    end = self.nodes[child].first.min(child);
                }
            }
            text.push_str(self.label(node));
            if text.len() > 1 << 14 {
                f.write_str(&text)?;
                text.clear();
            }
        }
        f.write_str(&text)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
