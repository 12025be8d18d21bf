//! Cuts a printed tree down to the nodes that join a case's operands, and the tokens around them.
//!
//! The operands may be in the output several times: in an echo of the source, a table of tokens, a
//! declaration, a trace and a tree. Each smallest node that holds them all gives a sketch.

use std::ops::Range;

use super::Words;
use super::token::{self, Event};

/// How many tokens are kept at each place, and how many nodes around each part.
const MOST_TOKENS: usize = 40;
const MOST_WRAPPERS: usize = 100;
/// How many sketches of one output are kept, from its end.
pub const MOST_SKETCHES: usize = 4;

pub type Names = Vec<String>;

pub struct Sketch {
    pub top: Part,
    /// Whether one node holds it. If not, its operands lie loose in the output.
    pub is_enclosed: bool,
    pub holds_target: bool,
    /// Whether the target comes only after the operands.
    pub target_follows: bool,
    /// Where in the output its last operand is.
    pub end: usize,
}

/// An operand or a node that joins several, within the nodes that hold nothing more than it.
#[derive(Clone, Default)]
pub struct Part {
    /// The tokens of each of those nodes, innermost first.
    pub wrappers: Vec<Names>,
    pub operand: Option<usize>,
    pub parts: Vec<Part>,
    /// The tokens before each of the `parts`, and then those after the last.
    pub gaps: Vec<Names>,
    /// How many nodes are around it in the output.
    pub depth: usize,
}

/// The sketches of one output, last first.
#[derive(Default)]
pub struct Sketches {
    pub whole: Vec<Sketch>,
    /// The largest that lacks some operand, and is no part of a whole one.
    pub partial: Option<Sketch>,
}

struct Tree<'a> {
    text: &'a str,
    events: &'a [Event<'a>],
    words: &'a Words<'a>,
    /// For each event: the `Open` of the node that it stands in, and for an `Open` its `Close`.
    parent: Vec<usize>,
    close: Vec<usize>,
    depth: Vec<usize>,
}

/// `events` are those that a form made of `text`.
pub fn sketches(text: &str, events: Vec<Event>, words: &Words) -> Sketches {
    let events = [vec![Event::Open], events, vec![Event::Close]].concat();
    let count = events.len();
    let (parent, close, depth) = (vec![0; count], vec![0; count], vec![0; count]);
    let mut tree = Tree {
        text,
        events: &events,
        words,
        parent,
        close,
        depth,
    };
    let smallest = tree.link();
    let all = words.operands.len() as u32;
    let whole = smallest
        .iter()
        .rev()
        .filter(|(_, held)| *held == all)
        .map(|&(node, _)| node);
    let whole: Vec<usize> = whole.collect();
    let is_apart = |node: usize| {
        let after = whole.partition_point(|&other| other > node);
        whole
            .get(after)
            .is_none_or(|&other| other == 0 || tree.close[other] < node)
    };
    let partial = smallest
        .iter()
        .filter(|&&(node, held)| held < all && is_apart(node));
    Sketches {
        partial: partial
            .max_by_key(|(_, held)| *held)
            .map(|&(node, _)| tree.sketch(node)),
        whole: whole
            .iter()
            .take(MOST_SKETCHES)
            .map(|&node| tree.sketch(node))
            .collect(),
    }
}

