//! Ukkonen's band: the diagonals that a path within the problem's limit can reach.

use std::ops::Range;

use super::{Problem, Weights};
use crate::terms::ROUNDING_MARGIN;

/// A cell's diagonal is its column less its row. Without a limit, the band is the whole grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LimitBand {
    lowest: i128,
    highest: i128,
}

impl LimitBand {
    pub(crate) fn new(problem: &Problem<'_>) -> Self {
        let [delete, insert] = match &problem.weights {
            Weights::Exact(exact) => problem.cheapest_gaps(&exact.costs),
            Weights::Float(costs) => problem.cheapest_gaps(costs),
        };
        let last = i128::from(problem.b.len()) - i128::from(problem.a.len());
        let forced = last.abs() as f64 * if last < 0 { delete } else { insert };
        // Each diagonal beyond those of the two corners takes one more gap of each kind.
        let detour = match problem.limit {
            Some(limit) if delete + insert > 0.0 => {
                ((limit.to_f64() * ROUNDING_MARGIN - forced) / (delete + insert)) as u64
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Kind, audit};

    #[test]
    fn audit_the_band_of_a_limit() {
        audit(Kind::ALL, |case, verdict| {
            case.with_problem(false, |mut problem, _| {
                let limit = case.truth.distance() + case.rng().i64(0..3);
                problem.limit = Some(limit.into());
                let band = LimitBand::new(&problem);
                for [i, j] in case.vertices().filter(|vertex| !vertex.contains(&0)) {
                    if band.misses(&(i - 1..i), &(j - 1..j)) {
                        verdict.at_most(limit + 1, case.truth.through([i, j]), [i, j]);
                        verdict.saves(true);
                    }
                }
            });
        });
    }
}
