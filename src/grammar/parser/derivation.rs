//! Reads one derivation out of a finished chart.

use std::ops::Range;

use super::automaton::{Automaton, StateId, Symbol};
use super::chart::{Chart, Item, Link, NONE};

/// A rule or a token in a derivation. Rules that matched nothing have no node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub symbol: Symbol,
    /// The index of the parent node. The root, which is node 0, is its own parent.
    pub parent: usize,
    /// Which symbol of the parent's rule this is, counting from 0 in the order written.
    pub place: usize,
    pub tokens: Range<usize>,
    /// Indices of nodes; always greater than this node's own.
    pub children: Range<usize>,
    pub(super) state: StateId,
    /// It begins in the middle of an operand, and so is no phrase of its own.
    pub(super) is_remainder: bool,
}

pub struct Derivation {
    pub nodes: Vec<Node>,
    /// The runs of tokens that could have been derived in another way.
    pub doubtful: Vec<Range<usize>>,
}

pub fn derive(automaton: &Automaton, mut chart: Chart, last: Link) -> Derivation {
    let node = |state: StateId, parent, tokens| {
        let (symbol, place) = (
            automaton.states[state].symbol,
            automaton.states[state].place,
        );
        Node {
            symbol,
            parent,
            place,
            tokens,
            children: 0..0,
            state,
            is_remainder: false,
        }
    };
    let recognised = chart.items.len() as Link;
    let mut nodes = vec![node(0, 0, 0..chart.position)];
    let mut doubtful = Vec::new();
    if chart.items[last as usize].rivalled {
        doubtful.push(0..chart.position);
    }
    // For each node, the item that ends it.
    let mut ends = vec![restore_skipped(&mut chart, last)];
    let mut parent = 0;
    while let Some(&last) = ends.get(parent) {
        let Range {
            start: origin,
            mut end,
        } = nodes[parent].tokens;
        let (first_child, mut link) = (nodes.len(), last);
        while link != NONE && end > origin {
            let item = chart.items[link as usize];
            if item.merged {
                doubtful.push(origin..end);
            }
            let (mut child, mut start) = (item.child, end - 1);
            if child != NONE {
                let rivalled = link < recognised && chart.items[child as usize].rivalled;
                if link < recognised {
                    child = restore_skipped(&mut chart, child);
                }
                start = chart.calls[chart.items[child as usize].call as usize].origin as usize;
                doubtful.extend(rivalled.then_some(start..end));
            }
            nodes.push(node(item.state as usize, parent, start..end));
            ends.push(child);
            (link, end) = (item.previous, start);
        }
        nodes[first_child..].reverse();
        ends[first_child..].reverse();
        nodes[parent].children = first_child..nodes.len();
        parent += 1;
    }
    Derivation { nodes, doubtful }
}

/// Makes the items that the shortcut through right recursion left out, and gives the outermost.
fn restore_skipped(chart: &mut Chart, mut child: Link) -> Link {
    loop {
        let call = chart.items[child as usize].call;
        if chart.calls[call as usize].top == call {
            return child;
        }
        let waiter = chart.waiters[chart.calls[call as usize].waiter as usize];
        chart.items.push(Item {
            state: waiter.state,
            call: waiter.call,
            previous: waiter.previous,
            child,
            sibling: NONE,
            merged: false,
            rivalled: false,
        });
        child = chart.items.len() as Link - 1;
    }
}
