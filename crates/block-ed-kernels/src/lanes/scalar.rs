//! The kernel for any gains, a cell at a time.

use dist_tables::{Gains, Letter};

use crate::kernel::Kernel;
use crate::step::PackedStep;

pub(crate) struct Scalar<'a> {
    gains: &'a Gains,
    rows: Vec<Letter>,
}

impl<'a> Scalar<'a> {
    pub(crate) fn new(gains: &'a Gains) -> Self {
        Self { gains, rows: Vec::new() }
    }
}

impl<S: PackedStep> Kernel<S> for Scalar<'_> {
    fn name(&self) -> &'static str {
        "scalar"
    }

    fn height(&self) -> usize {
        128
    }

    fn load(&mut self, rows: &[Letter]) {
        rows.clone_into(&mut self.rows);
    }

    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]) {
        for (&a, side) in self.rows.iter().zip(left) {
            let mut down = side.widen();
            for (&b, above) in columns.iter().zip(top.iter_mut()) {
                let across = above.widen();
                let diagonal = self.gains.gain(a, b).max(across).max(down);
                *above = S::narrow(diagonal - down);
                down = diagonal - across;
            }
            *side = S::narrow(down);
        }
    }
}
