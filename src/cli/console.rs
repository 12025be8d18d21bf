//! The two output streams: results go to stdout, and notes and failures to stderr.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use super::Failure;
use crate::escape;
use crate::result::Note;

/// Says why a command could not do its job, and gives the exit code for that.
pub fn fail(failure: &Failure) -> ExitCode {
    say("error", anstyle::AnsiColor::Red, &failure.to_string());
    ExitCode::from(if matches!(failure, Failure::Interrupted) {
        130
    } else {
        2
    })
}

/// Prints a result. Colours are dropped where they are not wanted, and a closed pipe ends quietly.
pub fn print(text: &str) -> Result<(), Failure> {
    // Looking for colours to drop costs more than all else in printing a long, plain result.
    let mut out: Box<dyn Write> = match text.contains('\x1b') {
        true => Box::new(anstream::stdout().lock()),
        false => Box::new(io::stdout().lock()),
    };
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Refused(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Prints what is said of a lab before anything is marked by it.
pub fn notices(notes: &[Note]) {
    for it in notes {
        let block = it.block.iter().flat_map(|block| block.lines());
        let block: String = block
            .map(|line| format!("\n    {line}").trim_end_matches(' ').to_owned())
            .collect();
        let say = if it.kind.needs_a_person() {
            warning
        } else {
            note
        };
        say(&format!("{}{block}", it.text));
    }
}

pub fn warning(text: &str) {
    say("warning", anstyle::AnsiColor::Yellow, text);
}

/// Tells the user something that is not part of the result.
pub fn note(text: &str) {
    say("note", anstyle::AnsiColor::Cyan, text);
}

/// How many columns a result may fill.
pub fn width() -> usize {
    let asked = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok());
    let measured = || {
        let size = io::stdout()
            .is_terminal()
            .then(terminal_size::terminal_size)
            .flatten();
        size.map(|(width, _)| usize::from(width.0))
    };
    asked.or_else(measured).unwrap_or(100).clamp(30, 120)
}

fn say(label: &str, colour: anstyle::AnsiColor, text: &str) {
    let style = colour.on_default().bold();
    let _ = writeln!(
        anstream::stderr(),
        "{style}{label}:{style:#} {}",
        escape::terminal(text)
    );
}
