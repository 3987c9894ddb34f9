//! What each thread of the recursion holds for itself.

use dist_tables::Letter;

use super::bill::Bill;
use super::ledger::Ledger;
use super::sides::Cursor;
use crate::kernel::Step;

#[derive(Default)]
pub(super) struct Counts {
    pub(super) hits: u64,
    pub(super) splits: u64,
    pub(super) filled: u64,
    pub(super) cells: u64,
    pub(super) applied: u64,
}

#[derive(Default)]
pub(super) struct Worker<S> {
    pub(super) letters: [Vec<Letter>; 2],
    pub(super) steps: [Vec<S>; 2],
    /// Counted work, in rough nanoseconds, with that of the threads that it has waited for.
    pub(super) work: f64,
    /// How much of it the grid has been told of.
    pub(super) reported: f64,
    /// Cells solved since it last told the grid, unless they were skipped as flat.
    pub(super) area: f64,
    pub(super) counts: Counts,
    pub(super) cursor: Cursor,
    /// A ledger for all blocks whose price has one binary length.
    pub(super) by_size: [Ledger; 32],
}

impl<S: Step> Worker<S> {
    /// All that it has done.
    #[inline(always)]
    pub(super) fn bill(&self) -> Bill {
        Bill { work: self.work, new_sides: self.cursor.sides.used as f64 }
    }

    /// Counts work that another thread has done, and reported, for this one.
    pub(super) fn absorb(&mut self, bill: Bill) {
        self.cursor.sides.used += bill.new_sides as u64;
        self.work += bill.work;
        self.reported += bill.work;
    }
}
