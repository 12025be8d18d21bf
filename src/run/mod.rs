//! Builds and runs a program, confined. All OS-specific and unsafe code is here. Knows no report.

mod recipe;

pub use recipe::{Ending, Execution, Input, Limits, Recipe};
