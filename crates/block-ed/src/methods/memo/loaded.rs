//! A thread's kernels, each with the masks of a node of A. The recursion comes back to a few nodes
//! again and again, and making their masks takes as long as crossing a leaf.

use dist_tables::Letter;

use super::shape::NodeId;
use crate::budget::{Budget, Held};
use block_ed_kernels::{AnyKernel, Kernel, Kernels, Step};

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
