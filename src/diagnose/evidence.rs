//! What the program was seen to do, and how far that agrees with a prediction.

use std::ops::Range;

use super::prepared::has_graded_tree;
use crate::answer::Verdict;
use crate::case::{Case, Category, LocationCheck, Question};
use crate::grammar::faults::ScannedCase;
use crate::grammar::{Group, GroupKind, Token};
use crate::judge::{Mark, Shape, Shown};
use crate::lab::Lab;
use crate::result::{Outcome, Place};
use crate::text::Position;

/// The way in which a case failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    Rejected,
    Accepted,
    Misplaced,
    /// The error has no position.
    Unplaced,
    /// A crash, a limit met, or output with no verdict.
    Silenced(Outcome),
    WrongTree,
    NoTree,
    LostOperand,
    SwappedOperands,
    OperatorCutShort,
    WrongOperator,
    WeakMessage,
    StopsAtFirst,
    MissesErrors,
    SpuriousErrors,
}

/// How one case bears on a theory.
pub enum Agreement {
    Explains(f64),
    /// The theory predicts a failure, but not this one.
    Disturbs,
    Against(f64),
    Silent,
}

pub struct Evidence<'a> {
    pub lab: &'a Lab,
    marks: &'a [Mark],
    symptoms: Vec<Option<Symptom>>,
}

impl<'a> Evidence<'a> {
    pub fn new(lab: &'a Lab, marks: &'a [Mark], prints_no_tree: bool) -> Self {
        let mut evidence = Self {
            lab,
            marks,
            symptoms: Vec::new(),
        };
        evidence.symptoms = (0..marks.len())
            .map(|case| {
                symptom(&lab.cases[case], &marks[case])
                    .filter(|_| evidence.blamed_twin(case).is_none())
            })
            // A note says once that no tree could be read.
            .map(|symptom| symptom.filter(|&symptom| !prints_no_tree || symptom != Symptom::NoTree))
            .collect();
        evidence
    }

    /// Absent for a pass, and for a failure that only follows from another.
    pub fn symptom(&self, case: usize) -> Option<Symptom> {
        self.symptoms[case]
    }

    pub fn cases_with(&self, symptom: Symptom) -> impl Iterator<Item = usize> {
        (0..self.marks.len()).filter(move |&case| self.symptoms[case] == Some(symptom))
    }

    /// The twin whose failure this case's only repeats.
    pub fn blamed_twin(&self, case: usize) -> Option<usize> {
        let (outcome, twin) = (self.marks[case].outcome, self.lab.cases[case].twin?);
        let repeats = !self.has_verdict(case) && self.marks[twin].outcome == outcome;
        (outcome == Outcome::Unproven || repeats && outcome != Outcome::NotRun).then_some(twin)
    }

    /// Whether a prediction of the verdict can be held against what the program did.
    pub fn has_verdict(&self, case: usize) -> bool {
        let mark = &self.marks[case];
        matches!(mark.verdict(), Some(Verdict::Accept | Verdict::Reject))
            && mark.outcome != Outcome::Unproven
    }

    /// The theory says that the program accepts this invalid case.
    pub fn accepts(&self, case: usize) -> Agreement {
        match self.symptom(case) {
            Some(Symptom::Accepted) => Agreement::Explains(1.0),
            None => Agreement::Against(1.0),
            // Past the first error, a real parser and its grammar part ways more easily.
            Some(_) => Agreement::Against(0.5),
        }
    }

    /// The theory says that the program wrongly reports the token at `at`.
    pub fn rejects(&self, case: usize, tokens: &[Token], at: usize) -> Agreement {
        let place = self.marks[case].place();
        let closeness = || Some(closeness(&self.lab.cases[case].source, tokens, at, place?));
        match self.symptom(case) {
            _ if self.lab.cases[case].is_valid() && self.is_accepted(case) => {
                Agreement::Against(1.0)
            }
            Some(Symptom::Rejected) => {
                Agreement::Explains(closeness().map_or(0.9, |near| near.max(0.5)))
            }
            Some(Symptom::Misplaced) => closeness()
                .filter(|&near| near > 0.0)
                .map_or(Agreement::Disturbs, Agreement::Explains),
            Some(Symptom::Accepted) => Agreement::Silent,
            Some(_) if closeness().is_some_and(|near| near > 0.0) => Agreement::Disturbs,
            None if closeness() == Some(0.0) => Agreement::Against(0.5),
            _ => Agreement::Silent,
        }
    }

