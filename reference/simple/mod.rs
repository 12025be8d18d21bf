//! Simple: statements separated by semicolons, with braces for blocks.

mod parser;
mod vocabulary;

use crate::language::Definition;

pub static DEFINITION: Definition = Definition {
    name: "simple",
    title: "Simple",
    grammar: include_str!("grammar.ebnf"),
    vocabulary: &vocabulary::VOCABULARY,
    start: parser::program,
    recovery: None,
};
