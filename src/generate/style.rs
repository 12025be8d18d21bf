//! What a course chooses about its generated cases: the `[generate]` table of a lab.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where a frame takes what a case is about.
pub const HOLE: &str = "{hole}";
/// Where a declaration has its name.
pub const NAME: &str = "{name}";

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Style {
    /// The most cases that there may be, curated ones included.
    pub budget: usize,
    pub never_graded: Vec<Feature>,
    pub separators: Separators,
    /// Whether to make cases with several faults.
    pub recovery: bool,
    /// A program with a [`HOLE`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<String>,
    /// The variables that the frame declares.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// The declaration of a variable called [`NAME`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub declare: Option<String>,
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
            frame: None,
            names: Vec::new(),
            declare: None,
        }
    }
}
