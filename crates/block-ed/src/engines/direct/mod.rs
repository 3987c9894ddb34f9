//! The `direct` engine: a kernel over the part of the grid that a best path can cross.
//!
//! A narrow beam finds a good path. Its gain is a floor, and the exact pass then drops every cell
//! from which the floor is out of reach. The work is about the length times the distance, so it
//! does badly on long, dissimilar strings however well they compress.

mod ceiling;
mod float;
mod float_history;
mod front;
mod history;
mod meeting;
mod pass;
mod route;
mod seed_index;
mod seeds;
mod staged;
mod stages;
mod strings;
mod stripe;

use dist_tables::Costs;

use crate::budget::Budget;
use crate::engines::Solution;
use crate::kernel::with_step;
use crate::problem::{Problem, Weights};
use crate::terms::Error;
use staged::{PER_SYMBOL, Stage, Staged};
use stages::Stages;

/// Checks that the problem is within the limits, and expands nothing yet.
pub(crate) fn start<'a>(
    problem: &'a Problem<'_>,
    budget: &'a Budget,
) -> Result<Box<dyn Staged + 'a>, Error> {
    match &problem.weights {
        Weights::Exact(exact) => {
            with_step!(exact.gains, |S| Ok(Box::new(Stages::<S>::new(problem, budget, exact)?)))
        }
        Weights::Float(costs) => {
            problem.afford_plain(float::bytes_per_symbol(problem), budget)?;
            Ok(Box::new(FloatStages { problem, budget, costs, is_expanded: false }))
        }
    }
}

struct FloatStages<'a, 'j> {
    problem: &'a Problem<'j>,
    budget: &'a Budget,
    costs: &'a Costs<f64>,
    is_expanded: bool,
}

impl Staged for FloatStages<'_, '_> {
    fn next_stage(&self) -> Stage {
        let stake = if self.is_expanded {
            float::price(self.problem)
        } else {
            PER_SYMBOL * self.problem.symbols() as f64
        };
        Stage { stake, is_last: self.is_expanded }
    }

    fn advance(&mut self) -> Result<Option<Solution>, Error> {
        if std::mem::replace(&mut self.is_expanded, true) {
            float::run(self.problem, self.budget, self.costs).map(Some)
        } else {
            self.problem.plain(0, self.budget).map(|_| None)
        }
    }
}
