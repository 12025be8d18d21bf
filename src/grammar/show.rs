//! A grammar's rules as text, in our own notation.

use super::{Expr, Grammar, RuleId, Terminal};

impl Grammar {
    /// A whole rule on one line: `Name = … .`
    pub fn show_rule(&self, rule: RuleId) -> String {
        let rule = &self.rules[rule];
        format!("{} = {} .", show_name(&rule.name), self.show(&rule.body))
    }

    /// The right side of a rule, or a part of one.
    pub fn show(&self, expr: &Expr) -> String {
        match expr {
            Expr::Terminal(id) => match &self.terminals[*id] {
                Terminal::Literal(text) if text.contains('"') => format!("'{text}'"),
                Terminal::Literal(text) => format!("\"{text}\""),
                Terminal::Pattern { name, .. } => show_name(name),
            },
            Expr::Rule(id) => show_name(&self.rules[*id].name),
            Expr::Sequence(items) if items.is_empty() => "ε".to_owned(),
            Expr::Sequence(items) => {
                let show = |item| match item {
                    &Expr::Choice(_) => format!("( {} )", self.show(item)),
                    _ => self.show(item),
                };
                items.iter().map(show).collect::<Vec<_>>().join(" ")
            }
            Expr::Choice(items) => items
                .iter()
                .map(|item| self.show(item))
                .collect::<Vec<_>>()
                .join(" | "),
            Expr::Optional(inner) => format!("[ {} ]", self.show(inner)),
            Expr::Repeat(inner) => format!("{{ {} }}", self.show(inner)),
        }
    }
}

fn show_name(name: &str) -> String {
    if name.contains(' ') {
        format!("<{name}>")
    } else {
        name.to_owned()
    }
}
