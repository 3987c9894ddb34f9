//! The kernels that fit a problem, and the memory that they take.

use dist_tables::Gains;

use super::{Ceilings, Kernels};
use crate::problem::Problem;

/// A stripe has masks or gains for at most so many letters, of about so many bytes each.
const STRIPE_LETTERS: usize = 2048;
const BYTES_PER_STRIPE_LETTER: usize = 256;

impl<'a> Ceilings<'a> {
    /// Those of A and of B.
    pub(crate) fn both(problem: &'a Problem<'_>, gains: &Gains) -> [Self; 2] {
        problem.best_gains(gains).each_ref().map(|each| Self::new(each))
    }
}

impl<'a> Kernels<'a> {
    pub(crate) fn of(problem: &Problem<'_>, gains: &'a Gains) -> Self {
        Self { gains, letters: problem.letters(), isa: problem.settings.isa }
    }

    /// What one kernel takes that grows with the alphabet. The rest is some kilobytes.
    pub(crate) fn bytes(self) -> u128 {
        let stripe = self.letters.min(STRIPE_LETTERS) * BYTES_PER_STRIPE_LETTER;
        (self.letters * size_of::<usize>() + stripe) as u128
    }
}
