//! Renders results, one file a format. It decides nothing.

pub mod audit;
pub mod changes;
pub mod class;
pub mod classroom50;
pub mod diff;
pub mod excerpt;
pub mod github;
pub mod gradebook;
pub mod grades;
pub mod gradescope;
pub mod grammar;
pub mod html;
pub mod junit;
pub mod lab_file;
pub mod markdown;
pub mod page;
pub mod phrases;
pub mod plain;
pub mod protection;
pub mod protocol;
pub mod rubric;
pub mod scale;
pub mod source;
pub mod terminal;
pub mod trees;
