//! Finds the faulty parsers that a lab's cases would let through.

use super::{PreparedLab, describe};
use crate::case::{Category, Intent, TreeCheck};
use crate::generate::{self, Separators};
use crate::grammar;
use crate::grammar::faults::{Fault, Faults, Precision, Regrouping, ScannedCase, Survivor};
use crate::lab::{Lab, Settings};
use crate::result::FORMAT;
use crate::result::audit::{self, Audit, Catch, Variant};

pub fn audit(settings: &Settings, lab: &Lab) -> Audit {
    let prepared = PreparedLab::new(lab);
    let faults = prepared.faults();
    let (unchecked, checked): (Vec<_>, Vec<_>) = (faults.basic().into_iter())
        .partition(|fault| fault.is_about_trees() && lab.checks.tree == TreeCheck::None);
    // A case catches nothing unless failing it costs marks, itself or as a twin.
    let mut counts = vec![false; lab.cases.len()];
    for (index, case) in lab.cases.iter().enumerate() {
        if case.scored && settings.scale.weight(case.category) > 0.0 {
            case.twin
                .into_iter()
                .chain([index])
                .for_each(|index| counts[index] = true);
        }
    }
    let scanned_cases = prepared
        .subjects()
        .iter()
        .map(|it| &it.scanned)
        .zip(&counts)
        .filter(|(_, counts)| **counts);
    let scanned_cases: Vec<_> = scanned_cases.map(|(scanned, _)| scanned).collect();
    let cases = scanned_cases.len();
    let (mut survivors, mut equivalent) = (Vec::new(), Vec::new());
    for survivor in faults.survivors(&checked, scanned_cases) {
        let variant = Variant {
            rule: lab.oracle.grammar().rules[faults.rule(&survivor.fault)]
                .name
                .clone(),
            summary: describe::describe(faults, &survivor.fault),
        };
        match source_that_catches(faults, settings.style.separators, &survivor) {
            Some((source, is_valid)) => {
                let case = case_for(&survivor.fault, source, is_valid);
                survivors.push(audit::Survivor { variant, case });
            }
            None => equivalent.push(variant),
        }
    }
    Audit {
        format: FORMAT,
        title: settings.title.clone(),
        cases,
        variants: checked.len(),
        caught: checked.len() - survivors.len() - equivalent.len(),
        unchecked: unchecked.len(),
        survivors,
        equivalent,
        ungraded: grammar::ungraded(lab.oracle.grammar())
            .map(|it| it.operators)
            .unwrap_or_default(),
    }
}

fn case_for(fault: &Fault, source: String, is_valid: bool) -> Catch {
    let category = match fault {
        Fault::Regrouped(Regrouping::Flipped(_)) | Fault::FarElse(_) => Category::Associativity,
        Fault::Regrouped(_) => Category::Precedence,
        _ if is_valid => Category::Valid,
        _ => Category::Structure,
    };
    Catch {
        category,
        expect: if is_valid {
            Intent::Accept
        } else {
            Intent::Reject
        },
        source,
    }
}

/// A source that the survivor gets wrong, and whether it is valid.
fn source_that_catches(
    faults: &Faults,
    separators: Separators,
    survivor: &Survivor,
) -> Option<(String, bool)> {
    let variant = faults.variant(&survivor.fault);
    let witnesses = survivor.witnesses.iter();
    witnesses
        .flat_map(|it| generate::spellings(faults.parser, separators, &it.terminals))
        .find_map(|source| {
            let scanned = ScannedCase::new(faults.parser, &source, Precision::Anywhere, true);
            scanned
                .catches(&variant.react(&scanned))
                .then_some((source, scanned.error.is_none()))
        })
}
