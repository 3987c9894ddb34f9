//! The one interface between the solver and a method: an estimate, and a way to go on.
//!
//! Work is counted, in rough nanoseconds of one x86-64 core, and never read from a clock.

use crate::budget::Budget;
use crate::problem::Problem;
use crate::script::Script;
use crate::terms::{Error, Total};

/// A way to solve a problem that can be paused, so that the solver can try it at a bounded cost.
pub(crate) trait Method {
    fn estimate(&self) -> Estimate;

    /// Does about `quota` more work, and returns the answer if that gives it.
    fn resume(&mut self, quota: f64) -> Result<Option<Solution>, Error>;

    /// Works until the answer is found.
    fn finish(&mut self) -> Result<Solution, Error> {
        loop {
            if let Some(solution) = self.resume(1e12)? {
                return Ok(solution);
            }
        }
    }
}

/// What a method knows of its own work.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    /// The work so far.
    pub(crate) done: f64,
    /// The work up to its next pause, if it chooses its own pauses.
    pub(crate) next: f64,
    /// The work that is likely to be left.
    pub(crate) likely: f64,
    /// The least that all its work can come to.
    pub(crate) least: f64,
    /// Whether the likely work is a price, and not a guess that only running can check.
    pub(crate) is_firm: bool,
}

impl Estimate {
    /// That of a method that has one step left, at this price.
    pub(crate) fn firm(price: f64) -> Self {
        Self { next: price, likely: price, is_firm: true, ..Self::default() }
    }
}

pub(crate) struct Solution {
    /// The weight of the lightest path or, if that is over the problem's limit, any that is too.
    pub(crate) total: Total,
    /// That path, if the problem wants it and it is within the limit.
    pub(crate) script: Option<Script>,
    /// Whether it is only a good path, which the settings allowed.
    pub(crate) is_approximate: bool,
}

impl Solution {
    /// The weight of the lightest path, with the path from `trace` if that is wanted.
    pub(crate) fn traced(
        problem: &Problem<'_>,
        budget: &Budget,
        total: Total,
        trace: impl FnOnce() -> Result<Script, Error>,
    ) -> Result<Self, Error> {
        if !problem.wants_path || problem.is_over(total) {
            return Ok(total.into());
        }
        budget.at_least(total);
        budget.at_most(total);
        budget.phase_in_shares("trace");
        Ok(Self { total, script: Some(trace()?), is_approximate: false })
    }
}

impl From<Total> for Solution {
    fn from(total: Total) -> Self {
        Self { total, script: None, is_approximate: false }
    }
}