    /// The theory says that the program wrongly groups the case so.
    pub fn groups(&self, case: usize, scanned: &ScannedCase, groups: &[Group]) -> Agreement {
        match (
            self.symptom(case),
            self.lab.cases[case].grouping(),
            self.marks[case].tree.as_ref(),
        ) {
            (None, ..) if self.marks[case].outcome == Outcome::Pass => Agreement::Against(1.0),
            (Some(Symptom::WrongTree), Some(asked), Some(Shown::Grouping(shape))) => {
                Agreement::Explains(if has_shape(asked, &scanned.tokens, groups, shape) {
                    1.0
                } else {
                    0.4
                })
            }
            (Some(Symptom::WrongTree), ..) => Agreement::Explains(1.0),
            _ => Agreement::Silent,
        }
    }

    /// The theory says that the case shows the symptom, because of what stands at the byte `at`.
    pub fn shows(&self, case: usize, symptom: Symptom, at: Option<usize>) -> Agreement {
        let (subject, mark) = (&self.lab.cases[case], &self.marks[case]);
        if self.symptom(case) == Some(symptom) {
            let is_there =
                |(at, place): (usize, Place)| Position::of(&subject.source, at).line == place.line;
            return Agreement::Explains(match at.zip(mark.place()).map(is_there) {
                Some(true) if symptom == Symptom::Rejected => 1.1,
                Some(false) if symptom == Symptom::Rejected => 0.8,
                _ => 1.0,
            });
        }
        let is_ruled_out = match symptom {
            Symptom::Rejected => subject.is_valid() && self.is_accepted(case),
            Symptom::Accepted => !subject.is_valid() && self.has_verdict(case),
            Symptom::Silenced(_) => self.has_verdict(case),
            _ if mark.outcome != Outcome::Pass => false,
            Symptom::Misplaced | Symptom::Unplaced | Symptom::WeakMessage => !subject.is_valid(),
            Symptom::WrongTree
            | Symptom::NoTree
            | Symptom::LostOperand
            | Symptom::SwappedOperands
            | Symptom::WrongOperator
            | Symptom::OperatorCutShort => has_graded_tree(subject),
            Symptom::StopsAtFirst | Symptom::MissesErrors | Symptom::SpuriousErrors => {
                subject.category == Category::Recovery
            }
        };
        match self.symptom(case) {
            _ if is_ruled_out => Agreement::Against(1.0),
            Some(_) if symptom == Symptom::Rejected => Agreement::Disturbs,
            _ => Agreement::Silent,
        }
    }

    /// The theory says that every position is out by so much.
    pub fn shifted(&self, case: usize, lines: isize, columns: isize) -> Agreement {
        let (Some(place), Some(error)) = (
            self.marks[case].place(),
            self.lab.cases[case].errors().first(),
        ) else {
            return Agreement::Silent;
        };
        let column = place
            .column
            .map(|column| column.saturating_add_signed(-columns));
        let meant = Place {
            line: place.line.saturating_add_signed(-lines),
            column,
        };
        let check = if columns == 0 {
            LocationCheck::Line
        } else {
            LocationCheck::Column
        };
        match (self.symptom(case), meant.fits(error, check)) {
            (Some(Symptom::Misplaced), true) => Agreement::Explains(1.0),
            (Some(Symptom::Misplaced | Symptom::MissesErrors | Symptom::SpuriousErrors), _) => {
                Agreement::Disturbs
            }
            (None, false) if self.marks[case].outcome == Outcome::Pass => Agreement::Against(1.0),
            _ => Agreement::Silent,
        }
    }

    /// How many lines, or else columns, the reported place is from the offending token.
    pub fn offset(&self, case: usize) -> Option<(isize, isize)> {
        let (place, at) = (
            self.marks[case].place()?,
            self.lab.cases[case].errors().first()?.at,
        );
        match place.line.checked_signed_diff(at.line)? {
            0 => Some((0, place.column?.checked_signed_diff(at.column)?)),
            lines => Some((lines, 0)),
        }
    }

