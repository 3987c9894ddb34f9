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
mod stages;
mod strings;
mod stripe;

use dist_tables::Costs;

use crate::Error;
use crate::job::{Job, Total, Weights};
use crate::kernel::with_step;
use stages::Stages;

/// The next stage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    /// What another engine stands to save by answering first, in rough nanoseconds: the price of
    /// this stage, or of a later one that seems sure to come.
    pub(crate) stake: f64,
    /// Whether it is sure to give the answer.
    pub(crate) is_last: bool,
}

/// The engine's work in stages, between which the planner may try something else.
pub(crate) trait Staged {
    fn next_stage(&self) -> Stage;

    /// Runs the next stage, and returns the answer if that gives it.
    fn advance(&mut self) -> Result<Option<Total>, Error>;
}

/// Checks that the job is within the limits, and expands nothing yet.
pub(crate) fn start<'a>(job: &'a Job<'_>) -> Result<Box<dyn Staged + 'a>, Error> {
    match &job.weights {
        Weights::Exact(exact) => {
            with_step!(exact.gains, |S| Ok(Box::new(Stages::<S>::new(job, exact)?)))
        }
        Weights::Float(costs) => {
            job.check_plain(float::bytes_per_symbol(job))?;
            Ok(Box::new(FloatStages { job, costs, is_expanded: false }))
        }
    }
}

/// Rough nanoseconds to expand a symbol and look at it once.
const PER_SYMBOL: f64 = 8.0;

struct FloatStages<'a, 'j> {
    job: &'a Job<'j>,
    costs: &'a Costs<f64>,
    is_expanded: bool,
}

impl Staged for FloatStages<'_, '_> {
    fn next_stage(&self) -> Stage {
        let stake = if self.is_expanded {
            float::price(self.job)
        } else {
            PER_SYMBOL * self.job.symbols() as f64
        };
        Stage { stake, is_last: self.is_expanded }
    }

    fn advance(&mut self) -> Result<Option<Total>, Error> {
        if std::mem::replace(&mut self.is_expanded, true) {
            float::run(self.job, self.costs).map(Some)
        } else {
            self.job.plain(0).map(|_| None)
        }
    }
}
