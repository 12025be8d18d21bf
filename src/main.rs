//! The `parsegrade` command. `docs/architecture.md` maps the modules.

mod answer;
mod case;
mod cli;
mod diagnose;
mod escape;
mod export;
mod files;
mod generate;
mod grade;
mod grammar;
mod intake;
mod judge;
mod lab;
mod oracle;
mod panics;
mod report;
mod result;
mod run;
mod syntax;
mod text;

fn main() -> std::process::ExitCode {
    run::serve_if_worker()
        .or_else(run::refuse_if_graded)
        .unwrap_or_else(cli::main)
}
