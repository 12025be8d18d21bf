//! A case as its author states it, before the oracle has said what is right.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Category;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Draft {
    pub id: String,
    pub category: Category,
    pub about: String,
    /// Absent for a plain source file, which states no intent.
    pub expect: Option<Intent>,
    /// The id of the valid program that this one differs from.
    pub twin: Option<String>,
    pub source: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Intent {
    Accept,
    Reject,
}
