//! What a pass leaves for a traceback: some of its fronts, in memory linear in the rows.
//!
//! Between two of them the path is looked for in a window little wider than it is tall. The gain
//! that it must have is known, so a window that is too narrow shows, and is widened.

use std::ops::Range;

use super::front::Front;
use super::strings::Strings;
use crate::budget::Budget;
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

#[derive(Default)]
pub(super) struct History<S> {
    checkpoints: Vec<Checkpoint<S>>,
    /// The rows and columns of each stripe.
    pub(super) stripes: Vec<[Range<usize>; 2]>,
}

impl<S: Step> History<S> {
    /// Keeps the front if enough rows have passed to pay for it.
    pub(super) fn offer(&mut self, row: usize, front: &Front<S>) {
        let is_due = |last: &Checkpoint<S>| (row - last.row) * STEPS_PER_ROW >= front.window.len();
        if self.checkpoints.last().is_none_or(is_due) {
            self.checkpoints.push(Checkpoint {
                row,
                first_column: front.window.start,
                first_gain: front.first,
                steps: front.steps[front.window.clone()].to_vec(),
            });
        }
    }

    /// Follows a best path back from `vertex`, which is on one and has `gain`, to the first vertex.
    /// `emit` takes each stretch, the last one first.
    pub(super) fn trace(
        &self,
        strings: &Strings<'_>,
        ([mut row, mut column], mut gain): ([usize; 2], u64),
        (tracer, budget): (&mut Tracer<'_, S>, &Budget),
        mut emit: impl FnMut(&mut Trail),
    ) -> Result<(), Error> {
        let (mut left, mut top) = (Vec::new(), Vec::new());
        for checkpoint in self.checkpoints.iter().rev() {
            let (rows, room) = (&strings.a[checkpoint.row..row], column - checkpoint.first_column);
            left.resize(rows.len(), S::default());
            let slope = (column as f64 / row as f64).max(1.0);
            let mut width = (rows.len() as f64 * slope * 1.05) as usize + 32;
            loop {
                let columns = column - if 2 * width > room { room } else { width }..column;
                checkpoint.steps(columns.clone()).clone_into(&mut top);
                top.resize(columns.len(), S::default());
                tracer.gain = 0;
                let [above, entry] =
                    tracer.trace([rows, &strings.b[columns.clone()]], [&left, &top])?;
                let entry_gain = checkpoint.gain(columns.start + entry);
                if entry_gain + tracer.gain == gain {
                    tracer.trail.push(Edit::Delete, above as u64);
                    (row, column, gain) = (checkpoint.row, columns.start + entry, entry_gain);
                    break;
                }
                assert!(columns.len() < room, "a front keeps every vertex of a best path");
                tracer.trail.clear();
                width = 2 * width + 256;
            }
            emit(&mut tracer.trail);
            budget.set_progress(1.0 - row as f64 / strings.a.len() as f64);
            budget.advance(0)?;
        }
        emit(&mut Trail::gaps([row as u64, column as u64]));
        Ok(())
    }
}
