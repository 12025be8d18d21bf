//! Oberon-0, the teaching subset of Oberon designed by Niklaus Wirth.

mod lookahead;
mod parser;
mod recovery;
mod vocabulary;

use crate::language::Definition;

pub static DEFINITION: Definition = Definition {
    name: "oberon0",
    title: "Oberon-0",
    grammar: include_str!("grammar.ebnf"),
    vocabulary: &vocabulary::VOCABULARY,
    start: parser::module,
    recovery: Some(recovery::RECOVERY),
};
