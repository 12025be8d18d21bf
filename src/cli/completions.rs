//! `parsegrade completions`: a shell's completion script, made from the command line's definition.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Failure, Status, console};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  parsegrade completions bash > ~/.local/share/bash-completion/completions/parsegrade
  parsegrade completions fish > ~/.config/fish/completions/parsegrade.fish")]
pub struct Options {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(
        options.shell,
        &mut Cli::command(),
        "parsegrade",
        &mut script,
    );
    console::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}
