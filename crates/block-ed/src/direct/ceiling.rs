//! How much a path can still gain from a vertex on.

use dist_tables::{Gains, Letter};

use crate::job::Job;

/// Bands start and end on multiples of this, or at the end of a string.
pub(super) const GRAIN: usize = 32;

/// Each letter left can gain at most what its best partner gives. For Levenshtein costs this is
/// the bound by the difference of the remaining lengths.
pub(super) struct Ceilings {
    rows: Vec<u64>,
    columns: Vec<u64>,
}

impl Ceilings {
    pub(super) fn new(job: &Job<'_>, gains: &Gains, a: &[Letter], b: &[Letter]) -> Self {
        let [best_a, best_b] = job.best_gains(gains);
        Self { rows: suffix_sums(a, &best_a), columns: suffix_sums(b, &best_b) }
    }

    /// The bounds from the rest of A and from the rest of B.
    #[inline]
    pub(super) fn sides(&self, row: usize, column: usize) -> (u64, u64) {
        (self.rows[row.div_ceil(GRAIN)], self.columns[column.div_ceil(GRAIN)])
    }

    /// The bound at a vertex on the grain. It never rises downwards or to the right.
    #[inline]
    pub(super) fn at(&self, row: usize, column: usize) -> u64 {
        let (by_rows, by_columns) = self.sides(row, column);
        by_rows.min(by_columns)
    }
}

fn suffix_sums(letters: &[Letter], best: &[u64]) -> Vec<u64> {
    let mut sums = vec![0; letters.len().div_ceil(GRAIN) + 1];
    for (at, grain) in letters.chunks(GRAIN).enumerate().rev() {
        sums[at] = sums[at + 1] + grain.iter().map(|letter| best[letter.index()]).sum::<u64>();
    }
    sums
}
