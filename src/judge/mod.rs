//! From a program's output to its answer, outcome, score and findings. No I/O.

mod answer;
mod crash;
mod exact;
pub mod findings;
mod grouping;
pub mod learn;
mod lines;
mod mark;
mod message;
mod mismatch;
mod naming;
mod outcome;
mod output;
mod place;
mod recovery;
mod score;

pub use answer::{Answer, Shown, Verdict};
pub use exact::atoms;
pub use grouping::Shape;
pub use mark::{Mark, Marking, mark};
pub use message::Message;
pub use mismatch::{Mismatch, mismatch};
pub use outcome::Outcome;
pub use output::Excerpt;
pub use place::Place;
pub use recovery::Recovery;
pub use score::{hundredths, score};

/// Compiles one of our own patterns, each of which the tests use.
fn pattern(text: &str) -> regex::Regex {
    regex::Regex::new(text).expect("a built-in pattern is valid")
}
