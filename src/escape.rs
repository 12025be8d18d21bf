//! Keeps students' text as text, wherever it is shown.

use std::fmt::Write;

/// Shows control and invisible characters as marks, keeping line ends and tabs.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\t' => shown.push(c),
            // The Control Pictures block mirrors the ASCII controls.
            '\0'..='\x1f' => shown.extend(char::from_u32(0x2400 + u32::from(c))),
            '\x7f'..='\u{a0}'
            | '\u{ad}'
            | '\u{61c}'
            | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202f}'
            | '\u{2060}'..='\u{2069}'
            | '\u{feff}'
            | '\u{fffe}'
            | '\u{ffff}' => {
                let _ = write!(shown, "<U+{:04X}>", u32::from(c));
            }
            _ => shown.push(c),
        }
    }
    shown
}

/// As [`printable`], with tabs marked too: for sources and diffs, where white space may be the
/// point.
pub fn visible(text: &str) -> String {
    printable(text).replace('\t', "→")
}

/// As [`printable`], and unable to issue a command if the terminal is a CI log.
pub fn terminal(text: &str) -> String {
    // A tree may run to many megabytes, and nearly always needs nothing done.
    let is_plain = text
        .bytes()
        .fold(true, |all, byte| all & (b' '..=b'~').contains(&byte));
    if is_plain && !text.contains("##") && !text.trim_start().starts_with("::") {
        return text.to_owned();
    }
    let text = printable(text)
        .replace("##[", "##\\[")
        .replace("##vso[", "##vso\\[");
    text.split_inclusive('\n')
        .map(|line| match line.trim_start().starts_with("::") {
            true => line.replacen("::", "\\::", 1),
            false => line.to_owned(),
        })
        .collect()
}

/// One line of Markdown text, safe in a paragraph, a heading or a table cell.
pub fn markdown(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in terminal(text).chars() {
        match c {
            '\n' | '\t' => shown.push(' '),
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '#' | '&' | '~' | '$' | '@' => {
                shown.extend(['\\', c]);
            }
            _ => shown.push(c),
        }
    }
    shown
}

/// A fenced Markdown block that no text can close early.
pub fn fenced(language: &str, text: &str) -> String {
    let fence = "`".repeat((longest_backtick_run(text) + 1).max(3));
    format!(
        "{fence}{language}\n{}\n{fence}\n",
        terminal(text).trim_end_matches('\n')
    )
}

/// A CSV cell that a spreadsheet shows as text, even if it looks like a formula.
pub fn cell(text: &str) -> String {
    let text = printable(text).replace(['\n', '\t'], " ");
    // Where the list separator is `;`, Excel splits there too, and what follows starts a cell.
    let guard = |part: &str| match part.trim_start().starts_with(['=', '+', '-', '@']) {
        true => format!("'{part}"),
        false => part.to_owned(),
    };
    text.split(';').map(guard).collect::<Vec<_>>().join(";")
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
