//! A front that is kept for a traceback, and the way back up to it.
//!
//! The path is looked for in a window little wider than it is tall. The gain that it must have is
//! known, so a window that is too narrow shows, and is widened.

use std::ops::Range;

use dist_tables::Letter;

use super::strand::Strand;
use crate::kernel::Step;
use crate::path::{Edit, Tracer};
use crate::terms::Error;

/// A front, in no more memory than its window.
pub(crate) struct Checkpoint<S> {
    pub(crate) row: usize,
    pub(crate) first_column: usize,
    pub(crate) first_gain: i64,
    pub(crate) steps: Vec<S>,
}

impl<S: Step> Checkpoint<S> {
    /// The steps into `columns`. Past the window they are those of gaps.
    fn steps(&self, columns: Range<usize>) -> &[S] {
        let at = |column: usize| (column - self.first_column).min(self.steps.len());
        &self.steps[at(columns.start)..at(columns.end)]
    }

    /// The gain at a column, for a path that goes on in a deletion or in any way.
    pub(crate) fn gain(&self, column: usize, is_in_gap: bool, opening: i64) -> i64 {
        let before = self.steps(self.first_column..column);
        let height = match before
            .get((column - self.first_column).wrapping_sub(1))
            .map(|step| step.unpack(opening))
        {
            Some(joint) => {
                if is_in_gap {
                    joint.gap
                } else {
                    joint.after
                }
            }
            None if column > self.first_column => 0,
            None => self
                .steps
                .first()
                .filter(|_| !is_in_gap)
                .map_or(opening, |step| step.unpack(opening).before),
        };
        self.first_gain + S::total(before) as i64 + height - opening
    }

    /// Follows a path back up to this front, from a column below `rows` where it has at least `gain`.
    /// Returns the column and the gain at which it starts. Paths cross about `slope` columns in a row.
    pub(crate) fn trace(
        &self,
        (rows, b): (&[Letter], Strand<'_>),
        (column, gain): (usize, i64),
        slope: f64,
        tracer: &mut Tracer<'_, S>,
    ) -> Result<(usize, i64), Error> {
        let (left, mut top, mut of_b) = (vec![S::default(); rows.len()], Vec::new(), Vec::new());
        let (room, gap, opening) = (column - self.first_column, tracer.gap, tracer.opening());
        let mut width = (rows.len() as f64 * slope.max(1.0) * 1.05) as usize + 32;
        loop {
            let columns = column - if 2 * width > room { room } else { width }..column;
            self.steps(columns.clone()).clone_into(&mut top);
            top.resize(columns.len(), S::default());
            if let (0, 0, Some(first)) = (self.row, columns.start, top.first_mut()) {
                *first = S::origin(opening as u64);
            }
            (tracer.gain, tracer.gap) = (0, gap);
            let letters = [rows, b.part(columns.clone(), &mut of_b)];
            let [above, entry] = tracer.trace(letters, [&left, &top])?;
            tracer.skip(Edit::Delete, above as u64);
            let entry = columns.start + entry;
            let entry_gain = self.gain(entry, tracer.gap == Some(Edit::Delete), opening);
            // A beam drops vertices that are alive, so with affine gaps it may promise too much.
            if entry_gain + tracer.gain >= gain || S::IS_AFFINE && columns.len() == room {
                return Ok((entry, entry_gain));
            }
            assert!(columns.len() < room, "every gain on a front is that of a path");
            tracer.trail.clear();
            width = 2 * width + 256;
        }
    }
}
