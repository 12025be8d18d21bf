//! Positions, messages and the format of the output, which cost once however many cases show them.

use super::Mark;
use crate::case::{Case, Category, LocationCheck, OutputCheck};
use crate::lab::Lab;
use crate::result::Outcome;

/// What is asked of every answer besides its verdict. Each is one requirement for the whole lab.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    HasPlace,
    RightPlace,
    Message,
    Format,
}

impl Aspect {
    /// Its name, its words, and its share of the whole lab's marks.
    pub fn words(self) -> (&'static str, &'static str, f64) {
        match self {
            Self::HasPlace => (
                "error-has-place",
                "every error message says where the error is",
                0.02,
            ),
            Self::RightPlace => (
                "error-place-right",
                "each error is reported where it is",
                0.02,
            ),
            Self::Message => (
                "error-message",
                "each error message says what the course asks",
                0.02,
            ),
            Self::Format => (
                "output-format",
                "the output is in the course's format",
                0.04,
            ),
        }
    }

    pub fn is_asked(self, lab: &Lab, case: &Case) -> bool {
        let is_rejection =
            !case.is_valid() && case.category != Category::Recovery && !case.is_judged_by_output();
        let has_output = lab.checks.output != OutputCheck::None && !case.model.output.is_empty();
        let needs_place = case.model.places.as_ref().is_none_or(|it| !it.is_empty());
        match self {
            Self::HasPlace | Self::RightPlace => {
                is_rejection && lab.checks.location != LocationCheck::None && needs_place
            }
            Self::Message => is_rejection && (lab.checks.message || has_output),
            Self::Format => has_output,
        }
    }

    /// Whether an answer shows that the program can do it.
    pub fn is_shown(self, case: &Case, mark: &Mark) -> bool {
        let is_right = matches!(
            mark.outcome,
            Outcome::Pass | Outcome::WrongLocation | Outcome::WeakMessage | Outcome::WrongOutput
        );
        match self {
            Self::HasPlace => is_right && (mark.place().is_some() || mark.outcome == Outcome::Pass),
            Self::RightPlace => {
                is_right
                    && mark.outcome != Outcome::WrongLocation
                    && (mark.place().is_some() || !case.scored)
            }
            Self::Message => is_right,
            Self::Format => mark.outcome == Outcome::Pass,
        }
    }
}
