//! The `parsegrade` command. `docs/architecture.md` maps the modules.

mod cli;
mod export;
mod files;
mod generate;
mod grammar;
mod intake;
mod judge;
mod lab;
mod report;
mod run;
mod text;

fn main() -> std::process::ExitCode {
    run::serve_if_worker().unwrap_or_else(cli::main)
}
