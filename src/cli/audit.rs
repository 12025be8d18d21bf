//! `audit`: which faulty parsers would this suite let through?

use std::path::Path;

use clap::{Args, ValueEnum};

use super::{Failure, LabOption, Status, console};
use crate::generate;
use crate::grammar::faults::{Faults, Precision, Specimen, Survivor};
use crate::judge::findings::Bench;
use crate::lab::{Lab, Settings, TreeCheck};
use crate::report::audit::Audit;

#[derive(Args)]
#[command(after_help = "\
Exits 1 if a faulty parser gets through that some input would catch.

Examples:
  parsegrade audit
  parsegrade audit --lab pascal
  parsegrade audit --lab mylang.ebnf --format json")]
pub struct Options {
    #[command(flatten)]
    lab: LabOption,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let settings = Settings::load(&options.lab.lab)?;
    let lab = Lab::load(&settings, Path::new("."))?;
    for note in &lab.oracle.notes {
        console::note(&format!("{}:{}: {note}", lab.oracle.path.display(), note.at));
    }
    let audit = audit(&settings, &lab);
    console::print(&match options.format {
        Format::Text => audit.text(console::width()),
        Format::Json => format!("{:#}\n", serde_json::json!(audit)),
    })?;
    Ok(if audit.has_survivors() { Status::FallsShort } else { Status::Done })
}

fn audit(settings: &Settings, lab: &Lab) -> Audit {
    let bench = Bench::new(lab);
    let faults = bench.faults();
    let (unchecked, checked): (Vec<_>, Vec<_>) = (faults.basic().into_iter())
        .partition(|fault| fault.is_about_trees() && lab.checks.tree == TreeCheck::None);
    // A case catches nothing unless failing it costs marks, itself or as a twin.
    let mut counts = vec![false; lab.cases.len()];
    for (index, case) in lab.cases.iter().enumerate() {
        if case.scored && settings.scale.weight(case.category) > 0.0 {
            case.twin.into_iter().chain([index]).for_each(|index| counts[index] = true);
        }
    }
    let specimens = bench.specimens().iter().zip(&counts).filter(|(_, counts)| **counts);
    let specimens: Vec<_> = specimens.map(|(specimen, _)| specimen).collect();
    let mut audit = Audit::new(&settings.title, specimens.len(), checked.len(), unchecked.len());
    for survivor in faults.survivors(&checked, specimens) {
        audit.let_through(faults, &survivor.fault, source_that_catches(faults, &survivor));
    }
    audit
}

/// A source that the survivor gets wrong, and whether it is valid.
fn source_that_catches(faults: &Faults, survivor: &Survivor) -> Option<(String, bool)> {
    let variant = faults.variant(&survivor.fault);
    let witnesses = survivor.witnesses.iter();
    witnesses.flat_map(|it| generate::spellings(faults.parser, &it.terminals)).find_map(|source| {
        let specimen = Specimen::new(faults.parser, &source, Precision::Anywhere, true);
        specimen.catches(&variant.react(&specimen)).then_some((source, specimen.error.is_none()))
    })
}
