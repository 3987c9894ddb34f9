//! An engine that works in instalments, so that the planner can try it at a bounded cost.

use super::Solution;
use crate::terms::Error;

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
