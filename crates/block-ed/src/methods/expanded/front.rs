//! The live part of one row of the grid, as plain steps, and the stripe of rows that is on its way across it.

use std::ops::Range;

use block_ed_kernels::{AnyKernel, Step, fill_tiles};
use dist_tables::Letter;

use super::context::Context;
use super::history::{Directed, History};
use crate::budget::{Borrowed, Budget, Held};
use crate::methods::band::{Mark, Place, Reach};
use crate::problem::{Ceilings, skim};
use crate::terms::{Error, Size};

/// Fronts and sides are judged in stretches of this many steps.
pub(super) const GRAIN: Size = Size::new(64, [1, 2, 4]);

pub(crate) struct PlainFront<'g, 'a, S> {
    pub(super) reach: Reach,
    pub(super) directed: [Directed<'g>; 2],
    pub(super) window: Window<S>,
    pub(super) stripe: Stripe<'g, 'a, S>,
    /// The column that the open stripe has come to.
    pub(super) crossed: usize,
    pub(super) history: Option<History<S>>,
    pub(super) cells: u64,
    pub(super) budget: &'a Budget,
}

impl<S> AsRef<Reach> for PlainFront<'_, '_, S> {
    fn as_ref(&self) -> &Reach {
        &self.reach
    }
}

impl<S> Drop for PlainFront<'_, '_, S> {
    fn drop(&mut self) {
        self.budget.add("cells", self.cells);
    }
}

impl<S> PlainFront<'_, '_, S> {
    /// The last row up to `row` that is a multiple of `beat` in the string as it is stored.
    pub(crate) fn on_the_beat(&self, row: usize, beat: usize) -> usize {
        let first = self.directed[0].stored(0..0).start % beat;
        row - (row + beat - first) % beat
    }

    /// The last row of the stripe that is open.
    pub(crate) fn bottom(&self) -> u64 {
        self.reach.row.at + self.stripe.rows.len() as u64
    }

    pub(super) fn columns(&self) -> Range<usize> {
        self.reach.first.place.at as usize..self.reach.last.place.at as usize
    }
}

/// The letters and the steps of some columns, in memory that follows the front's width.
pub(super) struct Window<S> {
    /// The first column that it holds.
    base: usize,
    letters: Vec<Letter>,
    steps: Vec<S>,
    held: Held,
}

impl<S: Step> Window<S> {
    pub(super) fn new(budget: &Budget) -> Self {
        let held = budget.open("a row of the band");
        Self { base: 0, letters: Vec::new(), steps: Vec::new(), held }
    }

    /// Adds zeros to the `live` columns up to `end`, and may forget those before them.
    pub(super) fn extend(
        &mut self,
        directed: Directed<'_>,
        live: Range<usize>,
        end: usize,
    ) -> Result<(), Error> {
        self.steps.truncate(live.end - self.base);
        if end - self.base > self.letters.capacity() {
            let dead = live.start - std::mem::replace(&mut self.base, live.start);
            self.letters.drain(..dead);
            self.steps.drain(..dead);
            let room = ((end - live.start) * 5 / 4 + 4096).min(directed.letters.len() - live.start);
            if room > self.letters.capacity() {
                self.held.set((room * (size_of::<Letter>() + size_of::<S>())) as u128)?;
                self.letters.reserve_exact(room - self.letters.len());
                self.steps.reserve_exact(room - self.steps.len());
            }
        }
        let known = self.base + self.letters.len();
        directed.append(known..end.max(known), &mut self.letters);
        self.steps.resize(end - self.base, S::default());
        Ok(())
    }

    pub(super) fn letters(&self, columns: Range<usize>) -> &[Letter] {
        &self.letters[columns.start - self.base..columns.end - self.base]
    }

    pub(super) fn steps(&self, columns: Range<usize>) -> &[S] {
        &self.steps[columns.start - self.base..columns.end - self.base]
    }

    pub(super) fn both_mut(&mut self, columns: Range<usize>) -> (&[Letter], &mut [S]) {
        let range = columns.start - self.base..columns.end - self.base;
        (&self.letters[range.clone()], &mut self.steps[range])
    }

