//! Lays a program's messages beside the faults planted in a case.

use crate::case::LocationCheck;
use crate::result::Place;
use crate::syntax::SyntaxError;

#[derive(Clone, Debug)]
pub struct Recovery {
    /// For each planted fault, the index of the message that reports it.
    pub found: Vec<Option<usize>>,
    /// The indices of the messages that report no fault, or one already reported.
    pub spurious: Vec<usize>,
    /// For each planted fault, whether it is asked for. One that the solution misses is not.
    asked: Vec<bool>,
}

impl Recovery {
    /// `places` are those of the program's messages, in order, and `shown` those of the solution's.
    pub fn compare(
        errors: &[SyntaxError],
        places: &[Place],
        check: LocationCheck,
        shown: Option<&[Place]>,
    ) -> Self {
        // Without lines, messages could not be told apart at all.
        let check = if check == LocationCheck::None {
            LocationCheck::Line
        } else {
            check
        };
        let mut recovery = Self {
            found: vec![None; errors.len()],
            spurious: Vec::new(),
            asked: match shown {
                Some(shown) => Self::compare(errors, shown, check, None)
                    .found
                    .iter()
                    .map(Option::is_some)
                    .collect(),
                None => vec![true; errors.len()],
            },
        };
        for (index, place) in places.iter().enumerate() {
            // A message printed to both the screen and a listing is one message.
            if places[..index].contains(place) {
                continue;
            }
            match errors
                .iter()
                .zip(&mut recovery.found)
                .find(|(error, found)| found.is_none() && place.fits(error, check))
            {
                Some((_, found)) => *found = Some(index),
                None if shown
                    .into_iter()
                    .flatten()
                    .any(|it| place.is_at(*it, check)) => {}
                None => recovery.spurious.push(index),
            }
        }
        recovery
    }

    /// The share of faults found, less half a fault for each spurious message. It is halved if the
    /// first message is not about the first fault, since no recovery can be blamed for that one.
    pub fn credit(&self) -> f64 {
        let asked = || {
            self.found
                .iter()
                .zip(&self.asked)
                .filter(|(_, asked)| **asked)
        };
        let missed = asked().filter(|(found, _)| found.is_none()).count() as f64;
        let lost = (missed + self.spurious.len() as f64 / 2.0) / asked().count().max(1) as f64;
        let share = (1.0 - lost).max(0.0);
        if self.asked[0] && self.found[0].is_none() || self.spurious.first() == Some(&0) {
            share / 2.0
        } else {
            share
        }
    }
}
