//! `lab.toml` and suites, resolved once into a checked lab with expected results.

mod case;
mod category;
mod document;
mod draft;
mod file;
pub mod generated;
mod load;
mod oracle;
mod planted;
mod portable;
mod probe;
mod protocol;
mod respell;
mod select;
mod settings;
mod suite;

pub use case::{Case, Expected, Tree};
pub use category::Category;
pub use document::FORMAT;
pub use draft::{Draft, Intent};
pub use file::{AnswerTable, Checks, LabFile, LocationCheck, Quantity, RunTable, TreeCheck};
pub use load::Lab;
pub use oracle::{Offender, Oracle, Site};
#[cfg(test)]
pub use probe::plant as plant_probe;
pub use probe::{Grouping, Operand, Probe, Question, Sign};
pub use protocol::{Conventions, DEFAULT_INPUT_NAME, Protocol, SUBMISSION_FILE, stays_inside};
pub use respell::Respelling;
pub use settings::{Scale, Settings, Syntax};
