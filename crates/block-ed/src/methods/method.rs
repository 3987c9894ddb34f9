//! An engine that works in instalments, so that the planner can try it at a bounded cost.

use crate::budget::Budget;
use crate::problem::Problem;
use crate::script::Script;
use crate::terms::{Error, Total};

/// Work is counted, in rough nanoseconds, and never read from a clock.
pub(crate) trait Attempt {
    /// Does about this much more work, and returns the answer if it is found.
    fn resume(&mut self, work: f64) -> Result<Option<Solution>, Error>;

    /// The work that is left, at the pace so far.
    fn work_left(&self) -> f64;

    /// The least that all its work can come to.
    fn least_work(&self) -> f64 {
        0.0
    }

    /// Works until the answer is found.
    fn finish(&mut self) -> Result<Solution, Error> {
        loop {
            if let Some(total) = self.resume(1e12)? {
                return Ok(total);
            }
        }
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
