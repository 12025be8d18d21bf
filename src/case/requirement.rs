//! What a handout asks of a parser, and how a case bears on that.

use std::ops::Range;
use std::sync::Arc;

use super::Category;

#[derive(Clone, Debug, PartialEq)]
pub struct Requirement {
    pub id: String,
    pub category: Category,
    pub about: String,
    /// Beside the others of its category.
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub struct Evidence {
    pub requirement: Arc<Requirement>,
    /// The part of the requirement that the case tests. Cases of one item can stand in for each
    /// other.
    pub item: String,
    /// The bytes of a valid source without which it would test something else.
    pub point: Vec<Range<usize>>,
}
