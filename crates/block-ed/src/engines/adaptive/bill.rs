//! What solving a block took, over all the turns that it was given.

use std::ops::Sub;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::memo::Block;
use crate::budget::lock;
use crate::path::Vertex;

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
    use crate::engines::adaptive::shape::NodeId;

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