    fn is_accepted(&self, case: usize) -> bool {
        self.marks[case].verdict() == Some(Verdict::Accept)
    }
}

fn symptom(case: &Case, mark: &Mark) -> Option<Symptom> {
    Some(match mark.outcome {
        Outcome::Pass | Outcome::Unproven | Outcome::NotRun | Outcome::WrongOutput => return None,
        Outcome::WrongVerdict if case.is_valid() => Symptom::Rejected,
        Outcome::WrongVerdict => Symptom::Accepted,
        Outcome::WrongLocation if mark.place().is_some() => Symptom::Misplaced,
        Outcome::WrongLocation => Symptom::Unplaced,
        Outcome::WeakMessage => Symptom::WeakMessage,
        Outcome::WrongTree => match mark.tree.as_ref() {
            None => Symptom::NoTree,
            Some(Shown::Grouping(Shape::Lost(_))) => Symptom::LostOperand,
            Some(Shown::Grouping(Shape::Reordered(_))) => Symptom::SwappedOperands,
            Some(Shown::Grouping(Shape::WrongOperator { after, shown })) => {
                match case.grouping()?.operators().0[*after].starts_with(shown) {
                    true => Symptom::OperatorCutShort,
                    false => Symptom::WrongOperator,
                }
            }
            Some(_) => Symptom::WrongTree,
        },
        Outcome::PoorRecovery => {
            let recovery = mark.recovery.as_ref()?;
            let found = recovery.found.iter().flatten().count();
            match recovery.spurious.len() {
                0 if found <= 1 && recovery.found[1..].iter().all(Option::is_none) => {
                    Symptom::StopsAtFirst
                }
                spurious if spurious > recovery.found.len() - found => Symptom::SpuriousErrors,
                _ => Symptom::MissesErrors,
            }
        }
        outcome => Symptom::Silenced(outcome),
    })
}

/// 0 if the place is on none of the lines where the token could be reported; else 1 or a bit more.
fn closeness(source: &str, tokens: &[Token], at: usize, place: Place) -> f64 {
    let previous_end = tokens[..at].last().map_or(0, |token| token.span.end);
    let span = tokens
        .get(at)
        .map_or(previous_end..source.len() + 1, |token| token.span.clone());
    let [from, start, to] = [previous_end.saturating_sub(1), span.start, span.end - 1]
        .map(|at| Position::of(source, at));
    if !(from.line..=to.line).contains(&place.line) {
        return 0.0;
    }
    let exactness = [
        place.line == start.line,
        (place.line, place.column) == (start.line, Some(start.column)),
    ];
    1.0 + 0.1 * exactness.into_iter().filter(|&holds| holds).count() as f64
}

/// Whether the groups would be read from a program's output as this shape.
fn has_shape(
    asked: &crate::case::ExpectedGrouping,
    tokens: &[Token],
    groups: &[Group],
    shape: &Shape,
) -> bool {
    let Shape::Grouped(seen) = shape else {
        return matches!(asked.question, Question::Else { .. });
    };
    let operands_before = |token: usize| {
        let byte = tokens
            .get(token)
            .map_or(usize::MAX, |token| token.span.start);
        asked
            .operands
            .partition_point(|operand| operand.span.start < byte)
    };
    let covers = |kind, least| -> Vec<Range<usize>> {
        let of_kind = groups.iter().filter(|group| group.kind == kind);
        let covers = of_kind
            .map(|group| operands_before(group.tokens.start)..operands_before(group.tokens.end));
        covers.filter(|cover| cover.len() >= least).collect()
    };
    let infixes = covers(GroupKind::Infix, 2);
    let depth = |inner: &Range<usize>| {
        infixes
            .iter()
            .filter(|outer| outer.start <= inner.start && inner.end <= outer.end)
            .count()
            - 1
    };
    infixes.iter().map(depth).eq(seen.depths.iter().copied())
        && covers(GroupKind::Prefix, 1)
            .iter()
            .eq(seen.signs.iter().map(|sign| &sign.over))
}
