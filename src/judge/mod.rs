//! From a program's output to its answer, outcome, score and findings. No I/O.

mod outcome;

pub use outcome::Outcome;
