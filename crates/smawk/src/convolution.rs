//! The (min,+) convolution with a convex sequence, as the row minima of a band.

use alloc::vec::Vec;
use core::cell::Cell;

use crate::monge::span;
use crate::search::{Problem, RowSearch};
use crate::{Error, Extremum, Number};

/// `result[k] = min over i of any[i] + convex[k - i]`, each with its smallest `i`, in linear time.
///
/// The result has `any.len() + convex.len() - 1` entries, or none if either is empty. Entries of `any` may be
/// [forbidden](crate#forbidden-entries), and so may the first and last ones of `convex`. A forbidden result has
/// the index 0.
///
/// ```
/// let sums = smawk::convex_convolution(&[0, 9, 1], &[4, 1, 0, 1])?;
/// assert!(sums.iter().map(|best| best.value).eq([4, 1, 0, 1, 1, 2]));
/// # Ok::<(), smawk::Error>(())
/// ```
///
/// # Errors
/// [`Error::NotConvex`] if a step of `convex` is less than the one before. That test is exact, so floats that
/// rounding has bent are refused. [`Error::Overflow`] if a sum that had to be compared does not fit `T`.
pub fn convex_convolution<T: Number>(any: &[T], convex: &[T]) -> Result<Vec<Extremum<T>>, Error> {
    let finite = span(convex.len(), |at| convex[at]);
    let bends = |&at: &usize| !T::sum_at_most([convex[at]; 2], [convex[at - 1], convex[at + 1]]);
    if let Some(index) = (finite.start + 1..finite.end.saturating_sub(1)).find(bends) {
        return Err(Error::NotConvex { index });
    }
    if any.is_empty() || convex.is_empty() {
        return Ok(Vec::new());
    }
    let (core, overflows, mut search) =
        (&convex[finite.clone()], Cell::new(false), RowSearch::new());
    // A forbidden entry of `any` is a whole column, which loses every comparison that matters.
    search.run(&Problem {
        rows: if core.is_empty() { 0 } else { any.len() + core.len() - 1 },
        columns: any.len(),
        entry: |row: usize, column: usize| {
            any[column].checked_sum(core[row - column]).unwrap_or_else(|| {
                overflows.set(true);
                any[column]
            })
        },
        span: |row: usize| (row + 1).saturating_sub(core.len())..any.len().min(row + 1),
        beats: T::lt,
    });
    let mut result = search.found;
    if let Some(value) = T::FORBIDDEN {
        let forbidden = Extremum { index: 0, value };
        result
            .iter_mut()
            .filter(|best| best.value.is_forbidden())
            .for_each(|best| *best = forbidden);
        result.splice(0..0, core::iter::repeat_n(forbidden, finite.start));
        result.resize(any.len() + convex.len() - 1, forbidden);
    }
    if overflows.get() { Err(Error::Overflow) } else { Ok(result) }
}
