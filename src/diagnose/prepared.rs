//! A lab's cases, prepared for holding theories against them. Shared by a whole class, and built
//! only on demand.

use std::sync::{Arc, OnceLock};

use super::traits::{Sightings, Trait};
use super::{shape, surface};
use crate::case::{Case, Expected, LocationCheck, Tree};
use crate::grammar::Parser;
use crate::grammar::faults::{Fault, Faults, Precision, ScannedCase};
use crate::lab::Lab;

pub struct PreparedLab<'a> {
    pub lab: &'a Lab,
    faults: Faults<'a>,
    subjects: OnceLock<Vec<Arc<Subject>>>,
    /// The basic faults, and the further ones.
    catalogue: OnceLock<[Vec<Fault>; 2]>,
}

/// A case, and what can be known of it without running it.
pub struct Subject {
    pub case: Case,
    pub scanned: ScannedCase,
    surface: OnceLock<Sightings>,
    shape: OnceLock<Sightings>,
}

impl<'a> PreparedLab<'a> {
    pub fn new(lab: &'a Lab) -> Self {
        Self {
            lab,
            faults: Faults::new(lab.oracle.parser()),
            subjects: OnceLock::new(),
            catalogue: OnceLock::new(),
        }
    }

    pub fn parser(&self) -> &'a Parser {
        self.lab.oracle.parser()
    }

    pub fn faults(&self) -> &Faults<'a> {
        &self.faults
    }

    /// One for each of the lab's cases.
    pub fn subjects(&self) -> &[Arc<Subject>] {
        let subject = |case: &Case| Arc::new(self.subject(case.clone()));
        self.subjects
            .get_or_init(|| self.lab.cases.iter().map(subject).collect())
    }

    /// It is as strict as the lab's checks.
    pub fn subject(&self, case: Case) -> Subject {
        let precision = match self.lab.checks.location {
            LocationCheck::None => Precision::Anywhere,
            LocationCheck::Line => Precision::Line,
            LocationCheck::Column => Precision::Column,
        };
        let scanned = ScannedCase::new(
            self.parser(),
            &case.source,
            precision,
            has_graded_tree(&case),
        );
        let scanned = match case.grouping() {
            Some(asked) => scanned.watching(asked.operands.iter().map(|it| it.span.start)),
            None => scanned,
        };
        Subject {
            case,
            scanned,
            surface: OnceLock::new(),
            shape: OnceLock::new(),
        }
    }

    pub(super) fn catalogue(&self) -> &[Vec<Fault>; 2] {
        self.catalogue
            .get_or_init(|| [self.faults().basic(), self.faults().further()])
    }
}

impl Subject {
    pub fn surface(&self, parser: &Parser) -> &Sightings {
        let traits =
            || Sightings::of(|note| surface::traits(parser, &self.case, &self.scanned, note));
        self.surface.get_or_init(traits)
    }

    pub fn shape(&self, parser: &Parser) -> &Sightings {
        let traits =
            || Sightings::of(|note| shape::traits(parser, &self.case, &self.scanned, note));
        self.shape.get_or_init(traits)
    }

    /// If the case has the trait, the byte at which that first shows, if it has a place.
    pub fn shows(&self, parser: &Parser, wanted: Trait) -> Option<Option<usize>> {
        match wanted.is_of_shape() {
            true => self.shape(parser).find(wanted),
            false => self.surface(parser).find(wanted),
        }
    }

    /// False for a case that was settled under another variant of the grammar.
    pub fn is_current(&self) -> bool {
        self.case.is_valid() == self.scanned.error.is_none()
    }
}

pub fn has_graded_tree(case: &Case) -> bool {
    matches!(
        case.expected,
        Expected::Accept(Tree::Exact(_) | Tree::Grouping(_))
    )
}
