//! Finds which tokens each operator in a derivation applies to.

use std::ops::Range;

use super::roles::{Role, Roles};
use super::{Node, Symbol};
use crate::grammar::RuleId;

/// One application of an operator, or one statement with its `else`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub kind: GroupKind,
    /// The indices of the tokens of the whole application, operands included.
    pub tokens: Range<usize>,
    /// The index of the operator's token.
    pub operator: usize,
    pub rule: RuleId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum GroupKind {
    Infix,
    Prefix,
    Postfix,
    Else,
}

/// The groups of a derivation, in the order of their operators.
pub fn groups(nodes: &[Node], roles: &Roles) -> Vec<Group> {
    let role = |node: &Node| roles.places[node.state].as_ref();
    // A tail goes on with what its parent began, so its children count as the parent's.
    let mut is_tail = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate().skip(1).rev() {
        let first = node.children.start;
        is_tail[index] = !node.children.is_empty()
            && role(node).is_none()
            && (is_tail[first]
                || node.is_remainder
                || role(&nodes[first]).is_some_and(|r| r.kind != GroupKind::Prefix));
    }
    let (mut groups, mut phrase, mut open) = (Vec::new(), Vec::new(), Vec::new());
    for (index, node) in nodes.iter().enumerate() {
        let Symbol::Rule(rule) = node.symbol else {
            continue;
        };
        if is_tail[index] || role(node).is_some() {
            continue;
        }
        open.extend(node.children.clone().rev());
        while let Some(child) = open.pop() {
            match is_tail[child] {
                true => open.extend(nodes[child].children.clone().rev()),
                false => phrase.push((nodes[child].tokens.start, role(&nodes[child]))),
            }
        }
        group_phrase(&phrase, node.tokens.clone(), rule, &mut groups);
        phrase.clear();
    }
    groups.sort_unstable_by_key(|group| group.operator);
    groups
}

/// Groups the parts of one rule, each given by its first token. Operators in a row group leftwards.
fn group_phrase(
    parts: &[(usize, Option<&Role>)],
    whole: Range<usize>,
    rule: RuleId,
    groups: &mut Vec<Group>,
) {
    let kind = |index: usize| parts[index].1.map(|role| role.kind);
    let start = |index: usize| parts.get(index).map_or(whole.end, |part| part.0);
    // Where the current chain and operand begin, and the part at which that operand ends.
    let (mut chain, mut operand, mut next_infix) = (whole.start, whole.start, 0);
    for (index, &(operator, role)) in parts.iter().enumerate() {
        let Some(role) = role else { continue };
        if next_infix <= index {
            let later = (index + 1..parts.len()).find(|&at| kind(at) == Some(GroupKind::Infix));
            next_infix = later.unwrap_or(parts.len());
        }
        let tokens = match role.kind {
            GroupKind::Infix if role.embedded => {
                if index < 2 || kind(index - 2) != Some(GroupKind::Infix) {
                    chain = start(index.saturating_sub(1));
                }
                chain..start(index + 2)
            }
            GroupKind::Infix => chain..start(next_infix),
            GroupKind::Prefix => operator..start(next_infix),
            GroupKind::Postfix => operand..operator + 1,
            GroupKind::Else => whole.clone(),
        };
        if role.kind != GroupKind::Postfix {
            operand = operator + 1;
        }
        groups.push(Group {
            kind: role.kind,
            tokens,
            operator,
            // A tail may have several callers, and its level is known by one of them.
            rule: if role.kind == GroupKind::Else {
                rule
            } else {
                role.host
            },
        });
    }
}
