//! The checked form of a lab's `[answer]` table.

use encoding_rs::Encoding;
use regex::Regex;

/// How a program says what it found.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    pub encoding: Option<&'static Encoding>,
    pub accept_exit: Vec<i32>,
    pub accept: Option<Regex>,
    pub reject: Option<Regex>,
    pub crash: Option<Regex>,
    pub done: Option<Regex>,
    /// The source file's name, in lower case.
    pub input_name: String,
    pub output_files: Vec<String>,
    /// Whether every answer keeps its whole output, as a solution's must.
    pub keeps_output: bool,
    pub ignore: Option<Regex>,
    pub position: Option<Regex>,
    pub first_column: usize,
    pub first_offset: usize,
}
