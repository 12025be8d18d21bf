//! `parsegrade man`: one manual page for all commands, made from the command line's definition.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Cli, Failure, Status, console};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  parsegrade man | man -l -
  parsegrade man > ~/.local/share/man/man1/parsegrade.1")]
pub struct Options {}

pub fn run(_: &Options) -> Result<Status, Failure> {
    let page =
        page().map_err(|error| Failure::Refused(format!("cannot make the page: {error}")))?;
    console::print(&String::from_utf8_lossy(&page))?;
    Ok(Status::Done)
}

fn page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let (man, mut page) = (Man::new(cli.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    examples(&cli, &mut page)?;
    for command in cli
        .get_subcommands()
        .filter(|command| !command.is_hide_set())
    {
        // The sections that a page of its own would have run on under the command's name.
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(
            page,
            ".SH \"PARSEGRADE {}\"",
            command.get_name().to_uppercase()
        )?;
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(
                page,
                "{}",
                if line.starts_with(".SH") { ".PP" } else { line }
            )?;
        }
        examples(command, &mut page)?;
    }
    Ok(page)
}

/// The text after a command's options, with its lines kept as they are.
fn examples(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(text) = command.get_after_help() else {
        return Ok(());
    };
    let mut roff = Roff::new();
    roff.control("PP", [])
        .control("nf", [])
        .text([roman(text.to_string())])
        .control("fi", []);
    roff.to_writer(page)
}
