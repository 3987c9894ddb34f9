//! What the ways to follow diagonals have in common.

use super::extend::Extender;
use crate::budget::Budget;
use crate::problem::{Exact, Problem};
use crate::script::{Edit, Trail};
use crate::terms::Error;

/// A way through the grid that extends.
pub(super) trait Walk {
    /// Fails if the walk cannot end within the memory budget.
    fn check_memory(&self) -> Result<(), Error>;

    /// Does a little work, and returns the best gain once it is known.
    fn step(&mut self, extender: &mut dyn Extender) -> Result<Option<i128>, Error>;

    /// A path with that gain.
    fn trace(
        &mut self,
        exact: &Exact,
        gain: i128,
        extender: &mut dyn Extender,
    ) -> Result<Trail, Error>;

    /// The most that a path can gain, given the levels that have fallen short.
    fn ceiling(&self) -> Option<i128>;

    fn work(&self) -> f64;

    fn work_left(&self) -> f64;

    /// The least that all its work can come to.
    fn least_work(&self) -> f64 {
        0.0
    }
}

pub(super) struct Straight<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) budget: &'a Budget,
    pub(super) gain: i128,
    pub(super) pairs: u64,
}

impl Walk for Straight<'_> {
    fn check_memory(&self) -> Result<(), Error> {
        Ok(())
    }

    fn step(&mut self, _: &mut dyn Extender) -> Result<Option<i128>, Error> {
        Ok(Some(self.gain))
    }

    fn trace(&mut self, _: &Exact, _: i128, extender: &mut dyn Extender) -> Result<Trail, Error> {
        let (rows, columns) = (self.problem.a.len(), self.problem.b.len());
        let pairs = self.pairs;
        let (mut trail, mut at, mut extensions) = (Trail::default(), 0, 0_u64);
        let held = self.budget.open("the edit script");
        while at < pairs {
            let common = extender.common(at, at);
            let unequal = u64::from(at + common < pairs);
            trail.push(Edit::Match, common);
            trail.push(Edit::Replace, unequal);
            (at, extensions) = (at + common + unequal, extensions + 1);
            if extensions.is_multiple_of(1 << 12) {
                held.set(2 * trail.bytes() as u128)?;
                self.budget.advance(0)?;
            }
        }
        trail.push_gaps([rows - pairs, columns - pairs]);
        trail.reverse();
        Ok(trail)
    }

    fn ceiling(&self) -> Option<i128> {
        Some(self.gain)
    }

    fn work(&self) -> f64 {
        0.0
    }

    fn work_left(&self) -> f64 {
        0.0
    }
}
