//! What a course itself shows to be right for a case: its solution's answer, or an expected file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Place;

/// In [`Model::output`], what is printed and not written to a file.
pub const SCREEN: &str = "stdout";

/// Each field but `output` and `rejected` only adds to the answers that the grammar allows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Model {
    /// Where the solution puts its errors, if that is not where the grammar does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub places: Option<Vec<Place>>,
    /// The solution's message names no token.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub any_message: bool,
    /// The solution prints no tree that can be read.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub any_tree: bool,
    /// The course's own test is rejected for a rule beyond the grammar.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub rejected: bool,
    /// The text of each output file by its name, or of the [`SCREEN`].
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub output: BTreeMap<String, String>,
}
