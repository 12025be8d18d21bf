//! One result model, and one file for each format that renders it. Knows no process.

mod assemble;
pub mod audit;
pub mod class;
pub mod classroom50;
pub mod diff;
pub mod escape;
pub mod excerpt;
mod explain;
pub mod faults;
pub mod findings;
pub mod github;
pub mod gradebook;
pub mod grades;
pub mod gradescope;
pub mod grammar;
pub mod html;
pub mod intake;
pub mod junit;
pub mod lab_file;
pub mod markdown;
pub mod model;
pub mod notes;
pub mod page;
pub mod phrases;
pub mod plain;
pub mod protection;
pub mod protocol;
pub mod scale;
pub mod source;
pub mod terminal;
pub mod trees;
pub mod unready;

/// "1 case", "2 cases".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}
