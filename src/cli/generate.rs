//! `generate`: write suites from a lab's grammar.

use std::path::{Path, PathBuf};

use clap::Args;

use super::run_options::RunOptions;
use super::{Failure, LabOption, Status, console};
use crate::escape;
use crate::generate::DEFAULT_SEED;
use crate::lab::{Lab, Settings, generated};
use crate::text::count;

#[derive(Args)]
#[command(after_help = "\
Examples:
  parsegrade generate --lab mylang.ebnf --out cases
  parsegrade generate --lab pascal --seed 81520 --out secret")]
pub struct Options {
    #[command(flatten)]
    lab: LabOption,
    /// The folder to write to, one file a category
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The default gives the lab's built-in cases; any other number gives a fresh suite
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    #[command(flatten)]
    run: RunOptions,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let settings = Settings::load(&options.lab.lab)?;
    let (oracle, mut entries) = if settings.course.is_empty() {
        let oracle = settings.oracle(Path::new("."))?;
        super::grammar::tell_reading(&oracle);
        let entries = generated::entries(&settings, &oracle, options.seed)?;
        (oracle.into(), entries)
    } else {
        let lab = match options.seed {
            DEFAULT_SEED => Lab::load(&settings, Path::new("."))?,
            seed => Lab::generated(&settings, seed)?,
        };
        let lab = options.run.consult(&settings, lab)?;
        (lab.oracle.clone(), lab.entries())
    };
    entries.retain(|entry| !entry.hidden);
    entries.sort_by_key(|entry| entry.draft.category);
    generated::write(&options.out, &entries, &oracle, options.seed)?;

    let rows = entries.chunk_by(|a, b| a.draft.category == b.draft.category);
    let rows: String = rows
        .map(|row| format!("  {:<20}{:>4}\n", row[0].draft.category, row.len()))
        .collect();
    let folder = options.out.display().to_string();
    let key = serde_json::Value::from(folder.as_str());
    let next = match options.seed {
        DEFAULT_SEED if !settings.course.is_empty() => format!(
            "These are all the lab's open cases, with the course's answers. A lab for students needs only `suites = [{key}]`, and no `solution` or `samples`."
        ),
        DEFAULT_SEED => {
            "These are part of the lab's `builtin` suite. For fresh ones, give a `--seed`."
                .to_owned()
        }
        _ => format!(
            "To grade with them unseen, put `hidden = [{key}]` in lab.toml and keep the seed secret."
        ),
    };
    console::print(&escape::terminal(&format!(
        "Wrote {} to {folder}\n{rows}{next}\n",
        count(entries.len(), "case")
    )))?;
    Ok(Status::Done)
}
