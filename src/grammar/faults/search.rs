//! Searches for inputs that tell a faulty parser from the right one.

use super::sentences::{Scope, Sentences};
use super::{Edit, Fault, Reaction, Regrouping, ScannedCase, Variant};
use crate::grammar::parser::Machine;
use crate::grammar::{Expr, GroupKind, Level, TerminalId, Token};

/// How many programs are tried in each scope, in turn.
const TRIES: [(usize, Scope); 4] = [
    (300, Scope::Rule),
    (400, Scope::Part),
    (400, Scope::Route),
    (400, Scope::Program),
];
/// How many more are tried after the first success, in case one is shorter.
const AFTER_SUCCESS: usize = 24;

/// An input that a faulty parser gets wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub terminals: Vec<TerminalId>,
    /// Whether the grammar accepts it.
    pub valid: bool,
}

impl Variant<'_> {
    /// A few inputs on which this parser gives the wrong verdict or grouping, shortest first.
    pub fn witnesses(&self) -> Vec<Witness> {
        let faults = self.faults;
        let from = |rule| Sentences::new(faults.bodies(None), rule, &[]);
        let mut found = match (&self.fault, &self.edited) {
            (Fault::Edit(edit), Some((body, machine))) => self.of_edit(edit, body, machine),
            (&Fault::Regrouped(regrouping), _) => self.of_regrouping(regrouping),
            (&Fault::FarElse(rule), _) => self.of_far_else(&from(rule)),
            _ => {
                let (programs, terminals) = (from(0), faults.parser.grammar().terminals.len());
                let longer = programs
                    .take(AFTER_SUCCESS, Scope::Program)
                    .flat_map(|program| {
                        (0..terminals).map(move |extra| [&program[..], &[extra]].concat())
                    });
                few(longer, |input| self.witness(input))
            }
        };
        found.sort_by_key(|witness| witness.terminals.len());
        found.dedup();
        found
    }

    fn of_edit(&self, edit: &Edit, body: &Expr, wrong: &Machine) -> Vec<Witness> {
        let right = self.faults.parser.machine();
        // A program of either grammar that the other rejects. The valid kind needs no twin.
        let search = |edited, other: &Machine, valid| {
            let sentences = Sentences::new(self.faults.bodies(edited), edit.rule, &edit.path);
            few(tried(&sentences), |terminals| {
                let rejected = other
                    .first_error(terminals.iter().copied().map(Some))
                    .is_some();
                let is_masked =
                    || edit.greedy && wrong.first_greedy_error(&tokens(&terminals)).is_some();
                (rejected && !is_masked()).then_some(Witness { terminals, valid })
            })
        };
        let mut found = if edit.change.narrows() {
            search(None, wrong, true)
        } else {
            Vec::new()
        };
        if found.is_empty() && edit.change.widens() {
            found = search(Some((edit, body)), right, false);
        }
        found
    }

    /// Finds a place where the looser level can stand, and tries every pair of operators there.
    fn of_regrouping(&self, regrouping: Regrouping) -> Vec<Witness> {
        let levels = &self.faults.levels;
        let (loose, tight) = regrouping.levels();
        let (loose, tight) = (&levels[loose], &levels[tight.min(levels.len() - 1)]);
        let (Some([before, x, after]), Some([_, y, _])) =
            (self.application(loose), self.application(tight))
        else {
            return Vec::new();
        };
        let mut inputs = Vec::new();
        for (&a, &b) in loose
            .terminals
            .iter()
            .flat_map(|a| tight.terminals.iter().map(move |b| (a, b)))
        {
            let (a, b, x, y) = (&[a][..], &[b][..], &x[..], &y[..]);
            let shapes: [&[&[_]]; 7] = [
                &[x, a, y, b, y],
                &[y, b, y, a, x],
                &[a, y, b, y],
                &[y, b, a, x],
                &[b, y, a, x],
                &[x, a, y, b],
                &[y, b, y, a],
            ];
            inputs.extend(shapes.map(|shape| [&before[..], &shape.concat(), &after].concat()));
        }
        few(inputs.into_iter(), |input| self.witness(input))
    }

    /// What comes before one use of the level in a program, an operand of it, and what comes after.
    fn application(&self, level: &Level) -> Option<[Vec<TerminalId>; 3]> {
        let parser = self.faults.parser;
        let is_value = |&id: &TerminalId| parser.grammar().terminals[id].is_pattern();
        let sentences = Sentences::new(self.faults.bodies(None), level.rule, &[]);
        tried(&sentences).find_map(|program| {
            let mut groups = parser
                .machine()
                .parse(&tokens(&program))
                .ok()?
                .groups
                .into_iter();
            let group = groups.find(|it| (it.rule, it.kind) == (level.rule, level.kind))?;
            let operand = match group.kind {
                GroupKind::Postfix => &program[group.tokens.start..group.operator],
                _ => &program[group.operator + 1..group.tokens.end],
            };
            // In a program's output, only a name or a number can be told from the next operand.
            let parts = [
                &program[..group.tokens.start],
                operand,
                &program[group.tokens.end..],
            ];
            operand
                .iter()
                .any(is_value)
                .then(|| parts.map(<[_]>::to_vec))
        })
    }

    /// Finds a statement with an `else`, and puts it inside the first half of another like it.
    fn of_far_else(&self, sentences: &Sentences) -> Vec<Witness> {
        let nested = tried(sentences).filter_map(|program| {
            let parsed = self.faults.parser.machine().parse(&tokens(&program)).ok()?;
            let group = parsed
                .groups
                .iter()
                .find(|group| group.kind == GroupKind::Else)?;
            let start = group.tokens.start;
            let mut arms = parsed.nodes.iter().map(|node| &node.tokens);
            let arm = arms.find(|arm| arm.end == group.operator && arm.start > start)?;
            Some([&program[..arm.start], &program[start..]].concat())
        });
        few(nested.take(AFTER_SUCCESS), |input| self.witness(input))
    }

    fn witness(&self, terminals: Vec<TerminalId>) -> Option<Witness> {
        let scanned = ScannedCase::of_tokens(self.faults.parser, tokens(&terminals), true);
        let valid = scanned.error.is_none();
        (self.react(&scanned) != Reaction::Right).then_some(Witness { terminals, valid })
    }
}

fn tried(sentences: &Sentences) -> impl Iterator<Item = Vec<TerminalId>> {
    TRIES
        .into_iter()
        .flat_map(|(limit, scope)| sentences.take(limit, scope))
}

/// The first input that passes the test, and any that do soon after it.
fn few(
    mut inputs: impl Iterator<Item = Vec<TerminalId>>,
    test: impl Fn(Vec<TerminalId>) -> Option<Witness>,
) -> Vec<Witness> {
    let first = inputs.find_map(&test);
    first
        .into_iter()
        .chain(inputs.take(AFTER_SUCCESS).filter_map(&test))
        .collect()
}

fn tokens(terminals: &[TerminalId]) -> Vec<Token> {
    terminals
        .iter()
        .map(|&terminal| Token {
            terminal: Some(terminal),
            span: 0..0,
        })
        .collect()
}
