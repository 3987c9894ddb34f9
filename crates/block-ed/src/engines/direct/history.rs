//! What a pass leaves for a traceback: some of its fronts, in memory linear in the rows.
//!
//! Between two of them the path is looked for in a window little wider than it is tall. The gain
//! that it must have is known, so a window that is too narrow shows, and is widened.

use std::ops::Range;

use super::strand::Strand;
use crate::budget::{Budget, Held};
use crate::engines::sweep::Reach;
use crate::kernel::Step;
use crate::path::{Edit, Tracer, Trail};
use crate::terms::Error;

/// Steps kept for each row. The traceback fills about twice the inverse of this, as a share of the
/// pass's cells.
pub(super) const STEPS_PER_ROW: usize = 12;

/// A front, in no more memory than its window.
struct Checkpoint<S> {
    row: usize,
    first_column: usize,
    first_gain: u64,
    steps: Vec<S>,
}

impl<S: Step> Checkpoint<S> {
    /// The steps into `columns`. Past the window they are those of gaps.
    fn steps(&self, columns: Range<usize>) -> &[S] {
        let at = |column: usize| (column - self.first_column).min(self.steps.len());
        &self.steps[at(columns.start)..at(columns.end)]
    }

    fn gain(&self, column: usize) -> u64 {
        self.first_gain + S::total(self.steps(self.first_column..column))
    }
}

pub(super) struct History<S> {
    checkpoints: Vec<Checkpoint<S>>,
    /// The rows and columns of each stripe, where they are to be painted.
    pub(super) stripes: Vec<[Range<usize>; 2]>,
    held: Held,
}

impl<S: Step> History<S> {
    pub(super) fn new(budget: &Budget) -> Self {
        let held = budget.open("the rows that are kept for a path");
        Self { checkpoints: Vec::new(), stripes: Vec::new(), held }
    }

    /// Keeps the front if enough rows have passed to pay for it.
    pub(super) fn offer(&mut self, reach: &Reach, steps: &[S]) -> Result<(), Error> {
        let row = reach.row.at as usize;
        if self
            .checkpoints
            .last()
            .is_none_or(|last| (row - last.row) * STEPS_PER_ROW >= steps.len())
        {
            self.held.add((size_of_val(steps) + 2 * size_of::<Checkpoint<S>>()) as u128)?;
            let (first_column, first_gain) =
                (reach.first.place.at as usize, reach.first.gain as u64);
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
        ([mut row, mut column], mut gain): ([usize; 2], u64),
        tracer: &mut Tracer<'_, S>,
        mut emit: impl FnMut(&mut Trail, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut left, mut top, [mut of_a, mut of_b]) = (Vec::new(), Vec::new(), [vec![], vec![]]);
        for checkpoint in self.checkpoints.iter().rev() {
            let rows = a.part(checkpoint.row..row, &mut of_a);
            let room = column - checkpoint.first_column;
            left.resize(rows.len(), S::default());
            let slope = (column as f64 / row as f64).max(1.0);
            let mut width = (rows.len() as f64 * slope * 1.05) as usize + 32;
            loop {
                let columns = column - if 2 * width > room { room } else { width }..column;
                checkpoint.steps(columns.clone()).clone_into(&mut top);
                top.resize(columns.len(), S::default());
                tracer.gain = 0;
                let letters = [rows, b.part(columns.clone(), &mut of_b)];
                let [above, entry] = tracer.trace(letters, [&left, &top])?;
                let entry_gain = checkpoint.gain(columns.start + entry);
                if entry_gain + tracer.gain >= gain {
                    tracer.trail.push(Edit::Delete, above as u64);
                    (row, column, gain) = (checkpoint.row, columns.start + entry, entry_gain);
                    break;
                }
                assert!(columns.len() < room, "every gain on a front is that of a path");
                tracer.trail.clear();
                width = 2 * width + 256;
            }
            emit(&mut tracer.trail, row)?;
        }
        emit(&mut Trail::gaps([row as u64, column as u64]), 0)
    }
}
