//! A trace: the rules that a parser enters and the tokens that it takes, indented by depth.

use serde_json::{Value, json};

use super::{complaint, error_json, tokens};
use crate::escape;
use crate::oracle::{Event, Step, Word};

/// Deeper lines give their depth as a number, or a deep trace would be nearly all blanks.
const DEEPEST_INDENT: usize = 100;

pub fn line(step: &Step) -> String {
    let token = |word: &Word| {
        format!(
            "{} `{}` at {}",
            tokens::kind(word),
            tokens::show(word.text),
            word.at
        )
    };
    let text = match &step.event {
        Event::Enter(rule) => escape::terminal(rule),
        Event::Take(word) => token(word),
        Event::Skip(word) => format!("skipped {}", token(word)),
        Event::Error(error) => {
            format!(
                "error at {}: {}",
                error.at,
                escape::terminal(&complaint(error))
            )
        }
    };
    let indent = "  ".repeat(step.depth.min(DEEPEST_INDENT));
    match step.depth {
        ..=DEEPEST_INDENT => format!("{indent}{text}\n"),
        depth => format!("{indent}[{depth}] {text}\n"),
    }
}

pub fn json(Step { depth, event }: &Step) -> Value {
    match event {
        Event::Enter(rule) => json!({ "depth": depth, "enter": rule }),
        Event::Take(word) => json!({ "depth": depth, "take": tokens::json(word) }),
        Event::Skip(word) => json!({ "depth": depth, "skip": tokens::json(word) }),
        Event::Error(error) => json!({ "depth": depth, "error": error_json(error) }),
    }
}
