//! What a pass leaves for a traceback: some of its fronts, in memory linear in the rows.

use super::checkpoint::Checkpoint;
use super::strand::Strand;
use crate::budget::{Budget, Held};
use crate::engines::sweep::Reach;
use crate::kernel::Step;
use crate::path::{Tracer, Trail};
use crate::terms::Error;

/// Steps kept for each row. The traceback fills about twice the inverse of this, as a share of the
/// pass's cells.
pub(super) const fn steps_per_row<S>() -> usize {
    if size_of::<S>() > 8 { 3 } else { 12 }
}

pub(super) struct History<S> {
    checkpoints: Vec<Checkpoint<S>>,
    held: Held,
}

impl<S: Step> History<S> {
    pub(super) fn new(budget: &Budget) -> Self {
        let held = budget.open("the rows that are kept for a path");
        Self { checkpoints: Vec::new(), held }
    }

    /// Keeps the front if enough rows have passed to pay for it.
    pub(super) fn offer(&mut self, reach: &Reach, steps: &[S]) -> Result<(), Error> {
        let row = reach.row.at as usize;
        if self
            .checkpoints
            .last()
            .is_none_or(|last| (row - last.row) * steps_per_row::<S>() >= steps.len())
        {
            self.held.add((size_of_val(steps) + 2 * size_of::<Checkpoint<S>>()) as u128)?;
            let (first_column, first_gain) =
                (reach.first.place.at as usize, reach.first.gain as i64);
            self.checkpoints.push(Checkpoint {
                row,
                first_column,
                first_gain,
                steps: steps.to_vec(),
            });
        }
        Ok(())
    }

    /// Follows a path back from `vertex` to the first one. It has at least the `gain` that the pass
    /// had there. `emit` takes each stretch, the last one first, and the row where it starts.
    pub(super) fn trace(
        &self,
        [a, b]: [Strand<'_>; 2],
        ([mut row, mut column], mut gain): ([usize; 2], i64),
        tracer: &mut Tracer<'_, S>,
        mut emit: impl FnMut(&mut Trail, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut of_a = Vec::new();
        for checkpoint in self.checkpoints.iter().rev() {
            let (rows, slope) =
                (a.part(checkpoint.row..row, &mut of_a), column as f64 / row as f64);
            (column, gain) = checkpoint.trace((rows, b), (column, gain), slope, tracer)?;
            row = checkpoint.row;
            emit(&mut tracer.trail, row)?;
        }
        emit(&mut Trail::gaps([row as u64, column as u64]), 0)
    }
}
