//! Ukkonen's band: the diagonals that a path within the job's limit can reach.

use std::ops::Range;

use dist_tables::{Costs, Weight};

use crate::job::{Job, Weights};

/// Far more than rounding can take from a limit.
const MARGIN: f64 = 1.0 + 1e-6;

/// A cell's diagonal is its column less its row. Without a limit, the band is the whole grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    lowest: i128,
    highest: i128,
}

impl Band {
    pub(crate) fn new(job: &Job<'_>) -> Self {
        let [delete, insert] = match &job.weights {
            Weights::Exact(exact) => cheapest_gaps(job, &exact.costs),
            Weights::Float(costs) => cheapest_gaps(job, costs),
        };
        let last = i128::from(job.b.len()) - i128::from(job.a.len());
        let forced = last.abs() as f64 * if last < 0 { delete } else { insert };
        // Each diagonal beyond those of the two corners takes one more gap of each kind.
        let detour = match job.limit {
            Some(limit) if delete + insert > 0.0 => {
                ((limit.to_f64() * MARGIN - forced) / (delete + insert)) as u64
            }
            _ => u64::MAX,
        };
        Self { lowest: last.min(0) - i128::from(detour), highest: last.max(0) + i128::from(detour) }
    }

    /// The number of diagonals.
    pub(crate) fn width(self) -> f64 {
        (self.highest - self.lowest + 1) as f64
    }

    /// Whether it holds no cell of a rectangle.
    pub(crate) fn misses(self, rows: &Range<usize>, columns: &Range<usize>) -> bool {
        columns.end as i128 - rows.start as i128 <= self.lowest
            || columns.start as i128 - rows.end as i128 >= self.highest
    }
}

/// The least costs of a deletion and of an insertion.
fn cheapest_gaps<W: Weight>(job: &Job<'_>, costs: &Costs<W>) -> [f64; 2] {
    let delete = job.a.census().map(|(a, _)| costs.delete(a)).reduce(W::lesser);
    let insert = job.b.census().map(|(b, _)| costs.insert(b)).reduce(W::lesser);
    [delete, insert].map(|cost| cost.map_or(0.0, W::to_f64))
}
