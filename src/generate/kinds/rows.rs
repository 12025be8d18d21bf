//! Puts a row of operands and operators into the plainest program that has room for it.

use std::ops::Range;

use crate::case::Category::Valid;
use crate::generate::derive::{Goal, Piece};
use crate::generate::facts::GrammarFacts;
use crate::generate::label::Label;
use crate::generate::lexicon::Kind;
use crate::generate::program::{Manner, Program, Word};
use crate::generate::sites::SiteId;
use crate::generate::suite::{CaseId, Suite};
use crate::grammar::{Group, GroupKind, Level, TerminalId};

/// A plain program with room for one expression of a level.
pub struct Host<'a> {
    pub level: &'a Level,
    /// The plainest such program and its room, then others for rows whose type it cannot take.
    rooms: Vec<(Vec<Piece>, Range<usize>)>,
    /// One value, or a comparison of two where the level takes nothing less.
    operand: Vec<TerminalId>,
}

#[derive(Clone, Copy)]
pub struct Operator<'a> {
    pub terminal: TerminalId,
    pub host: &'a Host<'a>,
    /// The place of its level, from the loosest.
    pub order: usize,
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Operand,
    Operator(Operator<'a>),
    Bracket(TerminalId),
}

/// Offers a row if it is valid, and each of its operators applies in only one way.
pub fn offer(suite: &mut Suite, label: Label, row: &[Item]) -> Option<CaseId> {
    let program = written(suite, row)?;
    suite.accept_program(label, &program)
}

/// Offers a row if it is invalid. Its twin is the row without `surplus`, and has one operator.
pub fn refuse(
    suite: &mut Suite,
    label: Label,
    row: &[Item],
    surplus: Range<usize>,
) -> Option<CaseId> {
    let facts = suite.facts;
    let shorter = [&row[..surplus.start], &row[surplus.end..]].concat();
    let kept = operators(&shorter).next()?;
    let unary = if kept.is_prefix() { "unary " } else { "" };
    let about = format!(
        "the {unary}{} of `{}` with names",
        facts.mention(kept.terminal),
        kept.rule(facts)
    );
    let twin_label = Label::new(
        Valid,
        format!("{unary}{} with names", kept.name(facts)),
        about,
    );
    let (twin, program) = suite.shared_twin(twin_label, |suite| written(suite, &shorter))?;
    let last = program.part(surplus.start)?;
    let word = |item: &Item| match *item {
        Item::Operand => program.words[last.start].inline(),
        Item::Operator(operator) => {
            let hugs_next =
                operator.is_prefix() && facts.lexicon.kind(operator.terminal) == Kind::Mark;
            Word {
                hugs_next,
                ..Word::of(facts, operator.terminal)
            }
        }
        Item::Bracket(terminal) => Word::of(facts, terminal),
    };
    suite.reject_words(
        label,
        twin,
        &program.edited(last.end..last.end, row[surplus].iter().map(word)),
    )
}

impl<'a> Host<'a> {
    /// Absent if the level's operands cannot be names or numbers.
    pub fn new(suite: &mut Suite, level: &'a Level) -> Option<Self> {
        let facts = suite.facts;
        let uses = facts
            .sites
            .ids()
            .filter(|&site| facts.sites[site].terminal() == level.terminals.first().copied());
        uses.take(20).find_map(|site| {
            let path = facts.path(site)?;
            let (pieces, group) = applied(suite, level, &path)?;
            let fits = |operand: &Vec<TerminalId>| {
                let operand: Vec<Piece> = operand
                    .iter()
                    .map(|&terminal| Piece { terminal, part: 1 })
                    .collect();
                let left = if level.kind == GroupKind::Prefix {
                    &[][..]
                } else {
                    &operand
                };
                facts.accepts(
                    &[
                        &pieces[..group.tokens.start],
                        left,
                        &[pieces[group.operator]],
                        &operand,
                        &pieces[group.tokens.end..],
                    ]
                    .concat(),
                )
            };
            let values = [Kind::Name, Kind::Integer, Kind::Real, Kind::Other]
                .map(|kind| facts.lexicon.first(kind));
            let values = || values.into_iter().flatten();
            let relations = || {
                ["<", "=", "=="]
                    .into_iter()
                    .filter_map(|mark| facts.lexicon.find(mark))
            };
            let comparisons = values()
                .flat_map(|value| relations().map(move |relation| vec![value, relation, value]));
            let operand = values()
                .map(|value| vec![value])
                .chain(comparisons)
                .find(fits)?;
            let others = facts
                .detours(&path)
                .into_iter()
                .filter_map(|it| applied(suite, level, &it));
            let rooms = [(pieces, group)].into_iter().chain(others);
            Some(Self {
                level,
                rooms: rooms
                    .map(|(pieces, group)| (pieces, group.tokens))
                    .collect(),
                operand,
            })
        })
    }

