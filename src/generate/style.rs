//! What a course chooses about its generated cases: the `[generate]` table of a lab.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Style {
    /// The most cases that there may be, curated ones included.
    pub budget: usize,
    pub never_graded: Vec<Feature>,
    pub separators: Separators,
    /// Whether to make cases with several faults.
    pub recovery: bool,
}

/// Something that a grammar allows, but on which a course's texts differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    Comments,
    /// `_` in a name.
    Underscore,
    /// Keywords in another case than the grammar's.
    KeywordCase,
    /// `''`, in a string or as one.
    DoubledQuote,
    /// A string that runs over a line end.
    TextAcrossLines,
}

/// How ordinary cases write a list of statements whose last `;` is optional.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Separators {
    /// After every statement, as Pascal is usually written.
    After,
    /// Between statements only, as Oberon is.
    Between,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            budget: 1000,
            never_graded: Vec::new(),
            separators: Separators::After,
            recovery: true,
        }
    }
}
