//! Holds the tree that a program printed against the one that the case asks for.

use crate::answer::tree::{self, Expression, Format, Reading, Sample, Words};
use crate::answer::{Answer, TreeText, Verdict};
use crate::case::{Calibration, Case, Expected, ExpectedGrouping, Grouping, Question, Sign, Tree};
use crate::lab::Lab;

/// A program's tree, as far as a case asks about it.
#[derive(Clone, Debug)]
pub enum Shown {
    /// The brackets and atoms of an S-expression.
    Exact(Vec<String>),
    Grouping(Shape),
    /// The case asks about statements, which the program's form has no way to show.
    OutsideTheForm,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Grouped(Grouping),
    /// Whether the `else` belongs to the inner `if`.
    Else {
        inner: bool,
    },
    /// The operands, by index, that are not in the tree.
    Lost(Vec<usize>),
    /// The operands are in another order than in the source.
    Reordered(Expression),
    /// The grouping is right, but the operator after this operand is printed as another.
    WrongOperator {
        after: usize,
        shown: String,
    },
}

impl Shape {
    pub fn expected(asked: &ExpectedGrouping) -> Self {
        match &asked.question {
            Question::Expression { grouping, .. } => Self::Grouped(grouping.clone()),
            Question::Else { inner } => Self::Else { inner: *inner },
        }
    }
}

/// The tree in each answer that accepts, where one can be read. Also whether trees were asked for
/// and accepted, and yet none could be.
pub fn read(lab: &Lab, answers: &[Option<Answer>]) -> (Vec<Option<Shown>>, bool) {
    let accepted = || {
        let answers = answers
            .iter()
            .map(|answer| answer.as_ref().filter(|it| it.verdict == Verdict::Accept));
        lab.cases.iter().zip(answers)
    };
    let samples: Vec<Sample> = accepted()
        .filter_map(|(case, answer)| sample(case, answer?))
        .collect();
    let format = Format::settle(&samples);
    let has_operators = lab
        .cases
        .iter()
        .any(|case| case.calibration() == Some(&Calibration::Pair));
    let shown = |(case, answer): (&Case, Option<&Answer>)| match answer?.tree.as_ref()? {
        TreeText::Exact(atoms) => Some(Shown::Exact(atoms.clone())),
        TreeText::Grouping(printed) => {
            let (asked, words) = case.grouping().map(|asked| (asked, Words::of(asked)))?;
            let is_else = matches!(asked.question, Question::Else { .. });
            if is_else && format.as_ref().is_some_and(|it| !it.shows_statements()) {
                return Some(Shown::OutsideTheForm);
            }
            Some(Shown::Grouping(match &asked.question {
                Question::Else { .. } if has_operators => Shape::Else {
                    inner: format.as_ref()?.else_is_inner(printed, &words)?,
                },
                Question::Else { .. } => Shape::Else {
                    inner: tree::else_is_inner_in_any_form(printed, &words)?,
                },
                Question::Expression {
                    operators,
                    grouping,
                } => shape(
                    format.as_ref()?.expression(printed, &words)?,
                    operators,
                    grouping,
                ),
            }))
        }
    };
    let trees: Vec<Option<Shown>> = accepted().map(shown).collect();
    let asks = |case: &Case| {
        case.scored
            && !case.model.any_tree
            && matches!(
                case.expected,
                Expected::Accept(Tree::Exact(_) | Tree::Grouping(_))
            )
    };
    let is_asked = accepted().any(|(case, answer)| asks(case) && answer.is_some());
    let is_unreadable = is_asked && format.is_none() && trees.iter().all(Option::is_none);
    (trees, is_unreadable)
}

fn sample<'a>(case: &'a Case, answer: &'a Answer) -> Option<Sample<'a>> {
    let Some(TreeText::Grouping(printed)) = &answer.tree else {
        return None;
    };
    Some(Sample {
        shows: case.calibration()?,
        words: Words::of(case.grouping()?),
        printed,
    })
}

/// A sign that cannot be made out is taken to be where it should.
fn shape(
    Reading { expression, signs }: Reading,
    operators: &[String],
    expected: &Grouping,
) -> Shape {
    let operands = expression.operands();
    let lost: Vec<usize> = (0..=operators.len())
        .filter(|it| !operands.contains(it))
        .collect();
    if !lost.is_empty() {
        return Shape::Lost(lost);
    }
    if !operands.is_sorted() {
        return Shape::Reordered(expression);
    }
    let (depths, shown): (Vec<usize>, Vec<Option<&str>>) =
        expression.operators().into_iter().unzip();
    let sign = |(sign, over): (&Sign, Option<_>)| Sign {
        over: over.unwrap_or(sign.over.clone()),
        ..sign.clone()
    };
    let grouping = Grouping {
        depths,
        signs: expected.signs.iter().zip(signs).map(sign).collect(),
    };
    let mut wrong = (0..)
        .zip(shown)
        .filter_map(|(after, shown)| Some((after, shown?)));
    match wrong.find(|&(after, shown)| shown != operators[after]) {
        Some((after, shown)) if grouping == *expected => Shape::WrongOperator {
            after,
            shown: shown.to_owned(),
        },
        _ => Shape::Grouped(grouping),
    }
}
