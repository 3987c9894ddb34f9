//! What each thread of the recursion holds for itself.

use dist_tables::Letter;

use super::arena::Cursor;
use super::bill::Bill;
use super::ledger::Ledger;
use super::shape::NodeId;
use crate::kernel::{AnyKernel, Step};

#[derive(Default)]
pub(super) struct Counts {
    pub(super) hits: u64,
    pub(super) splits: u64,
    pub(super) filled: u64,
    pub(super) cells: u64,
    pub(super) applied: u64,
}

pub(super) struct Worker<'a, S> {
    pub(super) kernel: AnyKernel<'a, S>,
    /// The node of A that is the kernel's stripe, if one is all of it.
    pub(super) loaded: Option<NodeId>,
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

impl<'a, S: Step> Worker<'a, S> {
    pub(super) fn new(kernel: AnyKernel<'a, S>) -> Self {
        let (letters, steps, counts, cursor, by_size) = Default::default();
        Self {
            kernel,
            loaded: None,
            letters,
            steps,
            work: 0.0,

            reported: 0.0,
            area: 0.0,
            counts,
            cursor,
            by_size,
        }
    }

    /// All that it has done.
    #[inline(always)]
    pub(super) fn bill(&self) -> Bill {
        Bill { work: self.work, new_sides: self.cursor.used as f64 }
    }

    /// Counts work that another thread has done, and reported, for this one.
    pub(super) fn absorb(&mut self, bill: Bill) {
        self.cursor.used += bill.new_sides as u64;

        self.work += bill.work;
        self.reported += bill.work;
    }
}
