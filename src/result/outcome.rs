//! The ways in which a case can come out.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Pass,
    WrongVerdict,
    WrongLocation,
    WrongTree,
    WrongOutput,
    WeakMessage,
    PoorRecovery,
    /// A rejection that shows nothing, since the program does not accept the valid twin either.
    Unproven,
    NoAnswer,
    Crash,
    Timeout,
    OutputLimit,
    MemoryLimit,
    NotRun,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::WrongVerdict => "wrong-verdict",
            Self::WrongLocation => "wrong-location",
            Self::WrongTree => "wrong-tree",
            Self::WrongOutput => "wrong-output",
            Self::WeakMessage => "weak-message",
            Self::PoorRecovery => "poor-recovery",
            Self::Unproven => "unproven",
            Self::NoAnswer => "no-answer",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::OutputLimit => "output-limit",
            Self::MemoryLimit => "memory-limit",
            Self::NotRun => "not-run",
        }
    }
}
