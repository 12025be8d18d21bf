//! Theories that the program fails on whatever has some trait, and on little else.

use std::collections::HashMap;

use super::evidence::{Agreement, Evidence};
use super::theory::Theory;
use super::{Cause, PreparedLab, Symptom};
use crate::case::Case;
use crate::grammar::faults::{ScannedCase, each_part};
use crate::grammar::{Expr, Grammar, Parser, RuleId, TerminalId};

/// Something that a case has or lacks. Of two that explain the same, the earlier is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Trait {
    Any,
    Invalid,
    Empty,
    EndsEarly,
    UnclosedComment,
    UnclosedString,
    IllegalCharacter,
    /// The offending token comes after a whole program.
    TextAfterEnd,
    ErrorAtLineEnd,
    ErrorOpensLine,
    ErrorClosesLine,
    Tab,
    CarriageReturn,
    NoFinalLineEnd,
    BlankLine,
    /// By its index among the grammar's kinds of comment.
    Comment(usize),
    CommentOverLines,
    NestedComment,
    CommentAtEnd,
    NonAscii,
    KeywordInOtherCase,
    /// A word in the first column, after a line that ends in a word.
    WordOpensLine,
    /// Two tokens with no space between, of which neither is a bracket or a separator.
    Crowded,
    LongOperator,
    Token(TerminalId),
    Lexeme(TerminalId, Lexeme),
    /// The offending character or token touches a token of this kind.
    Glued(TerminalId, char),
    Illegal(char),
    EndsAfter(TerminalId),
    MisspelledKeyword,
    /// Some rule is nested at least this deep.
    Deep(usize),
    Nested(RuleId, usize),
    /// At least this many tokens, or characters in one line.
    Long(usize),
    LongLine(usize),
    EndsIn(RuleId),
    Missing(RuleId, TerminalId),
    StuckIn(RuleId),
    Uses(RuleId),
    /// The rule applies at least this many operators in a row.
    Chain(RuleId, usize),
    /// Within `rule`, a `part` begins so; at one place, or at any.
    Starts {
        place: Option<usize>,
        rule: RuleId,
        part: RuleId,
        opener: Opener,
    },
    /// Within `rule`, a `part` is an `inner`.
    Holds {
        place: Option<usize>,
        rule: RuleId,
        part: RuleId,
        inner: RuleId,
    },
    /// Two tokens meet within the rule.
    Pair(RuleId, TerminalId, TerminalId),
}

