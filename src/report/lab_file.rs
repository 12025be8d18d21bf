//! Settings as the lines of a `lab.toml`.

use crate::lab::AnswerTable;

/// A TOML string; in single quotes if that spares the reader doubled backslashes.
pub fn string(text: &str) -> String {
    match text.contains(['\\', '"']) && !text.contains(|c: char| c == '\'' || c.is_control()) {
        true => format!("'{text}'"),
        // JSON's escapes are all TOML's too.
        false => serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f"),
    }
}

/// The `[answer]` table, with only the keys that are set.
pub fn answer(table: &AnswerTable) -> String {
    let lines: Vec<String> = answer_lines(table).into_iter().map(|(line, _)| line).collect();
    match lines.is_empty() {
        true => "[answer]\n# no keys: the exit code decides".to_owned(),
        false => format!("[answer]\n{}", lines.join("\n")),
    }
}

/// Each key that is set, with what it means.
pub fn answer_lines(table: &AnswerTable) -> Vec<(String, &'static str)> {
    let pattern = |text: &Option<String>| text.as_deref().map(string);
    let keys = [
        (
            "accept_exit",
            table.accept_exit.as_ref().map(|codes| format!("{codes:?}")),
            "exit codes that mean \"parsed\"",
        ),
        ("accept", pattern(&table.accept), "printed for a valid source"),
        ("reject", pattern(&table.reject), "printed for an invalid one"),
        ("position", pattern(&table.position), "where an error is"),
        (
            "first_column",
            table.first_column.map(|first| first.to_string()),
            "the number of the first column or offset",
        ),
    ];
    keys.into_iter()
        .filter_map(|(key, value, meaning)| Some((format!("{key} = {}", value?), meaning)))
        .collect()
}
