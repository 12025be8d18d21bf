//! Where a program says that an error is.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::LocationCheck;
use crate::syntax::SyntaxError;
use crate::text::Position;

/// A line, and perhaps a column. Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Place {
    pub line: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
}

impl Place {
    /// Whether this is as good as a place that the solution gives.
    pub fn is_at(self, shown: Self, check: LocationCheck) -> bool {
        let is_free = check != LocationCheck::Column || shown.column.is_none();
        self.line == shown.line && (is_free || self.column == shown.column)
    }

    /// Whether this is a fair place to report the error.
    pub fn fits(self, error: &SyntaxError, check: LocationCheck) -> bool {
        match (check, self.column) {
            (LocationCheck::None, _) => true,
            (LocationCheck::Line, _) => (error.from.line..=error.to.line).contains(&self.line),
            (LocationCheck::Column, None) => false,
            (LocationCheck::Column, Some(column)) => (error.from..=error.to).contains(&Position {
                line: self.line,
                column,
            }),
        }
    }
}

impl From<Position> for Place {
    fn from(Position { line, column }: Position) -> Self {
        Self {
            line,
            column: Some(column),
        }
    }
}