impl Tree<'_> {
    /// Links the events, and gives each node that holds more operands than any within it does, with
    /// their number.
    fn link(&mut self) -> Vec<(usize, u32)> {
        // Each open node, the operands in it as bits, and the most that one of its children has.
        let (mut open, mut smallest) = (Vec::<(usize, u64, u32)>::new(), Vec::new());
        for (at, event) in self.events.iter().enumerate() {
            (self.parent[at], self.depth[at]) = (open.last().map_or(0, |node| node.0), open.len());
            let (operands, within) = match *event {
                Event::Open => {
                    open.push((at, 0, 0));
                    continue;
                }
                Event::Token(token) => (self.words.operand(token).map_or(0, |it| 1 << it), 0),
                Event::Close => {
                    let (node, operands, within) = open.pop().unwrap_or_default();
                    self.close[node] = at;
                    let held = operands.count_ones();
                    smallest.extend((held > within).then_some((node, held)));
                    (operands, held)
                }
            };
            if let Some(outer) = open.last_mut() {
                (outer.1, outer.2) = (outer.1 | operands, outer.2.max(within));
            }
        }
        smallest
    }

    fn sketch(&self, node: usize) -> Sketch {
        // A label or a line of a trace may name an operand on the way down to it.
        let mut deepest = vec![None; self.words.operands.len()];
        for at in node..self.close[node] {
            if let Some(operand) = self.operand_at(at) {
                deepest[operand] = deepest[operand].max(Some((self.depth[at], at)));
            }
        }
        let mut places: Vec<usize> = deepest.iter().flatten().map(|&(_, at)| at).collect();
        places.sort_unstable();
        let is_target = |at: usize| match (self.events[at], self.words.target) {
            (Event::Token(token), Some(target)) => token::stands_for(token, target),
            _ => false,
        };
        let last = places.last().copied().unwrap_or(node);
        // The statement is the nearest node that has the target, which an echo elsewhere has too.
        let outward = std::iter::successors(Some(node), |&at| (at > 0).then(|| self.parent[at]));
        let targets: Vec<usize> = (0..self.events.len()).filter(|&at| is_target(at)).collect();
        let nearest = outward.take(MOST_WRAPPERS).find_map(|outer| {
            let within = targets
                .iter()
                .filter(|&&at| outer < at && at < self.close[outer]);
            within.min_by_key(|&&at| at.abs_diff(node).min(at.abs_diff(self.close[node])))
        });
        Sketch {
            top: self.part(&places, 0),
            is_enclosed: node > 0,
            holds_target: (node..self.close[node]).any(is_target),
            target_follows: nearest.is_some_and(|&at| at > last),
            end: match self.events[last] {
                Event::Token(token) => token::offset(self.text, token),
                _ => 0,
            },
        }
    }

    /// The part that holds the operands at `places`, and lies directly in the node `within`.
    fn part(&self, places: &[usize], within: usize) -> Part {
        let (&[first, ..], &[.., last]) = (places, places) else {
            return Part::default();
        };
        let (mut part, mut core) = (Part::default(), first);
        if first == last {
            part.operand = self.operand_at(first);
        } else {
            while self.close[core] < last {
                core = self.parent[core];
            }
            let (mut rest, mut from) = (places, core + 1);
            while let [next, ..] = *rest {
                let child = self.extent(self.child_holding(core, next));
                let (inside, after) = rest.split_at(rest.partition_point(|&at| at < child.end));
                part.gaps.push(self.names((from..child.start).rev(), true));
                part.parts.push(self.part(inside, core));
                (rest, from) = (after, child.end);
            }
            part.gaps.push(self.names(from..self.close[core], false));
        }
        part.depth = self.depth[core];
        while core != within && self.parent[core] != within && part.wrappers.len() < MOST_WRAPPERS {
            let (outer, inner) = (self.parent[core], self.extent(core));
            let mut names = self.names((outer + 1..inner.start).rev(), true);
            names.extend(self.names(inner.end..self.close[outer], false));
            part.wrappers.push(names);
            core = outer;
        }
        part
    }

    fn child_holding(&self, node: usize, mut event: usize) -> usize {
        while self.parent[event] != node {
            event = self.parent[event];
        }
        event
    }

    fn extent(&self, event: usize) -> Range<usize> {
        event..self.close[event].max(event) + 1
    }

    fn operand_at(&self, event: usize) -> Option<usize> {
        match self.events[event] {
            Event::Token(token) => self.words.operand(token),
            _ => None,
        }
    }

    /// The names among the first few of these events, in the order of the output.
    fn names(&self, events: impl Iterator<Item = usize>, is_backwards: bool) -> Names {
        let is_case_word = |token: &str| {
            let is_target = self
                .words
                .target
                .is_some_and(|it| token::stands_for(token, it));
            is_target || self.words.operand(token).is_some()
        };
        let names = events
            .take(4 * MOST_TOKENS)
            .filter_map(|at| match self.events[at] {
                Event::Token(token) if !is_case_word(token) => token::name(token),
                _ => None,
            });
        let mut names: Names = names.take(MOST_TOKENS).collect();
        if is_backwards {
            names.reverse();
        }
        names
    }
}

impl Part {
    /// In the order of the output.
    pub fn operands(&self) -> Vec<usize> {
        let inner = self.parts.iter().flat_map(Self::operands);
        self.operand.into_iter().chain(inner).collect()
    }

    /// This part and all within it, outermost first.
    pub fn all(&self) -> Vec<&Self> {
        std::iter::once(self)
            .chain(self.parts.iter().flat_map(Self::all))
            .collect()
    }

    pub fn wrapping(&self) -> impl Iterator<Item = &String> {
        self.wrappers.iter().flatten()
    }

    /// Whether a node of it joins another that joins operands.
    pub fn nests(&self) -> bool {
        self.parts.iter().any(|part| !part.parts.is_empty())
    }

    /// Puts the operands of each node as they are meant, which is not always as they are printed.
    pub fn put_in_order(&mut self, is_mirrored: bool) {
        self.parts
            .iter_mut()
            .for_each(|part| part.put_in_order(is_mirrored));
        if is_mirrored {
            self.parts.reverse();
            self.gaps.reverse();
        } else if self.parts.len() == 2 && [self.side(0), self.side(1)] == [Some(1), Some(0)] {
            self.parts.reverse();
        }
    }

    /// The side that a key or a label gives to one of the parts: 0 for left, 1 for right.
    fn side(&self, index: usize) -> Option<usize> {
        const SIDES: [&[&str]; 2] = [&["left", "lhs", "first"], &["right", "rhs", "second"]];
        let side = |name: &String| {
            let is_side = |words: &&[&str]| words.iter().any(|word| name.starts_with(word));
            SIDES.iter().position(is_side)
        };
        let part = &self.parts[index];
        let own = || {
            part.wrappers
                .iter()
                .rev()
                .chain(part.gaps.first())
                .flatten()
                .find_map(side)
        };
        // A key stands before its value, so there is one between the two; a label heads its node.
        match self.gaps[1].iter().rev().find_map(side) {
            Some(_) => self.gaps[index].iter().rev().find_map(side),
            None => own(),
        }
    }
}
