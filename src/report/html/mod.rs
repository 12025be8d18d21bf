//! Static, self-contained pages: one for a submission and one for the class.
//!
//! The templates beside this file hold all markup and escape every value; the Rust files only
//! arrange data.

mod class;
mod handout;
mod student;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;

use askama::filters::{Escaper, Html};

pub use class::class;
pub use handout::handout;
pub use student::{Audience, student};

use crate::escape;

/// The escaper that `askama.toml` gives every page.
#[derive(Clone, Copy)]
pub struct Printable;

impl Escaper for Printable {
    fn write_escaped_str<W: fmt::Write>(&self, dest: W, text: &str) -> fmt::Result {
        Html.write_escaped_str(dest, &escape::printable(text))
    }
}

/// A sentence whose `backticks` mark code. It escapes its own text, so templates mark it `|safe`.
struct Prose<'a>(&'a str);

impl fmt::Display for Prose<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // With an odd number, one of them is itself a token, and there is no telling which.
        if self.0.matches('`').count() % 2 == 1 {
            return Printable.write_escaped_str(f, self.0);
        }
        for (index, part) in self.0.split('`').enumerate() {
            let (open, close) = if index % 2 == 1 {
                ("<code>", "</code>")
            } else {
                ("", "")
            };
            f.write_str(open)?;
            Printable.write_escaped_str(&mut *f, part)?;
            f.write_str(close)?;
        }
        Ok(())
    }
}

fn prose(text: &str) -> Prose<'_> {
    Prose(text)
}

/// A finding's summary as a heading. One that starts with code starts with a backtick, and stays.
fn capitalised(text: &str) -> String {
    let mut rest = text.chars();
    rest.next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(rest)
        .collect()
}

/// A whole percentage that reaches 100 only if nothing is missing.
fn percent(part: f64, whole: f64) -> u32 {
    if whole > 0.0 {
        (100.0 * part / whole + 1e-9) as u32
    } else {
        0
    }
}

fn render(page: &impl askama::Template) -> String {
    let page = page
        .render()
        .expect("a page is written to memory, and all its values print");
    // A page may be printed into a CI log, where these would open a command.
    let page = page
        .replace("##[", "##&#91;")
        .replace("##vso[", "##vso&#91;");
    let line = |line: &str| match line.trim_start().starts_with("::") {
        true => line.replacen(':', "&#58;", 1) + "\n",
        false => format!("{line}\n"),
    };
    page.lines().map(line).collect()
}
