//! What is kept of a program's output.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The start and the end of what a program printed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Excerpt {
    pub head: String,
    /// How many bytes are left out between `head` and `tail`.
    pub omitted: usize,
    pub tail: String,
}

impl Excerpt {
    pub fn lines(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.head.lines().chain(self.tail.lines())
    }
}
