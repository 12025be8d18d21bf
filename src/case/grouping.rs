//! What a case about grouping asks of a tree.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct ExpectedGrouping {
    /// In the order of the source.
    pub operands: Vec<Operand>,
    /// The name that comes before them in the source. A tree nests the operands deeper than it, and
    /// a list of tokens does not.
    pub target: Option<Operand>,
    /// The operands' names stand elsewhere in the source too, as in a declaration.
    pub declared: bool,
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
        /// The keyword that follows the inner condition, such as `then`.
        keyword: Option<String>,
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

impl ExpectedGrouping {
    /// Whether this is a row of binary operators with no brackets, whose tree cannot be taken for
    /// an echo of the source.
    pub fn is_plain(&self, source: &str) -> bool {
        let row = self.operands[0].span.start..self.operands[self.operands.len() - 1].span.end;
        matches!(self.question, Question::Expression { .. })
            && self.operands.len() > 2
            && !source[row].contains(['(', ')', '[', ']'])
    }
}
