//! What the ways to follow diagonals have in common.

use super::slide::Slider;
use crate::path::Trail;
use crate::problem::Exact;
use crate::terms::Error;

/// A way through the grid that slides.
pub(super) trait Walk {
    /// Fails if the walk cannot end within the memory budget.
    fn check_memory(&self) -> Result<(), Error>;

    /// Does a little work, and returns the best gain once it is known.
    fn step(&mut self, slider: &mut dyn Slider) -> Result<Option<i128>, Error>;

    /// A path with that gain.
    fn trace(&self, exact: &Exact, gain: i128, slider: &mut dyn Slider) -> Result<Trail, Error>;

    /// The most that a path can gain, given the levels that have fallen short.
    fn ceiling(&self) -> Option<i128>;

    fn work(&self) -> f64;

    fn work_left(&self) -> f64;

    /// The least that all its work can come to.
    fn least_work(&self) -> f64 {
        0.0
    }
}
