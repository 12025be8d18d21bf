//! The kinds of case, which are also the units of scoring.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Category {
    Valid,
    MissingTerminal,
    ExtraTerminal,
    MisspelledKeyword,
    WrongOperator,
    Structure,
    Lexical,
    Precedence,
    Associativity,
    Nesting,
    Recovery,
    Samples,
}

impl Category {
    pub const ALL: [Self; 12] = [
        Self::Valid,
        Self::MissingTerminal,
        Self::ExtraTerminal,
        Self::MisspelledKeyword,
        Self::WrongOperator,
        Self::Structure,
        Self::Lexical,
        Self::Precedence,
        Self::Associativity,
        Self::Nesting,
        Self::Recovery,
        Self::Samples,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::MissingTerminal => "missing-terminal",
            Self::ExtraTerminal => "extra-terminal",
            Self::MisspelledKeyword => "misspelled-keyword",
            Self::WrongOperator => "wrong-operator",
            Self::Structure => "structure",
            Self::Lexical => "lexical",
            Self::Precedence => "precedence",
            Self::Associativity => "associativity",
            Self::Nesting => "nesting",
            Self::Recovery => "recovery",
            Self::Samples => "samples",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|category| category.name() == name)
    }

    /// Whether the tree is the whole point of the category's cases.
    pub fn is_about_trees(self) -> bool {
        matches!(self, Self::Precedence | Self::Associativity)
    }
}

impl std::fmt::Display for Category {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}
