//! Trees and traces in which a line belongs to the last one that is indented less.

use super::lines::{self, Line};
use super::{Nest, brackets};
use crate::answer::tree::{Words, token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indent {
    Spaces,
    /// Dots, dashes and drawn boxes indent too.
    Guides,
    /// `- ` opens an item, even at its key's own indent.
    Yaml,
    /// As with guides, and brackets nest within a line.
    WithTerms,
    /// Each rule has an indent of its own, so only the `(` and `)` that are printed show recursion.
    Fixed,
}

pub(super) fn read<'t>(
    lines: &[Line<'t>],
    words: &Words,
    indent: Indent,
    else_is_level: bool,
    nest: &mut Nest<'t>,
) {
    // The column of each open line, and whether it is an `if`. `floors` are those within a `(`.
    let (mut open, mut floors) = (Vec::<(usize, bool)>::new(), Vec::new());
    for line in lines {
        let Some((mut column, mut label)) = place(line.layout, indent) else {
            continue;
        };
        if !std::ptr::eq(line.text, line.layout) {
            label = place(line.text, indent).map_or("", |(_, label)| label);
        }
        let parenthesis = parenthesis(label, words).filter(|_| indent == Indent::Fixed);
        if parenthesis == Some(")") {
            open.truncate(floors.pop().map_or(open.len(), |floor: usize| floor - 1));
        }
        let is_bullet = |label: &str| indent == Indent::Yaml && label.starts_with("- ");
        column += usize::from(is_bullet(label));
        let belongs_to_if = else_is_level && opens_with(label, "else");
        while open.len() > floors.last().copied().unwrap_or(0)
            && let Some(&(outer, is_if)) = open.last()
            && (outer > column || outer == column && !(is_if && belongs_to_if))
        {
            open.pop();
        }
        nest.close_to(open.len());
        while is_bullet(label) {
            open.push((column, false));
            nest.open();
            (column, label) = (column + 1, &label[2..]);
        }
        // An `else` that has gone under its `if` leaves no room there for another.
        if let Some(outer) = open.last_mut().filter(|outer| outer.0 == column) {
            outer.1 = false;
        }
        open.push((column, opens_with(label, "if")));
        nest.open();
        match indent {
            Indent::WithTerms => brackets::read(label, words, true, nest),
            _ => nest.text(label, words),
        }
        floors.extend((parenthesis == Some("(")).then_some(open.len()));
    }
}

fn place(line: &str, indent: Indent) -> Option<(usize, &str)> {
    match indent {
        Indent::Spaces | Indent::Yaml => Some(lines::after_spaces(line)),
        Indent::Guides | Indent::WithTerms | Indent::Fixed => lines::after_guides(line),
    }
}

/// Whether a label is a keyword or a name made from it, as `IfStatement` is.
fn opens_with(label: &str, keyword: &str) -> bool {
    label
        .trim_start_matches(['(', '<', '['])
        .starts_with(keyword)
}

/// The parenthesis that a line of a trace reports as a token.
fn parenthesis<'t>(label: &'t str, words: &Words) -> Option<&'t str> {
    let mut all = token::tokens(label, words);
    all.retain(|token| matches!(*token, "(" | ")"));
    let opened = all.iter().filter(|token| **token == "(").count();
    let unpaired = match (2 * opened).cmp(&all.len()) {
        std::cmp::Ordering::Less => Some(")"),
        std::cmp::Ordering::Equal => None,
        std::cmp::Ordering::Greater => Some("("),
    };
    all.into_iter()
        .find(|token| brackets::is_quoted(label, token))
        .or(unpaired)
}
