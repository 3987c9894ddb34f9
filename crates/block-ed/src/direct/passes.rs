//! Passes down the grid, a stripe of rows at a time.

use std::ops::Range;

use dist_tables::Letter;

use super::ceiling::{Ceilings, GRAIN};
use super::front::Front;
use crate::Error;
use crate::kernel::{AnyKernel, Kernels, Step};
use crate::meter::Meter;

pub(super) struct Passes<'a, S> {
    a: &'a [Letter],
    b: &'a [Letter],
    ceilings: &'a Ceilings,
    meter: &'a Meter,
    kernel: AnyKernel<'a, S>,
    front: Front<S>,
    /// The steps down the right end of the stripe, as far as it has come.
    side: Vec<S>,
}

impl<'a, S: Step> Passes<'a, S> {
    pub(super) fn new(
        kernels: Kernels<'a>,
        a: &'a [Letter],
        b: &'a [Letter],
        ceilings: &'a Ceilings,
        meter: &'a Meter,
    ) -> Self {
        let kernel = kernels.make();
        meter.used_kernel(kernel.name());
        Self { a, b, ceilings, meter, kernel, front: Front::new(b.len()), side: Vec::new() }
    }

    /// The gain of a good path: the best that stays within `reach` columns of the most promising
    /// vertex of each stripe.
    pub(super) fn beam(&mut self, reach: usize) -> Result<u64, Error> {
        self.meter.phase("bound", self.a.len() as u64);
        self.front.reset();
        self.front.extend(reach);
        for rows in self.stripes() {
            self.start_stripe(&rows, rows.len() + reach / 4)?;
            self.end_stripe();
            // Half the cost of the gaps ahead: all of it would make spending them early look free,
            // and none would let the beam lag.
            let promise = |&(column, gain): &(usize, u64)| {
                let (by_rows, by_columns) = self.ceilings.sides(rows.end, column);
                4 * gain + 2 * by_rows.min(by_columns) + by_rows + by_columns
            };
            if rows.end < self.a.len() {
                let centre = self.front.grains().max_by_key(promise).map_or(0, |best| best.0);
                self.front.trim(|column, _| column.abs_diff(centre) <= reach);
            }
        }
        Ok(self.front.last)
    }

    /// The best gain, if it is at least `floor`.
    pub(super) fn exact(&mut self, floor: u64) -> Result<Option<u64>, Error> {
        self.meter.phase("fill", self.a.len() as u64);
        self.front.reset();
        for rows in self.stripes() {
            self.start_stripe(&rows, rows.len())?;
            let mut more = 2 * GRAIN;
            while self.front.window.end < self.b.len() && self.side_reaches(&rows, floor) {
                let columns = self.front.extend(more);
                self.sweep(columns);
                more *= 2;
            }
            self.end_stripe();
            if !self.front.trim(|column, gain| gain + self.ceilings.at(rows.end, column) >= floor) {
                return Ok(None);
            }
        }
        Ok(Some(self.front.last))
    }

    fn stripes(&self) -> impl Iterator<Item = Range<usize>> + use<S> {
        let (rows, height) = (self.a.len(), self.kernel.height());
        (0..rows).step_by(height).map(move |row| row..rows.min(row + height))
    }

    /// Crosses the window, widened by `more` columns.
    fn start_stripe(&mut self, rows: &Range<usize>, more: usize) -> Result<(), Error> {
        self.kernel.load(&self.a[rows.clone()]);
        self.side.clear();
        self.side.resize(rows.len(), S::default());
        self.front.extend(more);
        self.sweep(self.front.window.clone());
        self.meter.advance(rows.len() as u64)
    }

    fn sweep(&mut self, columns: Range<usize>) {
        self.kernel.sweep(&self.b[columns.clone()], &mut self.side, &mut self.front.steps[columns]);
    }

    fn end_stripe(&mut self) {
        self.front.last += S::total(&self.side);
        self.meter.add("cells", (self.side.len() * self.front.window.len()) as u64);
    }

    /// Whether a path with the gain `floor` could leave the stripe on the right.
    fn side_reaches(&self, rows: &Range<usize>, floor: u64) -> bool {
        let mut gain = self.front.last;
        rows.clone().step_by(GRAIN).zip(self.side.chunks(GRAIN)).any(|(row, steps)| {
            gain += S::total(steps);
            gain + self.ceilings.at(row, self.front.window.end) >= floor
        })
    }
}
