//! Trees as text: one node a line, so that a diff shows the subtree that differs, and in infix form.

use std::ops::Range;

use crate::judge::Shape;
use crate::lab::{Grouping, Probe, Question, Sign};

/// A larger tree is cut here; the start of it is enough to see a difference in.
const MOST_NODES: usize = 3000;

/// An S-expression's brackets and atoms, laid out with each child indented under its head.
pub fn outline<'a>(atoms: impl IntoIterator<Item = &'a str>) -> String {
    let mut text = String::new();
    let (mut depth, mut at_head) = (0_usize, false);
    for atom in atoms.into_iter().take(3 * MOST_NODES) {
        let label = match (atom, at_head) {
            ("(" | ")", true) => Some("(no head)"),
            ("(" | ")", false) => None,
            _ => Some(atom),
        };
        if let Some(label) = label {
            text += &format!("{}{label}\n", "  ".repeat((depth - usize::from(at_head)).min(120)));
        }
        depth = match atom {
            "(" => depth + 1,
            ")" => depth.saturating_sub(1),
            _ => depth,
        };
        at_head = atom == "(";
    }
    if depth > 0 {
        text += "(the tree stops here, with brackets still open)\n";
    }
    text
}

/// A grouping of a probe's operands: in a sentence's form, and as an outline.
pub fn grouping(probe: &Probe, shape: &Shape) -> Option<(String, String)> {
    match (&probe.question, shape) {
        (Question::Expression { operators, .. }, Shape::Grouped(Grouping { depths, signs })) => {
            let node = Expression { probe, operators, depths }
                .node(0..probe.operands.len(), &signs.iter().collect::<Vec<_>>());
            Some((node.infix(), node.outline(0)))
        }
        (Question::Else { .. }, &Shape::Else { inner }) => {
            let [outer_test, inner_test, branch] =
                [0, 1, 2].map(|operand| &probe.operands[operand].text);
            Some(match inner {
                true => (
                    format!("if {outer_test} (if {inner_test} … else {branch})"),
                    format!("if {outer_test}\n  if {inner_test}\n    else {branch}\n"),
                ),
                false => (
                    format!("if {outer_test} (if {inner_test} …) else {branch}"),
                    format!("if {outer_test}\n  if {inner_test}\n  else {branch}\n"),
                ),
            })
        }
        _ => None,
    }
}

struct Expression<'a> {
    probe: &'a Probe,
    operators: &'a [String],
    depths: &'a [usize],
}

/// A probe has a few dozen operators at most, so this may recurse.
struct Node<'a> {
    label: &'a str,
    children: Vec<Node<'a>>,
}

impl<'a> Expression<'a> {
    fn node(&self, operands: Range<usize>, signs: &[&'a Sign]) -> Node<'a> {
        if let Some(index) = signs
            .iter()
            .position(|sign| sign.over.start == operands.start && sign.over.end >= operands.end)
        {
            let rest = [&signs[..index], &signs[index + 1..]].concat();
            return Node { label: &signs[index].text, children: vec![self.node(operands, &rest)] };
        }
        match (operands.start..operands.end - 1).min_by_key(|&gap| self.depths[gap]) {
            Some(top) => Node {
                label: &self.operators[top],
                children: vec![
                    self.node(operands.start..top + 1, signs),
                    self.node(top + 1..operands.end, signs),
                ],
            },
            None => Node { label: &self.probe.operands[operands.start].text, children: Vec::new() },
        }
    }
}

impl Node<'_> {
    fn infix(&self) -> String {
        let inner = |child: &Self| {
            if child.children.is_empty() { child.infix() } else { format!("({})", child.infix()) }
        };
        match &self.children[..] {
            [left, right] => format!("{} {} {}", inner(left), self.label, inner(right)),
            [operand] if self.label.ends_with(char::is_alphabetic) => {
                format!("{} {}", self.label, inner(operand))
            }
            [operand] => format!("{}{}", self.label, inner(operand)),
            _ => self.label.to_owned(),
        }
    }

    fn outline(&self, depth: usize) -> String {
        let children = self.children.iter().map(|child| child.outline(depth + 1));
        std::iter::once(format!("{}{}\n", "  ".repeat(depth), self.label)).chain(children).collect()
    }
}
