//! The further runs that a program gets, so that one fault is not paid for in every case.

use crate::answer::Verdict;
use crate::judge::Marking;
use crate::lab::{Lab, Respelling};
use crate::run::Unready;

/// If a program rejects most valid cases, a way of respelling them that it accepts.
pub fn respelling(
    lab: &Lab,
    marking: &Marking,
    marks: impl Fn(&Lab) -> Result<Marking, Unready>,
) -> Result<Option<Respelling>, Unready> {
    const TRIED: usize = 8;
    let valid = || {
        lab.cases
            .iter()
            .zip(&marking.marks)
            .filter(|(case, _)| case.is_valid())
    };
    let rejected = || {
        valid()
            .filter(|(_, mark)| mark.verdict() == Some(Verdict::Reject))
            .map(|(case, _)| case)
    };
    if 2 * rejected().count() <= valid().count() {
        return Ok(None);
    }
    for way in Respelling::all(lab) {
        let trial = marks(&way.trial(lab, rejected().take(TRIED)))?.marks;
        if 2 * trial
            .iter()
            .filter(|mark| mark.verdict() == Some(Verdict::Accept))
            .count()
            > trial.len()
        {
            return Ok(Some(way));
        }
    }
    Ok(None)
}
