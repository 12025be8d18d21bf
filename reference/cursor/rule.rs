//! Entering and leaving rules, and the limit on how deep they nest.

use std::ops::{Deref, DerefMut};

use super::Cursor;
use crate::tree::Mark;
use crate::{Limit, Step};

/// The cursor, while it is inside one rule. Dropping this leaves the rule.
pub struct Rule<'c, 's> {
    cursor: &'c mut Cursor<'s>,
    start: Mark,
    outer: &'static str,
}

/// What can nest. Each has its own count, so `while … do begin` is one level, not two.
#[derive(Clone, Copy)]
pub enum Nesting {
    Procedure,
    Type,
    Block,
    Statement,
    Expression,
}

impl Nesting {
    pub const KINDS: usize = Self::Expression as usize + 1;
}

impl<'s> Cursor<'s> {
    /// Enters the rule that the grammar calls `name`.
    #[inline]
    pub fn rule(&mut self, name: &'static str) -> Rule<'_, 's> {
        self.trace(|| Step::Enter(name));
        let outer = std::mem::replace(&mut self.rule, name);
        Rule {
            start: self.mark(),
            outer,
            cursor: self,
        }
    }

    /// Parses something one level deeper. Every cycle of calls among the rules passes through here.
    pub fn nested(&mut self, nesting: Nesting, parse: impl FnOnce(&mut Self)) {
        let Some(left) = self.levels_left[nesting as usize].checked_sub(1) else {
            let (line, column) = self.locator.locate(self.window.current.start);
            return self.give_up(Limit::Nesting { line, column });
        };
        self.levels_left[nesting as usize] = left;
        parse(self);
        self.levels_left[nesting as usize] = left + 1;
    }
}

impl Rule<'_, '_> {
    /// Makes all that this rule has built so far the children of a new node. Called in a loop,
    /// that groups to the left.
    #[inline]
    pub fn node(&mut self, label: &str) {
        self.cursor.node_from(self.start, label);
    }
}

impl Drop for Rule<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        self.cursor.rule = self.outer;
        self.cursor.trace(|| Step::Leave);
    }
}

impl<'s> Deref for Rule<'_, 's> {
    type Target = Cursor<'s>;

    fn deref(&self) -> &Cursor<'s> {
        self.cursor
    }
}

impl<'s> DerefMut for Rule<'_, 's> {
    fn deref_mut(&mut self) -> &mut Cursor<'s> {
        self.cursor
    }
}
