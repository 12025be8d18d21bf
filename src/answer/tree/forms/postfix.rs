//! Postfix notation and code for a stack machine: `a b c * +`, or `PUSH a`, `PUSH b`, `ADD`.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::Nest;
use crate::answer::tree::token::{self, Event};
use crate::answer::tree::{Words, operators};

/// How many tokens after a value are searched for the operator that applies to it.
const NEAR: usize = 12;

pub(super) fn read<'t>(text: &'t str, words: &Words, instructions: &[String], nest: &mut Nest<'t>) {
    // Each value on the stack, with the operands that went into it.
    let mut stack: Vec<(Vec<Event>, BTreeSet<usize>)> = Vec::new();
    let mut flush = |stack: &mut Vec<(Vec<Event<'t>>, _)>| {
        nest.events
            .extend(stack.drain(..).flat_map(|(events, _)| events));
    };
    let mut since = 0;
    for token in token::tokens(text, words) {
        let is_instruction = token::name(token).is_some_and(|name| instructions.contains(&name));
        if let Some(operand) = words.operand(token) {
            // An operand that comes again begins another listing, or the same one in another form.
            // What came after it stays, since a table may list operands in any order.
            if let Some(at) = stack
                .iter()
                .position(|(_, operands)| operands.contains(&operand))
            {
                flush(&mut stack.drain(..=at).collect());
            }
            stack.push((
                vec![Event::Open, Event::Token(token), Event::Close],
                [operand].into(),
            ));
            since = 0;
        } else if is_instruction && let [.., _, _] = stack[..] {
            let applied = stack.split_off(stack.len() - 2);
            let operands = applied
                .iter()
                .flat_map(|(_, operands)| operands)
                .copied()
                .collect();
            let mut events = vec![Event::Open];
            events.extend(applied.into_iter().flat_map(|(events, _)| events));
            events.extend([Event::Token(token), Event::Close]);
            stack.push((events, operands));
            since = 0;
        } else if let Some((events, _)) = stack.last_mut().filter(|_| since < NEAR) {
            // It may be a unary operator, which applies to the value on top.
            events.insert(0, Event::Open);
            events.extend([Event::Token(token), Event::Close]);
            since += 1;
        }
    }
    flush(&mut stack);
}

/// The word with which a program applies each operator, given what it prints for `a OP b`.
pub fn instructions(pairs: &[(&str, &Words)]) -> Vec<String> {
    let after_operands = |&(text, words): &(&str, &Words)| {
        let tokens = token::tokens(text, words);
        let is_operand = |at: &usize| words.operand(tokens[*at]).is_some();
        let places: Vec<usize> = (0..tokens.len()).filter(is_operand).collect();
        // Each listing has both operands, unless something else names one of them.
        let after = places
            .windows(2)
            .step_by(2 - places.len() % 2)
            .flat_map(|pair| {
                let near = tokens[pair[1] + 1..].iter().take(NEAR);
                near.take_while(|token| words.operand(token).is_none())
            });
        after
            .filter_map(|token| token::name(token))
            .collect::<Vec<_>>()
    };
    let all: Vec<Vec<String>> = pairs.iter().map(after_operands).collect();
    let instruction = |(names, (_, words)): (&Vec<String>, &(&str, &Words))| {
        let users = |name: &String| all.iter().filter(|other| other.contains(name)).count();
        let is_own = |name: &&String| users(name) == 1;
        let is_known = |name: &&String| {
            words
                .operators
                .iter()
                .any(|it| operators::is_name_of(name, it))
        };
        let own = names.iter().rfind(is_own).filter(|_| all.len() > 1);
        // An assignment's `=` is also a name for `==`, but it follows every other operator too.
        let fit = |name: &&String| {
            (
                Reverse(users(name)),
                words.operators.contains(&name.as_str()),
            )
        };
        let known = names.iter().filter(is_known).max_by_key(fit);
        known.or(own).cloned()
    };
    all.iter().zip(pairs).filter_map(instruction).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_assignment_is_not_taken_for_a_test_of_equality() {
        let words = |operator| Words {
            operands: vec!["qxa", "qxb"],
            operators: vec![operator],
            ..Words::default()
        };
        let (equal, less) = (words("=="), words("<"));
        let beside = ("qxd qxa qxb < =", &less);
        for (pairs, expected) in [
            (&[("qxd qxa qxb == =", &equal)][..], &["=="][..]),
            (&[("qxd qxa qxb == =", &equal), beside], &["==", "<"]),
            (&[("qxd qxa qxb eq =", &equal), beside], &["eq", "<"]),
        ] {
            assert_eq!(instructions(pairs), expected);
        }
    }
}