    /// What a mark changes by across some columns.
    pub(super) fn rise(&self, ceilings: Ceilings<'_>, columns: Range<usize>) -> Mark {
        rise(ceilings, self.letters(columns.clone()), self.steps(columns))
    }
}

/// The place after `letters`.
pub(super) fn span(ceilings: Ceilings<'_>, letters: &[Letter]) -> Place {
    Place { at: letters.len() as u64, ceiling: ceilings.sum(letters).into() }
}

pub(super) fn rise<S: Step>(ceilings: Ceilings<'_>, letters: &[Letter], steps: &[S]) -> Mark {
    Mark { place: span(ceilings, letters), gain: S::total(steps).into() }
}

/// Work, in rough nanoseconds, that makes a tile worth scheduling.
const TILE_WORK: f64 = 15_000.0;

/// A stripe is at most this share of the band's width tall, or the second to give each thread a part.
const HEIGHT_SHARES: [usize; 2] = [12, 6];

/// Columns crossed between looks at the clock.
const MOST_COLUMNS: usize = 1 << 20;

/// As many rows as one kernel takes.
struct Part<'g, 'a, S> {
    kernel: Borrowed<'g, AnyKernel<'a, S>>,
    cells: u64,
}

pub(crate) struct Stripe<'g, 'a, S> {
    context: &'g Context<'a, S>,
    /// They can follow one another on threads of their own.
    parts: Vec<Part<'g, 'a, S>>,
    height: usize,
    /// The fewest columns in a tile.
    tile: usize,
    pub(crate) rows: Vec<Letter>,
    /// The steps down the right end of the stripe, as far as it has come.
    pub(crate) side: Vec<S>,
    held: Held,
}

impl<'g, 'a, S: Step> Stripe<'g, 'a, S> {
    pub(crate) fn new(context: &'g Context<'a, S>) -> Result<Self, Error> {
        let held = context.budget.hold("the kernels", context.kernels.bytes())?;
        let kernel = context.spare_kernels.take();
        let height = kernel.height();
        let tile = ((TILE_WORK / context.kernels.speed().per_cell) as usize / height).max(256);
        let (parts, rows, side) = (vec![Part { kernel, cells: 0 }], Vec::new(), Vec::new());
        Ok(Self { context, parts, height, tile, rows, side, held })
    }

    pub(super) fn kernel_name(&self) -> &'static str {
        self.parts[0].kernel.name()
    }

    /// How many kernels may follow one another across a band of this width. A band is slanted and a
    /// stripe is not, so a taller one fills more cells in vain.
    pub(super) fn parts_for(&self, width: usize, threads: usize) -> usize {
        let parts = |share: usize| width / (share * self.height);
        let wanted = parts(HEIGHT_SHARES[0]).max(parts(HEIGHT_SHARES[1]).min(threads));
        wanted.min(width / (4 * self.tile)).min(4 * threads)
    }

    /// The best number of rows for a band of this width: a multiple of 64.
    pub(crate) fn rows_for(&self, width: usize, threads: usize) -> usize {
        let parts = self.parts_for(width, threads);
        let least = self.context.kernels.speed().least_rows as usize;
        if threads > 1 && parts > 1 {
            self.height * if parts > threads { parts / threads * threads } else { parts }
        } else {
            let half = (self.height / 2).next_multiple_of(64);
            if half >= least && width < half * half / least { half } else { self.height }
        }
    }

    /// Starts on its rows, with a left side of zeros.
    pub(crate) fn start(&mut self) -> Result<(), Error> {
        let count = self.rows.len().div_ceil(self.height);
        if self.parts.len() < count {
            self.held.set(count as u128 * self.context.kernels.bytes())?;
            let spare = &self.context.spare_kernels;
            self.parts.resize_with(count, || Part { kernel: spare.take(), cells: 0 });
        }
        for (part, rows) in self.parts.iter_mut().zip(self.rows.chunks(self.height)) {
            part.kernel.load(rows);
        }
        self.side.clear();
        self.side.resize(self.rows.len(), S::default());
        Ok(())
    }

    /// Crosses `columns`, whose steps go from the stripe's top to its bottom.
    pub(crate) fn cross(&mut self, columns: &[Letter], steps: &mut [S]) -> Result<(), Error> {
        let (ceilings, budget) = (self.context.ceilings, self.context.budget);
        if self.rows.len() <= self.height && columns.len() <= MOST_COLUMNS {
            let Part { kernel, cells } = &mut self.parts[0];
            *cells +=
                skim(&mut ***kernel, ceilings, [&self.rows, columns], [&mut self.side, steps]);
            return Ok(());
        }
        let width = (columns.len() / (12 * rayon::current_num_threads()))
            .clamp(self.tile, MOST_COLUMNS.max(self.tile));
        let rows = self.rows.chunks(self.height).zip(self.side.chunks_mut(self.height));
        let mut parts: Vec<_> = self.parts.iter_mut().zip(rows).collect();
        let mut tiles: Vec<_> = columns.chunks(width).zip(steps.chunks_mut(width)).collect();
        fill_tiles(&mut parts, &mut tiles, |(part, (rows, side)), (columns, steps)| {
            part.cells += skim(&mut **part.kernel, ceilings, [rows, columns], [side, steps]);
            budget.advance(0)
        })
    }

    /// The cells filled since the last call.
    pub(crate) fn take_cells(&mut self) -> u64 {
        self.parts.iter_mut().map(|part| std::mem::take(&mut part.cells)).sum()
    }
}
