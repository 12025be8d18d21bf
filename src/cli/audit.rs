//! `audit`: which faulty parsers would this suite let through?

use std::path::Path;

use clap::{Args, ValueEnum};

use super::run_options::RunOptions;
use super::{Failure, LabOption, Status, console};
use crate::diagnose::audit;
use crate::grade;
use crate::lab::{Lab, Scoring, Settings};
use crate::report::rubric;
use crate::result::{FORMAT, RequirementScore};

#[derive(Args)]
#[command(after_help = "\
Exits 1 if a faulty parser gets through that some input would catch.

Examples:
  parsegrade audit
  parsegrade audit --lab pascal
  parsegrade audit --requirements
  parsegrade audit --lab mylang.ebnf --format json")]
pub struct Options {
    #[command(flatten)]
    lab: LabOption,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Print the rubric instead: each requirement, with its marks
    #[arg(long)]
    requirements: bool,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let settings = Settings::load(&options.lab.lab)?;
    let lab = Lab::load(&settings, Path::new("."))?;
    let lab = match settings.course.solution {
        Some(_) => options.run.consult(&settings, lab)?,
        None => {
            super::grammar::tell_reading(&settings.oracle(Path::new("."))?);
            lab
        }
    };
    grade::check_weights(&settings, &lab)?;
    if options.requirements {
        let requirements = rubric_of(&settings, &lab)?;
        console::print(&match options.format {
            Format::Text => rubric::text(&settings.title, &requirements, console::width()),
            Format::Json => format!(
                "{:#}\n",
                serde_json::json!({ "format": FORMAT, "requirements": requirements })
            ),
        })?;
        return Ok(Status::Done);
    }
    let audit = audit(&settings, &lab);
    console::print(&match options.format {
        Format::Text => audit.text(console::width()),
        Format::Json => format!("{:#}\n", serde_json::json!(audit)),
    })?;
    Ok(if audit.survivors.is_empty() {
        Status::Done
    } else {
        Status::FallsShort
    })
}

pub fn rubric_of(settings: &Settings, lab: &Lab) -> Result<Vec<RequirementScore>, Failure> {
    match settings.scoring {
        Scoring::Requirements => Ok(grade::rubric(lab, &settings.scale)),
        Scoring::Cases => Err(Failure::Refused("this lab has `scoring = \"cases\"`, so it has no requirements\n  help: take that line out to score by them".to_owned())),
    }
}
