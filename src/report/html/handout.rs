//! A grammar as a handout, with a railroad diagram for each rule.

use askama::Template;
use railroad::{
    Choice, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack,
};

use super::{prose, render};
use crate::escape;
use crate::grammar::{Expr, Grammar, Terminal};
use crate::report::grammar::Description;
use crate::result::{RequirementScore, points};

/// A rule wider than this many pixels is drawn on several rows.
const ROW_WIDTH: i64 = 800;

type Drawing = Box<dyn Node>;

pub fn handout(description: &Description, requirements: &[RequirementScore]) -> String {
    render(&Handout {
        description,
        requirements,
    })
}

#[derive(Template)]
#[template(path = "html/handout.html")]
struct Handout<'a> {
    description: &'a Description<'a>,
    requirements: &'a [RequirementScore],
}

impl Handout<'_> {
    /// The diagram escapes its own labels, so the template marks it `|safe`.
    fn diagram(&self, rule: &usize) -> String {
        let grammar = self.description.grammar;
        let items = match &grammar.rules[*rule].body {
            Expr::Sequence(items) => run(grammar, items),
            other => vec![draw(grammar, other)],
        };
        let whole: Vec<Drawing> = vec![Box::new(SimpleStart), in_rows(items), Box::new(SimpleEnd)];
        let diagram = Diagram::new(Sequence::new(whole));
        format!("<div style=\"width:{}px\">{diagram}</div>", diagram.width())
    }

    fn keywords(&self) -> Vec<&str> {
        let terminals = self.description.grammar.terminals.iter();
        terminals
            .filter(|terminal| terminal.is_keyword())
            .map(Terminal::name)
            .collect()
    }
}

fn draw(grammar: &Grammar, expr: &Expr) -> Drawing {
    match expr {
        &Expr::Terminal(id) => {
            let terminal = &grammar.terminals[id];
            let mut token = railroad::Terminal::new(escape::printable(terminal.name()));
            if matches!(terminal, Terminal::Pattern { .. }) {
                token.attr("data-pattern".to_owned()).or_default();
            }
            Box::new(token)
        }
        &Expr::Rule(id) => {
            let name = NonTerminal::new(escape::printable(&grammar.rules[id].name));
            Box::new(Link::new(name, format!("#rule-{id}")))
        }
        Expr::Sequence(items) => in_rows(run(grammar, items)),
        Expr::Choice(items) => Box::new(Choice::new(
            items.iter().map(|it| draw(grammar, it)).collect(),
        )),
        Expr::Optional(inner) => Box::new(Optional::new(draw(grammar, inner))),
        Expr::Repeat(inner) => Box::new(Optional::new(Repeat::new(draw(grammar, inner), Empty))),
    }
}

/// Draws `x { x }` and `x { "," x }` as one loop each.
fn run(grammar: &Grammar, mut items: &[Expr]) -> Vec<Drawing> {
    let mut drawings: Vec<Drawing> = Vec::new();
    while let [item, rest @ ..] = items {
        let way_back: Option<Drawing> = match rest.first() {
            Some(Expr::Repeat(again)) => match &**again {
                again if again == item => Some(Box::new(Empty)),
                Expr::Sequence(pair) if pair.len() == 2 && pair[1] == *item => {
                    Some(draw(grammar, &pair[0]))
                }
                _ => None,
            },
            _ => None,
        };
        items = &rest[usize::from(way_back.is_some())..];
        drawings.push(match way_back {
            Some(way_back) => Box::new(Repeat::new(draw(grammar, item), way_back)),
            None => draw(grammar, item),
        });
    }
    drawings
}

fn in_rows(items: Vec<Drawing>) -> Drawing {
    let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
    for item in items {
        let needed = item.width() + 10;
        if width + needed > ROW_WIDTH && !row.is_empty() {
            rows.push(Sequence::new(std::mem::take(&mut row)));
            width = 0;
        }
        width += needed;
        row.push(item);
    }
    if rows.is_empty() {
        return Box::new(Sequence::new(row));
    }
    rows.push(Sequence::new(row));
    Box::new(Stack::new(rows))
}
