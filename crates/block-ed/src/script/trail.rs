//! The runs that a traceback leaves behind it.

use dist_tables::Letter;

use super::edit::Edit;
use crate::problem::Exact;

/// Runs, from the last one backwards.
#[derive(Debug, Default)]
pub(crate) struct Trail(pub(super) Vec<(Edit, u64)>);

impl Trail {
    pub(crate) const BYTES_PER_RUN: usize = size_of::<(Edit, u64)>();

    /// The gaps from the grid's first vertex to one on its first row or column.
    pub(crate) fn gaps([rows, columns]: [u64; 2]) -> Self {
        let mut trail = Self::default();
        trail.push_gaps([rows, columns]);
        trail
    }

    /// Puts `count` edits before those so far.
    #[inline]
    pub(crate) fn push(&mut self, edit: Edit, count: u64) {
        if count > 0 {
            push(&mut self.0, (edit, count));
        }
    }

    /// Puts the deletion of `rows` letters, and then the insertion of `columns`, before the rest.
    pub(crate) fn push_gaps(&mut self, [rows, columns]: [u64; 2]) {
        self.push(Edit::Insert, columns);
        self.push(Edit::Delete, rows);
    }

    /// Takes a diagonal step. One that gains nothing stands for two gaps, which may be cheaper.
    #[inline]
    pub(crate) fn pair(&mut self, a: Letter, b: Letter, exact: &Exact) {
        if exact.is_pair(a, b) {
            self.push(if a == b { Edit::Match } else { Edit::Replace }, 1);
        } else {
            self.push_gaps([1, 1]);
        }
    }

    /// The edit that was pushed last.
    #[inline]
    pub(crate) fn latest(&self) -> Option<Edit> {
        self.0.last().map(|run| run.0)
    }

    /// Turns it round, for a traceback through reversed strings.
    pub(crate) fn reverse(&mut self) {
        self.0.reverse();
    }

    pub(crate) fn runs(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.capacity() * Self::BYTES_PER_RUN
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Removes the runs, and gives them from the first one on.
    pub(crate) fn drain(&mut self) -> impl ExactSizeIterator<Item = (Edit, u64)> {
        self.0.drain(..).rev()
    }
}

/// Appends a run, or lengthens the last.
#[inline(always)]
pub(super) fn push(runs: &mut Vec<(Edit, u64)>, (edit, len): (Edit, u64)) {
    match runs.last_mut() {
        Some(last) if last.0 == edit => last.1 += len,
        _ => runs.push((edit, len)),
    }
}
