//! MicroLang2: assignments and two-armed conditionals.

mod parser;
mod vocabulary;

use crate::language::Definition;

pub static DEFINITION: Definition = Definition {
    name: "microlang2",
    title: "MicroLang2",
    grammar: include_str!("grammar.ebnf"),
    vocabulary: &vocabulary::VOCABULARY,
    start: parser::program,
    recovery: None,
};
