//! Work in stages, between which the planner may try something else.

use dist_tables::Costs;

use super::prices::EXPAND;
use crate::budget::Budget;
use crate::methods::float;
use crate::methods::method::Solution;
use crate::problem::Problem;
use crate::terms::Error;

/// What another method stands to save by answering first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stake {
    pub(super) spent: f64,
    /// The price of the next stage.
    pub(super) next: f64,
    /// All that is likely to be left.
    pub(super) left: f64,
    /// Whether that is a price, and not a guess at the pace of a memo.
    pub(super) is_firm: bool,
}

pub(super) trait Staged {
    fn stake(&self) -> Stake;

    /// Runs the next stage, and returns the answer if that gives it.
    fn advance(&mut self) -> Result<Option<Solution>, Error>;
}

/// `direct` in `f64`. It expands the strings first, so that the planner can look at them.
pub(super) struct FloatStages<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    costs: &'a Costs<f64>,
    is_expanded: bool,
}

impl<'a> FloatStages<'a> {
    pub(super) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        costs: &'a Costs<f64>,
    ) -> Result<Self, Error> {
        problem.afford_plain(float::bytes_per_symbol(problem), budget)?;
        Ok(Self { problem, budget, costs, is_expanded: false })
    }
}

impl Staged for FloatStages<'_> {
    fn stake(&self) -> Stake {
        let next = if self.is_expanded {
            float::price(self.problem)
        } else {
            EXPAND * self.problem.symbols() as f64
        };
        Stake { spent: 0.0, next, left: next, is_firm: self.is_expanded }
    }

    fn advance(&mut self) -> Result<Option<Solution>, Error> {
        if std::mem::replace(&mut self.is_expanded, true) {
            float::run(self.problem, self.budget, self.costs).map(Some)
        } else {
            self.problem.plain(0, self.budget).map(|_| None)
        }
    }
}
