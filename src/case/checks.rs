//! What a lab checks in a case besides the verdict.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Category;

/// What is checked besides the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Checks {
    pub location: LocationCheck,
    pub tree: TreeCheck,
    /// The message must name the token found or one that was expected.
    pub message: bool,
    /// The parser must go on after an error.
    pub recovery: bool,
    pub output: OutputCheck,
}

/// How exactly an error must be placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum LocationCheck {
    #[default]
    Line,
    Column,
    None,
}

/// How the tree of a valid program is checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TreeCheck {
    /// Which operands group first, in whatever form the tree is printed.
    #[default]
    Grouping,
    /// The reference's S-expression, apart from white space.
    Exact,
    None,
}

/// How the output is compared with the solution's, or with an expected file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum OutputCheck {
    #[default]
    None,
    /// Every character, though a line may end in LF or CRLF.
    Exact,
    /// Blank lines, and white space at the end of a line, are free.
    Lines,
    /// All white space is free, but for there being some between two words.
    Words,
}

impl Checks {
    /// Whether cases of this category show anything under these checks.
    pub fn cover(self, category: Category) -> bool {
        category != Category::Recovery || self.recovery
    }
}
