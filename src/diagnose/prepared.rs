//! A lab's cases, prepared for faulty parsers. Shared by a whole class, and built only on demand.

use std::sync::OnceLock;

use super::traits::Index;
use super::{shape, surface};
use crate::case::{Case, Expected, LocationCheck, Tree};
use crate::grammar::faults::{Fault, Faults, Precision, ScannedCase};
use crate::lab::Lab;

pub struct PreparedLab<'a> {
    pub lab: &'a Lab,
    faults: OnceLock<Faults<'a>>,
    scanned_cases: OnceLock<Vec<ScannedCase>>,
    /// The basic faults, and the further ones.
    catalogue: OnceLock<[Vec<Fault>; 2]>,
    surface: OnceLock<Index>,
    shape: OnceLock<Index>,
}

impl<'a> PreparedLab<'a> {
    pub fn new(lab: &'a Lab) -> Self {
        Self {
            lab,
            faults: OnceLock::new(),
            scanned_cases: OnceLock::new(),
            catalogue: OnceLock::new(),
            surface: OnceLock::new(),
            shape: OnceLock::new(),
        }
    }

    pub fn faults(&self) -> &Faults<'a> {
        self.faults
            .get_or_init(|| Faults::new(self.lab.oracle.parser()))
    }

    /// One for each of the lab's cases, as strict as the lab's checks.
    pub fn scanned_cases(&self) -> &[ScannedCase] {
        let precision = match self.lab.checks.location {
            LocationCheck::None => Precision::Anywhere,
            LocationCheck::Line => Precision::Line,
            LocationCheck::Column => Precision::Column,
        };
        let scanned = |case: &Case| {
            let scanned = ScannedCase::new(
                self.lab.oracle.parser(),
                &case.source,
                precision,
                has_graded_tree(case),
            );
            match case.grouping() {
                Some(asked) => {
                    scanned.watching(asked.operands.iter().map(|operand| operand.span.start))
                }
                None => scanned,
            }
        };
        self.scanned_cases
            .get_or_init(|| self.lab.cases.iter().map(scanned).collect())
    }

    pub(super) fn catalogue(&self) -> &[Vec<Fault>; 2] {
        self.catalogue
            .get_or_init(|| [self.faults().basic(), self.faults().further()])
    }

    pub(super) fn surface_traits(&self) -> &Index {
        self.surface
            .get_or_init(|| Index::new(self, surface::traits))
    }

    pub(super) fn shape_traits(&self) -> &Index {
        self.shape.get_or_init(|| Index::new(self, shape::traits))
    }
}

pub fn has_graded_tree(case: &Case) -> bool {
    matches!(
        case.expected,
        Expected::Accept(Tree::Exact(_) | Tree::Grouping(_))
    )
}
