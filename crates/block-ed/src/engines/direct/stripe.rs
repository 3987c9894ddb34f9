//! A stripe of rows on its way across the grid, on one thread or several.

use dist_tables::Letter;

use crate::budget::{Budget, Held, wavefront};
use crate::kernel::{AnyKernel, Kernels, Step};
use crate::terms::Error;

/// Work, in rough nanoseconds, that makes a tile worth scheduling.
const TILE_WORK: f64 = 15_000.0;

/// Columns crossed between looks at the clock.
const MOST_COLUMNS: usize = 1 << 20;

pub(super) struct Stripe<'a, S> {
    kernels: Kernels<'a>,
    budget: &'a Budget,
    /// A kernel for each part of the stripe, so that the parts can follow one another.
    parts: Vec<AnyKernel<'a, S>>,
    height: usize,
    /// The fewest columns in a tile.
    tile: usize,
    /// The steps down the right end of the stripe, as far as it has come.
    pub(super) side: Vec<S>,
    cells: u64,
    held: Held,
}

impl<'a, S: Step> Stripe<'a, S> {
    pub(super) fn new(kernels: Kernels<'a>, budget: &'a Budget) -> Self {
        let kernel = kernels.make();
        let height = kernel.height();
        budget.used_kernel(kernel.name());
        let tile = ((TILE_WORK / kernels.speed().per_cell) as usize / height).max(256);
        Self {
            kernels,
            budget,
            parts: vec![kernel],
            height,
            tile,
            side: Vec::new(),
            cells: 0,
            held: budget.open("the kernels"),
        }
    }

    /// The best number of rows for a band of this width: a multiple of 64. A band is slanted and a
    /// stripe is not, so a taller one fills more cells in vain.
    pub(super) fn rows_for(&self, width: usize) -> usize {
        let threads = rayon::current_num_threads();
        let parts = (width / (12 * self.height)).min(width / (4 * self.tile)).min(4 * threads);
        if threads > 1 && parts > 1 {
            self.height * if parts > threads { parts / threads * threads } else { parts }
        } else if width < self.height && self.height >= 2 * self.kernels.speed().least_rows as usize
        {
            (self.height / 2).next_multiple_of(64)
        } else {
            self.height
        }
    }

    /// Starts a stripe whose left side is flat.
    pub(super) fn start(&mut self, rows: &[Letter]) -> Result<(), Error> {
        let count = rows.len().div_ceil(self.height);
        if self.parts.len() < count || self.held.bytes() == 0 {
            self.held.set(count as u128 * self.kernels.bytes())?;
            self.parts.resize_with(count, || self.kernels.make());
        }
        self.parts
            .iter_mut()
            .zip(rows.chunks(self.height))
            .for_each(|(part, rows)| part.load(rows));
        self.side.clear();
        self.side.resize(rows.len(), S::default());
        Ok(())
    }

    /// Crosses `columns`, whose steps go from the stripe's top to its bottom.
    pub(super) fn cross(&mut self, columns: &[Letter], steps: &mut [S]) -> Result<(), Error> {
        self.cells += (self.side.len() * columns.len()) as u64;
        if self.side.len() <= self.height && columns.len() <= MOST_COLUMNS {
            self.parts[0].sweep(columns, &mut self.side, steps);
            return Ok(());
        }
        let width = (columns.len() / (12 * rayon::current_num_threads()))
            .clamp(self.tile, MOST_COLUMNS.max(self.tile));
        let mut parts: Vec<_> =
            self.parts.iter_mut().zip(self.side.chunks_mut(self.height)).collect();
        let mut tiles: Vec<_> = columns.chunks(width).zip(steps.chunks_mut(width)).collect();
        wavefront(&mut parts, &mut tiles, |(kernel, side), (columns, steps)| {
            kernel.sweep(columns, side, steps);
            self.budget.advance(0)
        })
    }
}

impl<S> Drop for Stripe<'_, S> {
    fn drop(&mut self) {
        self.budget.add("cells", self.cells);
    }
}
