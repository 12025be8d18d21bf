//! The two output streams: results go to stdout, and notes and failures to stderr.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use crate::files::FileError;
use crate::report::escape;

/// Why a command could not do its job. A student's failure is a result, never one of these.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    File(#[from] FileError),
    /// The arguments or the machine are at fault; the text says how to mend it.
    #[error("{0}")]
    Refused(String),
    #[error("interrupted")]
    Interrupted,
}

impl Failure {
    pub fn report(&self) -> ExitCode {
        say("error", anstyle::AnsiColor::Red, &self.to_string());
        ExitCode::from(if matches!(self, Self::Interrupted) { 130 } else { 2 })
    }
}

/// Prints a result. Colours are dropped where they are not wanted, and a closed pipe ends quietly.
pub fn print(text: &str) -> Result<(), Failure> {
    // Looking for colours to drop costs more than all else in printing a long, plain result.
    let mut out: Box<dyn Write> = match text.contains('\x1b') {
        true => Box::new(anstream::stdout().lock()),
        false => Box::new(io::stdout().lock()),
    };
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Refused(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Tells the user something that is not part of the result.
pub fn note(text: &str) {
    say("note", anstyle::AnsiColor::Cyan, text);
}

/// How many columns a result may fill.
pub fn width() -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || {
        let size = io::stdout().is_terminal().then(terminal_size::terminal_size).flatten();
        size.map(|(width, _)| usize::from(width.0))
    };
    asked.or_else(measured).unwrap_or(100).clamp(30, 120)
}

fn say(label: &str, colour: anstyle::AnsiColor, text: &str) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", escape::terminal(text));
}
