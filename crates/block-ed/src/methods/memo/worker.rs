//! What each thread of the recursion holds for itself.

use std::any::Any;
use std::ops::Sub;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::{AnyKernel, Kernel, Kernels, Step};
use dist_tables::Letter;

use super::cache::{Block, BlockStatistics};
use super::shape::NodeId;
use super::sides::Cursor;
use crate::budget::{Budget, Held, lock};
use crate::script::Vertex;

#[derive(Default)]
pub(super) struct MemoCounts {
    pub(super) hits: u64,
    pub(super) splits: u64,
    pub(super) filled: u64,
    pub(super) cells: u64,
    pub(super) applied: u64,
}

#[derive(Default)]
pub(super) struct Worker {
    pub(super) letters: [Vec<Letter>; 2],
    /// Buffers for the two sides of a block, in the grid's type of step.
    pub(super) steps: Option<Box<dyn Any + Send>>,
    /// Counted work, in rough nanoseconds, with that of the threads that it has waited for.
    pub(super) work: f64,
    /// How much of it the grid has been told of.
    pub(super) reported: f64,
    /// Cells solved since it last told the grid, unless they were skipped as flat.
    pub(super) area: f64,
    pub(super) counts: MemoCounts,
    pub(super) cursor: Cursor,
    /// A record for all blocks whose price has one binary length.
    pub(super) by_size: [BlockStatistics; 32],
}

impl Worker {
    /// All that it has done.
    #[inline(always)]
    pub(super) fn done(&self) -> WorkDone {
        WorkDone { work: self.work, new_sides: self.cursor.sides.used as f64 }
    }

    /// Counts work that another thread has done, and reported, for this one.
    pub(super) fn absorb(&mut self, done: WorkDone) {
        self.cursor.sides.used += done.new_sides as u64;
        self.work += done.work;
        self.reported += done.work;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct WorkDone {
    pub(super) work: f64,
    pub(super) new_sides: f64,
}

impl Sub for WorkDone {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { work: self.work - other.work, new_sides: self.new_sides - other.new_sides }
    }
}

/// The work of blocks that were interrupted. Without them, a block that takes many turns would look
/// as cheap as its last, and never earn a table.
#[derive(Default)]
pub(super) struct Unfinished {
    works: Mutex<Vec<(Block, Vertex, WorkDone)>>,
    has_any: AtomicBool,
}

impl Unfinished {
    #[cold]
    pub(super) fn add(&self, block: Block, corner: Vertex, done: WorkDone) {
        let works = &mut *lock(&self.works);
        works.push((block, corner, done));
        self.has_any.store(true, Relaxed);
    }

    /// What the block at this corner has taken so far.
    #[inline(always)]
    pub(super) fn take(&self, block: Block, corner: Vertex) -> WorkDone {
        if self.has_any.load(Relaxed) { self.search(block, corner) } else { WorkDone::default() }
    }

    #[cold]
    fn search(&self, block: Block, corner: Vertex) -> WorkDone {
        let works = &mut *lock(&self.works);
        let at = works.iter().position(|done| (done.0, done.1) == (block, corner));
        let done = at.map(|at| works.swap_remove(at).2);
        self.has_any.store(!works.is_empty(), Relaxed);
        done.unwrap_or_default()
    }
}

/// The most kernels. On traces, more of them save nothing.
const MOST: usize = 32;

/// All threads' kernels may take this share of the memory that is free.
const MEMORY_SHARE: u64 = 32;

/// Threads do not share a cache line.
#[repr(align(64))]
pub(super) struct Loaded<'a, S> {
    kernels: Kernels<'a>,
    /// The most recent first, each with the node that is all of its stripe.
    kept: Vec<(Option<NodeId>, AnyKernel<'a, S>)>,
    /// The bytes of each but the first, while there may be more.
    bytes: Option<u64>,
    held: Held,
}

impl<'a, S: Step> Loaded<'a, S> {
    pub(super) fn new(kernels: Kernels<'a>, budget: &Budget) -> Self {
        let first = kernels.make();
        let bytes = first.most_bytes().map(|bytes| bytes as u64);
        Self { kernels, kept: vec![(None, first)], bytes, held: budget.open("the masks of leaves") }
    }

    /// The most rows of a stripe.
    pub(super) fn height(&self) -> usize {
        self.kept[0].1.height()
    }

    /// A kernel whose stripe is `rows`, which are all of `node` if that is given.
    pub(super) fn with(&mut self, node: Option<NodeId>, rows: &[Letter]) -> &mut dyn Kernel<S> {
        let at = self.kept.iter().position(|kept| kept.0 == node).unwrap_or_else(|| self.vacancy());
        self.kept[..=at].rotate_right(1);
        let (own, kernel) = &mut self.kept[0];
        if std::mem::replace(own, node) != node || node.is_none() {
            kernel.load(rows);
        }
        &mut **kernel
    }

    /// The place of the only kernel if it keeps no node, of a new one if there is room, or else of the stalest.
    fn vacancy(&mut self) -> usize {
        if let [(None, _)] = self.kept[..] {
            return 0;
        }
        let (count, threads) = (self.kept.len(), rayon::current_num_threads() as u64);
        self.bytes = self.bytes.filter(|&bytes| {
            count < MOST
                && bytes * count as u64 <= self.held.most() / MEMORY_SHARE / threads
                && self.held.add(bytes.into()).is_ok()
        });
        if self.bytes.is_some() {
            self.kept.push((None, self.kernels.make()));
        }
        self.kept.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::memo::shape::NodeId;

    #[test]
    fn work_goes_once_to_its_own_block_at_its_own_corner() {
        let (unfinished, block) = (Unfinished::default(), [NodeId(3), NodeId(4)]);
        let done = |work| WorkDone { work, ..WorkDone::default() };
        unfinished.add(block, [0, 8], done(5.0));
        unfinished.add([NodeId(3), NodeId(9)], [0, 8], done(7.0));
        assert_eq!(unfinished.take(block, [8, 8]), done(0.0));
        assert_eq!(unfinished.take(block, [0, 8]), done(5.0));
        assert_eq!(unfinished.take(block, [0, 8]), done(0.0));
        assert_eq!(unfinished.take([NodeId(3), NodeId(9)], [0, 8]), done(7.0));
    }
}
