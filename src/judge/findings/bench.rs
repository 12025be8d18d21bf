//! A lab's cases, prepared for faulty parsers. Shared by a whole class, and built only on demand.

use std::sync::OnceLock;

use super::traits::Index;
use super::{shape, surface};
use crate::grammar::faults::{Fault, Faults, Precision, Specimen};
use crate::lab::{Case, Expected, Lab, LocationCheck, Tree};

pub struct Bench<'a> {
    pub lab: &'a Lab,
    faults: OnceLock<Faults<'a>>,
    specimens: OnceLock<Vec<Specimen>>,
    /// The basic faults, and the further ones.
    catalogue: OnceLock<[Vec<Fault>; 2]>,
    surface: OnceLock<Index>,
    shape: OnceLock<Index>,
}

impl<'a> Bench<'a> {
    pub fn new(lab: &'a Lab) -> Self {
        Self {
            lab,
            faults: OnceLock::new(),
            specimens: OnceLock::new(),
            catalogue: OnceLock::new(),
            surface: OnceLock::new(),
            shape: OnceLock::new(),
        }
    }

    pub fn faults(&self) -> &Faults<'a> {
        self.faults.get_or_init(|| Faults::new(&self.lab.oracle.parser))
    }

    /// One for each of the lab's cases, as strict as the lab's checks.
    pub fn specimens(&self) -> &[Specimen] {
        let precision = match self.lab.checks.location {
            LocationCheck::None => Precision::Anywhere,
            LocationCheck::Line => Precision::Line,
            LocationCheck::Column => Precision::Column,
        };
        let specimen = |case: &Case| {
            let specimen = Specimen::new(
                &self.lab.oracle.parser,
                &case.source,
                precision,
                has_graded_tree(case),
            );
            match case.probe() {
                Some(asked) => {
                    specimen.watching(asked.operands.iter().map(|operand| operand.span.start))
                }
                None => specimen,
            }
        };
        self.specimens.get_or_init(|| self.lab.cases.iter().map(specimen).collect())
    }

    pub(super) fn catalogue(&self) -> &[Vec<Fault>; 2] {
        self.catalogue.get_or_init(|| [self.faults().basic(), self.faults().further()])
    }

    pub(super) fn surface_traits(&self) -> &Index {
        self.surface.get_or_init(|| Index::new(self, surface::traits))
    }

    pub(super) fn shape_traits(&self) -> &Index {
        self.shape.get_or_init(|| Index::new(self, shape::traits))
    }
}

pub fn has_graded_tree(case: &Case) -> bool {
    matches!(case.expected, Expected::Accept(Tree::Exact(_) | Tree::Grouping(_)))
}
