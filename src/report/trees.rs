//! Trees as text: as an outline to draw from, laid out for a diff, and in infix form.

use std::ops::Range;

use crate::answer::tree::Expression as Printed;
use crate::case::{ExpectedGrouping, Grouping, Question, Sign};
use crate::judge::Shape;

/// A larger tree is cut here; the start of it is enough to see a difference in.
const MOST_NODES: usize = 3000;
/// The length of a subtree that is kept on one line.
const SHORT: usize = 44;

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
            text += &format!(
                "{}{label}\n",
                "  ".repeat((depth - usize::from(at_head)).min(120))
            );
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

/// An S-expression with each short subtree on one line, so that in a diff the ones that agree stay
/// out of the way of the one that does not.
pub fn compact<'a>(atoms: impl IntoIterator<Item = &'a str>) -> String {
    let atoms: Vec<&str> = atoms.into_iter().take(3 * MOST_NODES).collect();
    let mut text = String::new();
    let (mut next, mut depth) = (0, 0_usize);
    while let Some(&atom) = atoms.get(next) {
        let short = short_subtree(&atoms[next..]);
        let opens = atom == "(" && short.is_none();
        depth = depth.saturating_sub(usize::from(atom == ")"));
        let (line, length) = short.unwrap_or_else(|| match atoms.get(next + 1) {
            Some(&head) if atom == "(" && head != "(" && head != ")" => (format!("({head}"), 2),
            _ => (atom.to_owned(), 1),
        });
        text += &format!("{}{line}\n", "  ".repeat(depth.min(40)));
        depth += usize::from(opens);
        next += length;
    }
    text
}

/// The list that the atoms start with and how many of them it takes, if it fits on a line.
fn short_subtree(atoms: &[&str]) -> Option<(String, usize)> {
    let (mut line, mut depth) = (String::new(), 0);
    for (count, &atom) in (1..).zip(atoms).take_while(|_| atoms[0] == "(") {
        if !line.is_empty() && !line.ends_with('(') && atom != ")" {
            line.push(' ');
        }
        line += atom;
        depth += i32::from(atom == "(") - i32::from(atom == ")");
        if line.len() > SHORT || depth == 0 {
            return (depth == 0).then_some((line, count));
        }
    }
    None
}

/// A grouping of a case's operands: in a sentence's form, and as an outline.
pub fn grouping(asked: &ExpectedGrouping, shape: &Shape) -> Option<(String, String)> {
    match (&asked.question, shape) {
        (Question::Expression { operators, .. }, Shape::Grouped(Grouping { depths, signs })) => {
            let node = Expression {
                asked,
                operators,
                depths,
            }
            .node(0..asked.operands.len(), &signs.iter().collect::<Vec<_>>());
            Some((node.infix(), node.outline(0)))
        }
        (Question::Expression { operators, .. }, Shape::Reordered(printed)) => {
            let node = Node::of(printed, asked, operators);
            Some((node.infix(), node.outline(0)))
        }
        (
            Question::Expression {
                operators,
                grouping: right,
            },
            Shape::WrongOperator { after, shown },
        ) => {
            let mut operators = operators.clone();
            operators[*after].clone_from(shown);
            let question = Question::Expression {
                operators,
                grouping: right.clone(),
            };
            grouping(
                &ExpectedGrouping {
                    question,
                    ..asked.clone()
                },
                &Shape::Grouped(right.clone()),
            )
        }
        (Question::Else { .. }, &Shape::Else { inner }) => {
            let [outer_test, inner_test, branch] =
                [0, 1, 2].map(|operand| &asked.operands[operand].text);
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
    asked: &'a ExpectedGrouping,
    operators: &'a [String],
    depths: &'a [usize],
}

/// A case has a few dozen operators at most, so this may recurse.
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
            return Node {
                label: &signs[index].text,
                children: vec![self.node(operands, &rest)],
            };
        }
        match (operands.start..operands.end - 1).min_by_key(|&gap| self.depths[gap]) {
            Some(top) => Node {
                label: &self.operators[top],
                children: vec![
                    self.node(operands.start..top + 1, signs),
                    self.node(top + 1..operands.end, signs),
                ],
            },
            None => Node {
                label: &self.asked.operands[operands.start].text,
                children: Vec::new(),
            },
        }
    }
}

impl<'a> Node<'a> {
    fn of(printed: &'a Printed, asked: &'a ExpectedGrouping, operators: &'a [String]) -> Self {
        match printed {
            &Printed::Operand(operand) => Self {
                label: &asked.operands[operand].text,
                children: Vec::new(),
            },
            Printed::Binary(left, shown, right) => {
                let [one, other] = [left, right].map(|side| side.operands().into_iter().max());
                let written = one.min(other).and_then(|gap| operators.get(gap));
                Self {
                    label: shown.as_ref().or(written).map_or("?", String::as_str),
                    children: [left, right]
                        .map(|side| Self::of(side, asked, operators))
                        .into(),
                }
            }
        }
    }

    fn infix(&self) -> String {
        let inner = |child: &Self| {
            if child.children.is_empty() {
                child.infix()
            } else {
                format!("({})", child.infix())
            }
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
        std::iter::once(format!("{}{}\n", "  ".repeat(depth), self.label))
            .chain(children)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::atoms;
    use crate::report::diff;

    #[test]
    fn the_subtree_that_differs_has_its_line_to_itself() {
        let tree = |middle| {
            compact(atoms(&format!(
                "(program (:= first (+ 1 2)) (:= x {middle}) (:= last 3))"
            )))
        };
        let expected = "  (program\n    (:= first (+ 1 2))\n-   (:= x (+ a (* b c)))\n+   (:= x (* (+ a b) c))\n    (:= last 3)\n  )\n";
        assert_eq!(
            diff::plain(&tree("(+ a (* b c))"), &tree("(* (+ a b) c)")),
            expected
        );
    }
}
