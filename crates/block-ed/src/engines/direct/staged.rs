//! The work of `direct`, in stages.

use crate::engines::Solution;
use crate::terms::Error;

/// Rough nanoseconds to expand a symbol and look at it once.
pub(super) const PER_SYMBOL: f64 = 8.0;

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
    fn advance(&mut self) -> Result<Option<Solution>, Error>;
}
