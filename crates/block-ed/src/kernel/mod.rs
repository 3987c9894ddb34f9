//! Kernels fill a block of the grid, given the two sides where paths come in.
//!
//! They work on [`Gains`]. A side holds *steps*: by how much the best gain rises from each vertex
//! to the next, downwards or to the right. A step is between 0 and ν at any length of string, and
//! the grid's own first row and column are all zeros.

mod bit_cell;
mod bit_parallel;
mod bit_sweep;
mod float;
mod match_masks;
mod pair_lanes;
mod pairing;
mod profile;
mod recorder;
mod scalar;
pub(crate) mod simd;
mod speed;
mod staggered;
mod step;
mod striped;
#[cfg(test)]
mod tests;
mod text_lanes;
mod unit_costs;
mod weighted;

use dist_tables::{Gains, Letter};

pub(crate) use float::FloatStripe;
pub(crate) use pair_lanes::PairLanes;
pub(crate) use recorder::Recorder;
use recorder::ScalarRecorder;
use simd::Isa;
pub(crate) use speed::Speed;
pub(crate) use step::{Step, with_step};
pub(crate) use text_lanes::TextLanes;
pub(crate) use unit_costs::UnitCosts;
use weighted::Weighted;

/// Fills blocks one stripe of rows at a time.
pub(crate) trait Kernel<S: Step>: Send {
    /// What it is, for reports.
    fn name(&self) -> &'static str;

    /// The most rows that a stripe may have: a multiple of 64.
    fn height(&self) -> usize;

    /// Makes `rows` the stripe. There is at least one.
    fn load(&mut self, rows: &[Letter]);

    /// Crosses `columns` with the stripe. `left` becomes the right side, and `top` the bottom.
    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]);

    /// Fills a block of any size. `left` becomes its right side, and `top` its bottom.
    fn fill(&mut self, rows: &[Letter], columns: &[Letter], left: &mut [S], top: &mut [S]) {
        let height = self.height();
        for (rows, left) in rows.chunks(height).zip(left.chunks_mut(height)) {
            self.load(rows);
            self.sweep(columns, left, top);
        }
    }
}

/// A kernel of any kind.
pub(crate) type AnyKernel<'a, S> = Box<dyn Kernel<S> + 'a>;

/// What is needed to make a kernel. Each thread makes its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels<'a> {
    pub(crate) gains: &'a Gains,
    /// The size of the alphabet.
    pub(crate) letters: usize,
    pub(crate) isa: Isa,
}

impl<'a> Kernels<'a> {
    /// The fastest kernel for these gains.
    pub(crate) fn make<S: Step>(self) -> AnyKernel<'a, S> {
        S::bit_parallel(self).unwrap_or_else(|| Weighted::choose(self).make(self))
    }

    /// The fastest recorder for these gains.
    pub(crate) fn recorder<S: Step>(self) -> Box<dyn Recorder<S> + 'a> {
        S::bit_recorder(self).unwrap_or_else(|| Box::new(ScalarRecorder::new(self.gains)))
    }

    /// What the work of the kernel from [`Self::make`] costs.
    pub(crate) fn speed(self) -> Speed {
        let speed = match UnitCosts::of(self.gains) {
            Some(UnitCosts::Levenshtein) => {
                Speed { per_cell: 0.01, per_row: 3.0, least_rows: 512.0, leaf: 256 }
            }
            Some(UnitCosts::Indel) => {
                Speed { per_cell: 0.006, per_row: 3.0, least_rows: 512.0, leaf: 256 }
            }
            None => Weighted::choose(self).speed(),
        };
        speed.on(self.isa)
    }

    fn bit_parallel(self) -> Option<AnyKernel<'a, u8>> {
        Some(UnitCosts::of(self.gains)?.kernel(self.isa, self.letters))
    }

    fn bit_recorder(self) -> Option<Box<dyn Recorder<u8>>> {
        Some(UnitCosts::of(self.gains)?.recorder(self.isa, self.letters))
    }
}