/// A peculiar spelling of a name, number or string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Lexeme {
    KeywordFirst,
    EndsWith(char),
    Digit,
    Capital,
    Contains(char),
    LeadingZero,
    EmptyString,
    AtLeast(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Opener {
    Sign,
    Token(TerminalId),
}

/// A case with some trait, and the byte at which that first shows, if it has a place.
type Sighting = (usize, Option<usize>);

/// Each trait's cases.
pub struct Index(Vec<(Trait, Vec<Sighting>)>);

/// Where the traits of one case are noted.
pub type Note<'a> = dyn FnMut(Trait, Option<usize>) + 'a;

impl Index {
    pub fn new(
        prepared: &PreparedLab,
        traits: fn(&Parser, &Case, &ScannedCase, &mut Note),
    ) -> Self {
        let mut index = HashMap::<_, Vec<Sighting>>::new();
        for (number, (case, scanned)) in prepared
            .lab
            .cases
            .iter()
            .zip(prepared.scanned_cases())
            .enumerate()
        {
            traits(
                prepared.lab.oracle.parser(),
                case,
                scanned,
                &mut |found, at| {
                    let cases = index.entry(found).or_default();
                    match cases.last_mut().filter(|last| last.0 == number) {
                        Some(last) => last.1 = last.1.min(at),
                        None => cases.push((number, at)),
                    }
                },
            );
        }
        let mut index: Vec<_> = index.into_iter().collect();
        index.sort_unstable_by_key(|&(found, _)| found);
        Self(index)
    }

    fn cases(&self, wanted: Trait) -> &[Sighting] {
        self.0
            .binary_search_by_key(&wanted, |&(found, _)| found)
            .map_or(&[], |at| &self.0[at].1)
    }
}

pub fn theories(prepared: &PreparedLab, evidence: &Evidence) -> Vec<Theory> {
    let cases = &prepared.lab.cases;
    let valid_one_fails =
        (0..cases.len()).any(|case| cases[case].is_valid() && evidence.symptom(case).is_some());
    let shapes = if valid_one_fails {
        &prepared.shape_traits().0[..]
    } else {
        &[]
    };
    let mut theories = Vec::new();
    for (found, having) in prepared.surface_traits().0.iter().chain(shapes) {
        let mut symptoms: Vec<_> = having
            .iter()
            .filter_map(|&(case, _)| evidence.symptom(case))
            .collect();
        symptoms.sort_unstable();
        symptoms.dedup();
        for symptom in symptoms
            .into_iter()
            .filter(|&symptom| found.can_cause(symptom))
        {
            let rule = found.rule(prepared.lab.oracle.grammar());
            let (prior, needs) = found.credibility();
            // Of several bounds that explain the same, only the highest has been seen to fail.
            let prior = prior + found.bound() as f64 * 1e-6;
            let mut theory = Theory {
                needs,
                ..Theory::new(Cause::Trait(*found, symptom), rule, prior)
            };
            // A crash speaks for itself, and often depends on more than any one trait can say.
            if matches!(symptom, Symptom::Silenced(_) | Symptom::LostOperand) {
                theory.tolerance = 1.0;
            }
            theory.reach = if found.is_lexical() { 0.5 } else { 0.0 };
            for &(case, at) in having {
                theory.weigh(
                    case,
                    match evidence.shows(case, symptom, at) {
                        Agreement::Disturbs if !found.is_lexical() => Agreement::Silent,
                        agreement => agreement,
                    },
                );
            }
            // One crash at the end of the input accounts for the others, wherever the input ends.
            if matches!(found, Trait::EndsAfter(_) | Trait::EndsIn(_)) {
                let ending = prepared
                    .surface_traits()
                    .cases(Trait::EndsEarly)
                    .iter()
                    .map(|&(case, _)| case);
                theory
                    .disturbs
                    .extend(ending.filter(|&case| evidence.symptom(case) == Some(symptom)));
            }
            theories.push(theory);
        }
    }
    theories
}

/// The only rule that names the terminal, if just one does.
pub fn home_of(grammar: &Grammar, terminal: TerminalId) -> Option<RuleId> {
    let mut homes = (0..grammar.rules.len()).filter(|&rule| {
        let mut found = false;
        each_part(&grammar.rules[rule].body, &mut |_, part, _| {
            found |= *part == Expr::Terminal(terminal)
        });
        found
    });
    homes.next().filter(|_| homes.next().is_none())
}

impl Trait {
    pub fn rule(self, grammar: &Grammar) -> Option<RuleId> {
        match self {
            Self::Token(terminal) => home_of(grammar, terminal),
            // A rule that cannot hold itself is at fault; a limit on depth is not any one rule's.
            Self::Nested(rule, ..=3)
            | Self::Missing(rule, _)
            | Self::StuckIn(rule)
            | Self::Uses(rule)
            | Self::Chain(rule, _)
            | Self::Starts { rule, .. }
            | Self::Holds { rule, .. }
            | Self::Pair(rule, ..) => Some(rule),
            _ => None,
        }
    }

    /// A prior, and the evidence needed. There are so many narrow traits that one fits by chance.
    fn credibility(self) -> (f64, f64) {
        match self {
            Self::Any | Self::Invalid => (1.05, 2.0),
            Self::Glued(..) | Self::Illegal(_) | Self::EndsAfter(_) | Self::EndsIn(_) => {
                (0.95, 0.0)
            }
            Self::Missing(..) => (0.93, 0.0),
            Self::Deep(_) | Self::LongOperator | Self::MisspelledKeyword => (0.96, 0.0),
            Self::Token(_) | Self::Nested(..) | Self::Uses(_) | Self::Chain(..) => (0.92, 1.5),
            Self::Long(_) | Self::LongLine(_) | Self::StuckIn(_) => (0.9, 1.5),
            Self::Starts { .. } | Self::Holds { .. } => (0.88, 1.05),
            Self::Pair(..) => (0.8, 2.0),
            _ => (0.98, 0.0),
        }
    }

    fn bound(self) -> usize {
        match self {
            Self::Deep(least)
            | Self::Nested(_, least)
            | Self::Long(least)
            | Self::LongLine(least)
            | Self::Chain(_, least) => least,
            Self::Lexeme(_, Lexeme::AtLeast(least)) => least,
            _ => 0,
        }
    }

    /// Whether a scanner that stumbles on this would spoil a case in any way at all.
    fn is_lexical(self) -> bool {
        (Self::Tab..=Self::Crowded).contains(&self) || matches!(self, Self::Lexeme(..))
    }

    fn can_cause(self, symptom: Symptom) -> bool {
        let is_about_error = (Self::Invalid..=Self::ErrorClosesLine).contains(&self)
            || (Self::Glued(0, '\0')..=Self::MisspelledKeyword).contains(&self)
            || matches!(self, Self::Missing(..) | Self::StuckIn(_) | Self::EndsIn(_));
        match symptom {
            Symptom::StopsAtFirst | Symptom::MissesErrors | Symptom::SpuriousErrors => {
                self == Self::Any
            }
            Symptom::Accepted => {
                is_about_error && !matches!(self, Self::ErrorOpensLine | Self::ErrorClosesLine)
                    || self == Self::NestedComment
            }
            Symptom::WrongTree | Symptom::LostOperand => !self.is_lexical(),
            Symptom::OperatorCutShort => self == Self::LongOperator,
            _ => self != Self::LongOperator,
        }
    }
}
