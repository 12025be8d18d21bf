//! `lab.toml` and suites, resolved once into a checked lab with expected results.

mod category;
mod draft;

pub use category::Category;
pub use draft::{Draft, Intent};
