//! Tests of the five parsers through the public interface.

mod damage;
mod errors;
mod limits;
mod programs;
mod recovery;
mod robustness;
mod trees;

/// The size of a seeded test: `usual`, unless `PARSEGRADE_PROGRAMS` asks for another.
fn programs(usual: usize) -> usize {
    std::env::var("PARSEGRADE_PROGRAMS").map_or(usual, |count| count.parse().unwrap())
}