    /// Each item is a part of its own. An operand is what the tighter operator beside it takes.
    fn holding(&self, row: &[Item], (around, room): &(Vec<Piece>, Range<usize>)) -> Vec<Piece> {
        let outside = |pieces: &[Piece]| {
            pieces
                .iter()
                .map(|&piece| Piece { part: 0, ..piece })
                .collect::<Vec<_>>()
        };
        let mut pieces = outside(&around[..room.start]);
        for (index, item) in row.iter().enumerate() {
            let beside = operators(&row[index.saturating_sub(1)..row.len().min(index + 2)])
                .max_by_key(|operator| operator.order);
            let terminals = match item {
                Item::Operand => &beside.map_or(self, |operator| operator.host).operand[..],
                Item::Operator(Operator { terminal, .. }) | Item::Bracket(terminal) => {
                    std::slice::from_ref(terminal)
                }
            };
            pieces.extend(terminals.iter().map(|&terminal| Piece {
                terminal,
                part: index + 1,
            }));
        }
        pieces.extend(outside(&around[room.end..]));
        pieces
    }
}

impl Operator<'_> {
    pub fn name<'a>(&self, facts: &'a GrammarFacts) -> &'a str {
        facts.grammar.terminals[self.terminal].name()
    }

    pub fn rule<'a>(&self, facts: &'a GrammarFacts) -> &'a str {
        &facts.grammar.rules[self.host.level.rule].name
    }

    /// Whether it stands for its level where one will do. `-` is the one whose grouping matters
    /// most.
    pub fn is_chief(&self, facts: &GrammarFacts) -> bool {
        let all = &self.host.level.terminals;
        all.iter()
            .find(|&&terminal| facts.lexicon.literal(terminal) == "-")
            .or(all.first())
            == Some(&self.terminal)
    }

    fn is_prefix(&self) -> bool {
        self.host.level.kind == GroupKind::Prefix
    }
}

/// The plainest program along a path to an operator, and that operator's application.
fn applied(suite: &mut Suite, level: &Level, path: &[SiteId]) -> Option<(Vec<Piece>, Group)> {
    let pieces = suite.derive(Goal {
        compares: false,
        ..Goal::new(path)
    })?;
    let is_it = |group: &Group| {
        pieces[group.operator].part > 0 && (group.kind, group.rule) == (level.kind, level.rule)
    };
    let parsed = suite.facts.parse(pieces.iter().map(|it| it.terminal))?;
    let group = parsed.groups.into_iter().find(is_it)?;
    Some((pieces, group))
}

fn operators<'a>(row: &[Item<'a>]) -> impl Iterator<Item = Operator<'a>> {
    row.iter().filter_map(|item| {
        if let Item::Operator(operator) = *item {
            Some(operator)
        } else {
            None
        }
    })
}

fn written(suite: &mut Suite, row: &[Item]) -> Option<Program> {
    let mut operators: Vec<Operator> = operators(row).collect();
    operators.sort_by_key(|operator| operator.order);
    let mut hosts = operators.iter().map(|operator| operator.host);
    let host = hosts.find(|host| suite.facts.accepts(&host.holding(row, &host.rooms[0])))?;
    let program = suite.first_sensible(&host.rooms, |suite, room| {
        suite.write(&host.holding(row, room), Manner::Distinct)
    })?;
    let is_of_row = |part: usize| part > 0 && matches!(row.get(part - 1), Some(Item::Operator(_)));
    let applied = program
        .groups
        .iter()
        .filter(|group| is_of_row(program.words[group.operator].part))
        .count();
    (!program.is_ambiguous && applied == operators.len()).then_some(program)
}
