//! `lab.toml` and suites, resolved once into a checked lab with expected results.

mod calibration;
mod document;
mod file;
pub mod generated;
mod grammar_files;
mod grouping;
mod load;
mod planted;
mod portable;
mod protocol;
mod resolve;
mod respell;
mod select;
mod settings;
mod suite;
pub mod variation;

pub use document::FORMAT;
pub use file::{AnswerTable, LabFile, Quantity, RunTable};
pub use load::{Lab, REVISION};
pub use protocol::{DEFAULT_INPUT_NAME, Protocol, SUBMISSION_FILE, stays_inside};
pub use respell::Respelling;
pub use settings::{Scale, Settings, Syntax};
