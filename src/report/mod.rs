//! One result model, and one file for each format that renders it. Knows no process.

pub mod escape;
pub mod intake;
pub mod model;
