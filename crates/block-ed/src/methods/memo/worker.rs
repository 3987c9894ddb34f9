//! What each thread of the recursion holds for itself.

use std::ops::Sub;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use dist_tables::Letter;

use super::cache::Block;
use super::sides::Cursor;
use super::statistics::Ledger;
use crate::budget::lock;
use crate::script::Vertex;
use block_ed_kernels::Step;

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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Bill {
    pub(super) work: f64,

    pub(super) new_sides: f64,
}

impl Sub for Bill {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { work: self.work - other.work, new_sides: self.new_sides - other.new_sides }
    }
}

/// The bills of blocks that were interrupted. Without them, a block that takes many turns would look
/// as cheap as its last, and never earn a table.
#[derive(Default)]
pub(super) struct Unfinished {
    bills: Mutex<Vec<(Block, Vertex, Bill)>>,
    has_any: AtomicBool,
}

impl Unfinished {
    #[cold]
    pub(super) fn add(&self, block: Block, corner: Vertex, bill: Bill) {
        let bills = &mut *lock(&self.bills);
        bills.push((block, corner, bill));
        self.has_any.store(true, Relaxed);
    }

    /// What the block at this corner has taken so far.
    #[inline(always)]
    pub(super) fn take(&self, block: Block, corner: Vertex) -> Bill {
        if self.has_any.load(Relaxed) { self.search(block, corner) } else { Bill::default() }
    }

    #[cold]
    fn search(&self, block: Block, corner: Vertex) -> Bill {
        let bills = &mut *lock(&self.bills);
        let at = bills.iter().position(|bill| (bill.0, bill.1) == (block, corner));
        let bill = at.map(|at| bills.swap_remove(at).2);
        self.has_any.store(!bills.is_empty(), Relaxed);
        bill.unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::memo::shape::NodeId;

    #[test]
    fn a_bill_goes_once_to_its_own_block_at_its_own_corner() {
        let (unfinished, block) = (Unfinished::default(), [NodeId(3), NodeId(4)]);
        let bill = |work| Bill { work, ..Bill::default() };
        unfinished.add(block, [0, 8], bill(5.0));
        unfinished.add([NodeId(3), NodeId(9)], [0, 8], bill(7.0));
        assert_eq!(unfinished.take(block, [8, 8]), bill(0.0));
        assert_eq!(unfinished.take(block, [0, 8]), bill(5.0));
        assert_eq!(unfinished.take(block, [0, 8]), bill(0.0));
        assert_eq!(unfinished.take([NodeId(3), NodeId(9)], [0, 8]), bill(7.0));
    }
}
