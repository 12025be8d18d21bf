//! Prints a derivation as an S-expression.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use super::{GroupKind, Node, Parsed, Symbol};
use crate::grammar::Grammar;

impl Parsed {
    /// `(OP left right)` or `(OP operand)` for an operator, and `(Rule child…)` for any other rule
    /// with several children. Brackets and separators are left out.
    pub fn tree(&self, grammar: &Grammar, source: &str) -> String {
        let text = |token: usize| &source[self.tokens[token].span.clone()];
        let applied = || {
            self.groups
                .iter()
                .filter(|group| group.kind != GroupKind::Else)
        };
        let mut operators = vec![None; self.tokens.len()];
        applied().for_each(|group| operators[group.operator] = Some(group.kind));
        let grouped: HashSet<_> = applied().map(|group| &group.tokens).collect();
        let has_list = |node: &&Node| {
            let Range { start, end } = node.tokens;
            if node.children.len() < 2 || node.is_remainder || grouped.contains(&node.tokens) {
                return false;
            }
            let is_tail = matches!(
                operators[start],
                Some(GroupKind::Infix | GroupKind::Postfix)
            );
            let is_bracketed = node.children.len() == 3
                && (text(start), text(end - 1)) == ("(", ")")
                && self.nodes[node.children.start + 1].tokens == (start + 1..end - 1);
            !is_tail && !is_bracketed
        };
        let rules = self
            .nodes
            .iter()
            .filter(has_list)
            .filter_map(|node| match node.symbol {
                Symbol::Rule(rule) => Some((&node.tokens, grammar.rules[rule].name.as_str())),
                Symbol::Terminal(_) => None,
            });
        let mut lists: Vec<_> = applied()
            .map(|group| (&group.tokens, text(group.operator)))
            .chain(rules)
            .collect();
        lists.sort_by_key(|(tokens, _)| (tokens.start, Reverse(tokens.end)));

        let (mut tree, mut ends) = (String::new(), Vec::new());
        let mut lists = lists.into_iter().peekable();
        for (token, operator) in operators.iter().enumerate() {
            while let Some((tokens, head)) = lists.next_if(|(tokens, _)| tokens.start == token) {
                tree.extend([" (", head]);
                ends.push(tokens.end);
            }
            let word = text(token).trim();
            if operator.is_none()
                && !matches!(word, "" | "(" | ")" | "[" | "]" | "{" | "}" | "," | ";")
            {
                tree.extend([" ", word]);
            }
            while ends.pop_if(|end| *end <= token + 1).is_some() {
                tree.push(')');
            }
        }
        match tree.strip_prefix(' ') {
            Some(tree) => tree.to_owned(),
            None => format!("({})", grammar.rules[0].name),
        }
    }
}
