//! What a case about grouping asks of a tree.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct ExpectedGrouping {
    /// In the order of the source.
    pub operands: Vec<Operand>,
    /// The name that comes before them in the source, such as the target of an assignment.
    pub target: Option<Operand>,
    /// The bytes of the whole expression, or of the outer `if` up to the inner one.
    pub span: Range<usize>,
    /// Present for a case that is there to show how the program prints trees.
    pub calibration: Option<Calibration>,
    pub question: Question,
}

#[derive(Clone, Debug)]
pub struct Operand {
    /// The word to look for, in lower case.
    pub word: String,
    /// The whole operand, as the source writes it.
    pub text: String,
    /// The word's bytes in the source.
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub enum Question {
    Expression {
        /// The operator between each operand and the next.
        operators: Vec<String>,
        grouping: Grouping,
    },
    /// The operands are the outer condition, the inner condition and the `else` branch.
    Else {
        /// Whether the `else` belongs to the inner `if`.
        inner: bool,
    },
}

/// One way of grouping a row of operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grouping {
    /// For the operator between each operand and the next, how many others stand above it.
    pub depths: Vec<usize>,
    /// The unary operators, in the order of the source.
    pub signs: Vec<Sign>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sign {
    pub text: String,
    /// The operands that it applies to.
    pub over: Range<usize>,
}

/// What a case that is never scored shows about a program's way of printing trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Calibration {
    /// `a - b`: what it calls the operator, and where it puts that.
    Pair,
    /// `a - (b - c)`, which can group in one way only: each node's operands as bits, in rising
    /// order.
    Parenthesised(Vec<u64>),
    /// `a - b * c`: whether anything nests that the source does not. How it nests is not looked at.
    Row,
    /// `a - (b)` and `a - (-b)`: what a sign adds.
    Sign,
    /// One `if` with an `else`: where it puts the `else`.
    Else,
}

impl ExpectedGrouping {
    /// The binary operators and the unary ones, in the order of the source.
    pub fn operators(&self) -> (&[String], &[Sign]) {
        match &self.question {
            Question::Expression {
                operators,
                grouping,
            } => (operators, &grouping.signs),
            Question::Else { .. } => (&[], &[]),
        }
    }
}
