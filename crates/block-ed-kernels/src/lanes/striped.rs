//! The kernel for any matrix: a whole column of the stripe at a time, with a run of rows in each
//! lane.
//!
//! Gaps gain nothing, so a cell depends on those above it through a plain running maximum. Each
//! lane takes its own. One prefix maximum across the lanes then gives each its *carry*, the best
//! gain just above its first row, which the next column applies as it reads.
//!
//! Lanes hold gains from a base that follows the stripe's top, so they need room for ν times the
//! height. The prefix maximum has a fixed latency, which low stripes cannot spread.
//!
//! This is the striped layout of Farrar (2007).

use dist_tables::{Gains, Letter};

use super::profile::Profile;
use super::staggered::{from_lanes, into_lanes};
use crate::kernel::Kernel;
use crate::simd::{Lane, Lanes};
use crate::step::PackedStep;

/// Columns whose steps are converted at a time.
const COLUMNS: usize = 1024;

/// The fewest columns between two moves of the base.
const SLACK: u64 = 16;

/// The height of stripes whose gains fit `T`, if a useful one does.
pub(crate) fn height<T: Lane>(gains: &Gains) -> Option<usize> {
    let rows = (T::LIMIT / gains.largest().max(1)).saturating_sub(SLACK).min(512) as usize;
    (rows >= 128).then_some(rows / 64 * 64)
}

pub(crate) struct Striped<'a, T: Lane, W: Lanes<T>> {
    simd: W,
    height: usize,
    /// The base moves when the gain at the stripe's top passes this.
    highest_top: u64,
    profile: Profile<'a, T, W>,
    /// The gains down the last column, in the order of vectors and lanes.
    side: Vec<T>,
    column: Vec<W::Vector>,
    across: Vec<T>,
}

impl<'a, T: Lane, W: Lanes<T>> Striped<'a, T, W> {
    /// `height` is at most what [`height`] gives.
    pub(crate) fn new(simd: W, gains: &'a Gains, letters: usize, height: usize) -> Self {
        Self {
            simd,
            height,
            highest_top: T::LIMIT - (height as u64 + 1) * gains.largest(),
            profile: Profile::new(gains, letters),
            side: vec![T::default(); height],
            column: vec![simd.splat(T::default()); height / W::LANES],
            across: vec![T::default(); COLUMNS],
        }
    }

    /// Crosses `columns`, whose steps are in `across`. The base of `side` is its top.
    #[inline(never)]
    fn sweep_columns(&mut self, columns: &[Letter]) {
        let (simd, highest_top, depth) = (self.simd, self.highest_top, self.profile.depth());
        let (profile, across) = (&mut self.profile, &mut self.across[..]);
        let (side, column) = (&mut self.side[..], &mut self.column[..depth]);
        simd.enter(
            #[inline(always)]
            move || {
                for (vector, gains) in column.iter_mut().zip(side.chunks_exact(W::LANES)) {
                    *vector = simd.load(gains);
                }
                let zero = simd.splat(T::default());
                let mut carry = simd.shift_up(column[depth - 1], zero);
                let (mut top, mut bottom) = (0, simd.last(column[depth - 1]).get());
                for (&letter, step) in columns.iter().zip(across) {
                    if top > highest_top {
                        carry = rebase(simd, column, carry, top);
                        (top, bottom) = (0, bottom - top);
                    }
                    let best = advance(simd, column, profile.of(simd, letter), carry);
                    top += step.get();
                    carry = simd.prefix_max(simd.shift_up(best, simd.splat(T::cut(top))));
                    let below = simd.last(simd.max(carry, best)).get();
                    *step = T::cut(below - bottom);
                    bottom = below;
                }
                rebase(simd, column, carry, top);
                for (&vector, gains) in column.iter().zip(side.chunks_exact_mut(W::LANES)) {
                    simd.store(vector, gains);
                }
            },
        );
    }
}

/// Moves `column` on by one, and returns the best gain within each lane.
#[inline(always)]
fn advance<T: Lane, W: Lanes<T>>(
    simd: W,
    column: &mut [W::Vector],
    gains: &[W::Vector],
    carry: W::Vector,
) -> W::Vector {
    let (mut diagonal, mut best) = (carry, carry);
    for (cell, &gain) in column.iter_mut().zip(gains) {
        let left = simd.max(*cell, carry);
        best = simd.max(best, simd.max(simd.add(diagonal, gain), left));
        (*cell, diagonal) = (best, left);
    }
    best
}

/// Applies the carry and takes `top` off every gain. Returns the new carry.
#[inline(always)]
fn rebase<T: Lane, W: Lanes<T>>(
    simd: W,
    column: &mut [W::Vector],
    carry: W::Vector,
    top: u64,
) -> W::Vector {
    let top = simd.splat(T::cut(top));
    for cell in column {
        *cell = simd.sub(simd.max(*cell, carry), top);
    }
    simd.sub(carry, top)
}

impl<S: PackedStep, T: Lane, W: Lanes<T>> Kernel<S> for Striped<'_, T, W> {
    fn name(&self) -> &'static str {
        "striped matrix"
    }

    fn height(&self) -> usize {
        self.height
    }

    fn load(&mut self, rows: &[Letter]) {
        let (simd, profile) = (self.simd, &mut self.profile);
        simd.enter(
            #[inline(always)]
            || profile.load(simd, rows),
        );
    }

    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]) {
        let depth = self.profile.depth();
        let (mut steps, mut gain) = (left.iter(), 0);
        for lane in 0..W::LANES {
            for vector in self.side[..depth * W::LANES].chunks_exact_mut(W::LANES) {
                gain += steps.next().map_or(0, |step| step.widen());
                vector[lane] = T::cut(gain);
            }
        }
        for (columns, top) in columns.chunks(COLUMNS).zip(top.chunks_mut(COLUMNS)) {
            into_lanes(top, &mut self.across);
            self.sweep_columns(columns);
            from_lanes(&self.across, top);
        }
        let mut above = 0;
        for (lane, run) in left.chunks_mut(depth).enumerate() {
            for (step, vector) in run.iter_mut().zip(self.side.chunks_exact(W::LANES)) {
                *step = S::narrow(vector[lane].get() - above);
                above = vector[lane].get();
            }
        }
    }
}
