//! The rows of a staggered kernel in its lanes: a run of rows in each, with the upper rows in the higher lanes.

use crate::simd::{Lane, Lanes, MOST_LANES};

/// The most rows in a lane: what the registers hold.
pub(crate) const DEPTH: usize = 4;

/// For each row of a lane, the two vectors. The second has the upper rows.
pub(crate) type Slab<V> = [[V; 2]; DEPTH];

/// Deals a value for each row out to the lanes.
#[inline(always)]
pub(crate) fn deal<T: Lane, W: Lanes<T>, const D: usize>(simd: W, values: &[T]) -> Slab<W::Vector> {
    let mut planes = [[T::default(); 2 * MOST_LANES]; D];
    for (lane, run) in values[..2 * D * W::LANES].as_chunks::<D>().0.iter().enumerate() {
        for row in 0..D {
            planes[row][(2 * W::LANES - 1) - lane] = run[row];
        }
    }
    let mut slab = [[simd.splat(T::default()); 2]; DEPTH];
    for row in 0..D {
        slab[row] = [simd.load(&planes[row]), simd.load(&planes[row][W::LANES..])];
    }
    slab
}

/// The inverse of [`deal`].
#[inline(always)]
pub(crate) fn collect<T: Lane, W: Lanes<T>, const D: usize>(
    simd: W,
    slab: Slab<W::Vector>,
    values: &mut [T],
) {
    let mut planes = [[T::default(); 2 * MOST_LANES]; D];
    for row in 0..D {
        simd.store(slab[row][0], &mut planes[row]);
        simd.store(slab[row][1], &mut planes[row][W::LANES..]);
    }
    let runs = values[..2 * D * W::LANES].as_chunks_mut::<D>().0;
    for (lane, run) in runs.iter_mut().enumerate() {
        for row in 0..D {
            run[row] = planes[row][(2 * W::LANES - 1) - lane];
        }
    }
}
