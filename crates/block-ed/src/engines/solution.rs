//! What an engine returns.

use crate::budget::Budget;
use crate::path::Script;
use crate::problem::Problem;
use crate::terms::{Error, Total};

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
