//! Trees in Graphviz's DOT. A node's children are in the order of its edges.

use std::collections::HashMap;

use super::Nest;
use super::json::string_length;
use crate::answer::tree::Words;

#[derive(Default)]
struct Node<'t> {
    label: &'t str,
    /// Each child, with the label of the edge to it.
    children: Vec<(usize, &'t str)>,
    has_parent: bool,
}

#[derive(Default)]
struct Graph<'t> {
    nodes: Vec<Node<'t>>,
    by_id: HashMap<&'t str, usize>,
}

pub(super) fn read<'t>(text: &'t str, words: &Words, nest: &mut Nest<'t>) {
    let mut graph = Graph::default();
    let pieces = pieces(text);
    let (mut rest, mut is_inside) = (&pieces[..], false);
    while let [first, after @ ..] = rest {
        rest = match *first {
            "digraph" | "graph" if after.iter().take(2).any(|piece| *piece == "{") => {
                std::mem::take(&mut graph).write(words, nest);
                is_inside = true;
                after
            }
            "{" | "}" | ";" | "," | "=" => after,
            _ if is_inside => graph.statement(rest),
            _ => after,
        };
    }
    graph.write(words, nest);
}

impl<'t> Graph<'t> {
    /// Reads `a -> b -> c [label = …]`, and gives what follows it.
    fn statement<'p>(&mut self, mut pieces: &'p [&'t str]) -> &'p [&'t str] {
        let mut chain = Vec::new();
        while let [id, after @ ..] = pieces {
            chain.push(self.node(id));
            pieces = after;
            while let [":", _port, after @ ..] = pieces {
                pieces = after;
            }
            let ["->" | "--", after @ ..] = pieces else {
                break;
            };
            pieces = after;
        }
        let mut label = None;
        if let ["[", after @ ..] = pieces {
            let length = after
                .iter()
                .position(|piece| *piece == "]")
                .unwrap_or(after.len());
            let labelled = after[..length]
                .windows(3)
                .find(|it| it[..2] == ["label", "="]);
            label = labelled.map(|it| unquoted(it[2]));
            pieces = after.get(length + 1..).unwrap_or_default();
        }
        if let (&[only], Some(label)) = (&chain[..], label) {
            self.nodes[only].label = label;
        }
        for edge in chain.windows(2) {
            self.nodes[edge[0]]
                .children
                .push((edge[1], label.unwrap_or_default()));
            self.nodes[edge[1]].has_parent = true;
        }
        pieces
    }

    fn node(&mut self, id: &'t str) -> usize {
        let id = unquoted(id);
        // Where a node has no label, its id is often its text and a number that makes it unique.
        let is_number = |it: &str| it.bytes().all(|byte| byte.is_ascii_digit());
        let numbered = id.rsplit_once('_').filter(|(_, number)| is_number(number));
        let label = numbered.map_or(id, |(text, _)| text);
        *self.by_id.entry(id).or_insert_with(|| {
            self.nodes.push(Node {
                label,
                ..Node::default()
            });
            self.nodes.len() - 1
        })
    }

    fn write(self, words: &Words, nest: &mut Nest<'t>) {
        let mut is_written = vec![false; self.nodes.len()];
        let roots = (0..self.nodes.len())
            .rev()
            .filter(|&node| !self.nodes[node].has_parent);
        let mut pending: Vec<_> = roots.map(|root| (root, "", 0)).collect();
        while let Some((node, edge, depth)) = pending.pop() {
            nest.close_to(depth);
            nest.open();
            nest.text(edge, words);
            // A label's lines are parted by `\n`, whose `n` is no part of the next word.
            self.nodes[node]
                .label
                .split("\\n")
                .for_each(|line| nest.text(line, words));
            // A node that is shared, or in a cycle, has its children once.
            if !std::mem::replace(&mut is_written[node], true) {
                let children = self.nodes[node].children.iter().rev();
                pending.extend(children.map(|&(child, edge)| (child, edge, depth + 1)));
            }
        }
        nest.close_to(0);
    }
}

/// Ids, strings with their opening quote, edge signs and single marks.
fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), text.trim_start());
    let is_id = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => 1 + string_length(&rest[1..]),
            '-' if rest[1..].starts_with(['>', '-']) => 2,
            // An HTML label, taken as far as the end of its attribute list.
            '<' if pieces.last() == Some(&"=") => rest.find([']', '\n']).unwrap_or(rest.len()),
            _ if is_id(first) => rest.find(|c| !is_id(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        pieces.push(&rest[..length]);
        rest = &rest[length..];
        rest = rest
            .strip_prefix('"')
            .filter(|_| first == '"')
            .unwrap_or(rest)
            .trim_start();
    }
    pieces
}

fn unquoted(piece: &str) -> &str {
    piece.strip_prefix('"').unwrap_or(piece)
}
