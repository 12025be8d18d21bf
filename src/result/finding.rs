//! What a parser was asked to do, and what is wrong with it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::case::Category;

/// One thing that the handout asks for.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct RequirementScore {
    pub id: String,
    pub category: Category,
    pub about: String,
    pub score: f64,
    pub max_score: f64,
    /// The ids of the cases that are evidence for it.
    pub cases: Vec<String>,
    /// Beside the others of its category, before the lab's `[weights]`.
    pub weight: f64,
    /// From 0 to 1. It is met only at 1.
    pub credit: f64,
}

/// One fault of the parser, and the failures that it explains.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Finding {
    /// The grammar's own name for the rule or token at fault; null for a fault outside the grammar.
    pub rule: Option<String>,
    pub summary: String,
    /// The rule as the grammar writes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definition: Option<String>,
    /// The summary has held on new inputs. If not, it only says what was seen.
    pub confirmed: bool,
    /// The smallest input that fails so.
    pub minimal: Option<String>,
    /// The nearest one that the parser gets right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passing: Option<String>,
    /// What the parser said of the smallest input.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub said: Option<String>,
    pub cases: Vec<String>,
    /// The id of one of those cases that is not hidden.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<String>,
    pub marks_lost: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub charges: Vec<Charge>,
    /// The summary only names suspects. No longer set: such a finding is now not `confirmed`.
    pub guess: bool,
}

/// What a finding costs one requirement.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Charge {
    pub requirement: String,
    /// Of the requirement's marks, from 0 to 1.
    pub share: f64,
    /// That much could not be tested without the broken part.
    pub untested: bool,
}

impl RequirementScore {
    pub fn is_met(&self) -> bool {
        self.credit >= 1.0
    }
}
