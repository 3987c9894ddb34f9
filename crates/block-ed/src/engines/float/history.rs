//! What the last `f64` pass leaves for a traceback: some of its rows, in memory linear in the input.
//!
//! Between two of them, the path is looked for only to the right of the first vertex from which gaps
//! alone do not rule it out.

use dist_tables::{Costs, Letter};

use crate::budget::Budget;
use crate::kernel::FloatStripe;
use crate::path::{CostTracer, Edit, Script, Spool, gap_weights};
use crate::problem::Problem;
use crate::terms::{Error, ROUNDING_MARGIN};

/// Weights kept for each row. Fewer would widen the blocks that the traceback fills.
const WEIGHTS_PER_ROW: usize = 4;

/// The window of a row.
struct Checkpoint {
    /// Its first vertex.
    corner: [usize; 2],
    weights: Vec<f64>,
}

#[derive(Default)]
pub(super) struct FloatHistory(Vec<Checkpoint>);

impl FloatHistory {
    /// The most that it and its traceback take.
    pub(super) const BYTES_PER_SYMBOL: u64 =
        (WEIGHTS_PER_ROW * size_of::<f64>()) as u64 + CostTracer::<f64>::BYTES_PER_SYMBOL;

    /// Keeps a window if enough rows have passed to pay for it.
    pub(super) fn offer(&mut self, corner: [usize; 2], weights: &[f64]) {
        let is_due =
            |last: &Checkpoint| (corner[0] - last.corner[0]) * WEIGHTS_PER_ROW >= weights.len();
        if self.0.last().is_none_or(is_due) {
            self.0.push(Checkpoint { corner, weights: weights.to_vec() });
        }
    }

    /// A path to the grid's last vertex, which the pass reached with `weight`.
    pub(super) fn trace(
        self,
        problem: &Problem<'_>,
        budget: &Budget,
        costs: &Costs<f64>,
        [a, b]: [&[Letter]; 2],
        mut weight: f64,
    ) -> Result<Script, Error> {
        let stripe = FloatStripe::new(costs, problem.letters(), problem.settings.isa);
        let mut tracer = CostTracer::new(costs, budget).striped(stripe);
        let [_, least_insert] = problem.cheapest_gaps(costs);
        let (mut spool, [mut row, mut column]) = (Spool::default(), [a.len(), b.len()]);
        for Checkpoint { corner, mut weights } in self.0.into_iter().rev() {
            let (rows, columns) = (&a[corner[0]..row], &b[corner[1]..column]);
            // As in the pass, the window goes on by insertions.
            for &b in columns.iter().skip(weights.len() - 1) {
                weights.push(weights[weights.len() - 1] + costs.insert(b));
            }
            let straight = columns.len().checked_sub(rows.len()).filter(|&start| {
                let pairs = rows.iter().zip(&columns[start..]);
                pairs.fold(weights[start], |sum, (&a, &b)| sum + costs.replace(a, b)) <= weight
            });
            let entry = if let Some(start) = straight {
                for (a, b) in rows.iter().zip(&columns[start..]).rev() {
                    spool.trail.push(if a == b { Edit::Match } else { Edit::Replace }, 1);
                }
                spool.wind();
                start
            } else {
                let is_possible = |start: &usize| {
                    let inserts = (columns.len() - start).saturating_sub(rows.len());
                    weights[*start] + inserts as f64 * least_insert <= weight * ROUNDING_MARGIN
                };
                let start = (0..=columns.len()).find(is_possible).unwrap_or(0);
                let (columns, top) = (&columns[start..], &weights[start..]);
                let left = gap_weights(top[0], rows.iter().map(|&a| costs.delete(a)));
                let [above, entry] = tracer.trace([rows, columns], [&left, top], &mut spool)?;
                spool.trail.push(Edit::Delete, above as u64);
                start + entry
            };
            (row, column, weight) = (corner[0], corner[1] + entry, weights[entry]);
            budget.set_progress(1.0 - row as f64 / a.len() as f64);
            budget.advance(0)?;
        }
        Ok(spool.finish([row, column]))
    }
}
