//! Kinds of token, and sets of them that fit in one machine word.

use std::ops::BitOr;

/// A kind of token: the place of a terminal in its language's vocabulary, or one of the four below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u8);

pub const END_OF_INPUT: Kind = Kind(60);
pub const ILLEGAL_CHARACTER: Kind = Kind(61);
pub const UNCLOSED_COMMENT: Kind = Kind(62);
pub const UNCLOSED_STRING: Kind = Kind(63);

/// A set of kinds, such as FIRST or FOLLOW of a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set(u64);

impl Set {
    pub const EMPTY: Self = Self(0);

    pub const fn of(kinds: &[Kind]) -> Self {
        Self::EMPTY.with(kinds)
    }

    pub const fn with(mut self, mut kinds: &[Kind]) -> Self {
        while let [kind, rest @ ..] = kinds {
            self.0 |= 1 << kind.0;
            kinds = rest;
        }
        self
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, kind: Kind) -> bool {
        self.0 & (1 << kind.0) != 0
    }

    /// The members, in the order of the vocabulary.
    pub fn kinds(mut self) -> impl Iterator<Item = Kind> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| Kind(self.0.trailing_zeros() as u8))?;
            self.0 &= self.0 - 1;
            Some(lowest)
        })
    }
}

impl PartialEq<Kind> for Set {
    fn eq(&self, kind: &Kind) -> bool {
        *self == Self::from(*kind)
    }
}

impl From<Kind> for Set {
    fn from(kind: Kind) -> Self {
        Self(1 << kind.0)
    }
}

impl<T: Into<Set>> BitOr<T> for Set {
    type Output = Set;

    fn bitor(self, other: T) -> Set {
        self.union(other.into())
    }
}

impl<T: Into<Set>> BitOr<T> for Kind {
    type Output = Set;

    fn bitor(self, other: T) -> Set {
        Set::from(self) | other
    }
}
