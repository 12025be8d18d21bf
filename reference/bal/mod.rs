//! Bal: a structured BASIC in which line ends separate statements.

mod parser;
mod recovery;
mod vocabulary;

use crate::language::Definition;

pub static DEFINITION: Definition = Definition {
    name: "bal",
    title: "Bal",
    grammar: include_str!("grammar.ebnf"),
    vocabulary: &vocabulary::VOCABULARY,
    start: parser::program,
    recovery: Some(recovery::RECOVERY),
};
