//! A Pascal subset: constants, pointer types, `if`, `while` and `case`.

mod codes;
mod lookahead;
mod parser;
mod recovery;
mod vocabulary;

use crate::language::Definition;

pub static DEFINITION: Definition = Definition {
    name: "pascal",
    title: "Pascal",
    grammar: include_str!("grammar.ebnf"),
    vocabulary: &vocabulary::VOCABULARY,
    start: parser::program,
    recovery: Some(recovery::RECOVERY),
};
