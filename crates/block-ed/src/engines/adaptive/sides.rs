//! Sides of blocks as hash-consed trees of steps, so that equal sides are one id.
//!
//! A side's tree has the shape of its variable's, so splitting a block splits its sides for free.
//! Two threads that make one side at once may give it two ids. That costs hits, never correctness.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use dist_tables::Letter;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::arena::{Arena, CAPACITY, Cursor};
use super::notes::{Found, Notes, Overflow};
use super::shape::{NodeId, Shape};
use super::shared::{SHARDS, Shards, SharedMap, hash_of, shard_of};
use crate::kernel::{Step, prefetch};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SideId(pub(super) u32);

impl SideId {
    /// Every step is 0, along any variable.
    pub(super) const ZERO: Self = Self(1);
    /// Every step is at its letter's ceiling, along any variable.
    pub(super) const FULL: Self = Self(2);

    #[inline]
    fn is_level(self) -> bool {
        self.0 <= Self::FULL.0
    }
}

/// The totals of sides longer than this are remembered.
const LONGEST_ADDED: u64 = 1 << 13;

/// With at most this many bytes of sides, neither ids nor places in a shard run out.
pub(super) const MOST_BYTES: u64 = (CAPACITY * size_of::<Side>()) as u64;

/// In a leaf's second word, above its length and its shard. The first word is its place there.
const LEAF: u32 = 1 << 31;

/// In a tag, above the older side: it is the second of the two.
const OLDER_IS_SECOND: u32 = CAPACITY as u32;

#[derive(Default)]
#[repr(align(64))]
pub(super) struct Side {
    halves: [AtomicU32; 2],
    /// The sides that it makes with older ones.
    joins: Notes<1>,
    /// Blocks that it has entered with older sides, and their outputs.
    pub(super) answers: Notes<4>,
}

#[derive(Default)]
struct Leaves<S> {
    steps: Vec<S>,
    /// Each leaf with half of its hash, so that growing does not read the steps, and with its place, so
    /// that its steps and its side are fetched at once.
    index: HashTable<(SideId, u32, u32)>,
}

impl<S> Leaves<S> {
    fn bytes(&self) -> usize {
        self.steps.capacity() * size_of::<S>() + self.index.allocation_size()
    }

    fn steps(&self, [start, rest]: [u32; 2]) -> &[S] {
        &self.steps[start as usize..][..(rest & !LEAF) as usize / SHARDS]
    }
}

pub(super) struct SideStore<S> {
    all: Arena<Side>,
    pub(super) more_joins: Overflow<1, 2>,
    leaves: Shards<Leaves<S>>,
    totals: SharedMap<(SideId, NodeId), i128>,
    /// Whether several threads may use it.
    pub(super) is_shared: bool,
}

impl<S: Default> Default for SideStore<S> {
    fn default() -> Self {
        let (all, more_joins, leaves, totals) = Default::default();
        Self { all, more_joins, leaves, totals, is_shared: rayon::current_num_threads() > 1 }
    }
}

impl<S: Step> SideStore<S> {
    /// The younger of two sides, and the tag under which it knows the pair.
    #[inline(always)]
    pub(super) fn keeper(&self, [SideId(first), SideId(second)]: [SideId; 2]) -> (&Side, u32) {
        let tag = if first > second { second | OLDER_IS_SECOND } else { first };
        (self.all.get(first.max(second)), tag)
    }

    /// Every side, with the way from its tags back to pairs.
    pub(super) fn keepers(&self) -> impl Iterator<Item = (&Side, impl Fn(u32) -> [SideId; 2])> {
        (1..self.all.len()).rev().map(|own| {
            let pair = move |tag: u32| match tag & OLDER_IS_SECOND {
                0 => [tag, own].map(SideId),
                _ => [own, tag ^ OLDER_IS_SECOND].map(SideId),
            };
            (self.all.get(own), pair)
        })
    }

    /// Starts fetching two sides.
    #[inline(always)]
    pub(super) fn warm(&self, [first, second]: [SideId; 2]) {
        prefetch(self.all.get(first.0));
        prefetch(self.all.get(second.0));
    }

    /// Starts fetching what a join may read.
    #[inline(always)]
    pub(super) fn warm_join(&self, [first, second]: [SideId; 2]) {
        prefetch(self.all.get(first.0.max(second.0)));
        self.more_joins.warm(first.0, [second.0]);
    }

    #[inline(always)]
    fn words(&self, side: SideId) -> [u32; 2] {
        let [first, second] = &self.all.get(side.0).halves;
        [first.load(Relaxed), second.load(Relaxed)]
    }

    #[inline(always)]
    fn make(&self, words: [u32; 2], cursor: &mut Cursor) -> SideId {
        let side = self.all.claim(cursor);
        let [first, second] = &self.all.get(side).halves;
        first.store(words[0], Relaxed);
        second.store(words[1], Relaxed);
        SideId(side)
    }

    /// The halves of a side that is not a leaf.
    #[inline(always)]
    pub(super) fn split(&self, side: SideId) -> [SideId; 2] {
        let [first, second] = if side.is_level() { [side.0; 2] } else { self.words(side) };
        [SideId(first), SideId(second)]
    }

    fn halves(&self, side: SideId) -> Option<[SideId; 2]> {
        Some(self.split(side)).filter(|halves| halves[1].0 & LEAF == 0)
    }

    #[inline]
    pub(super) fn join(&self, both: [SideId; 2], cursor: &mut Cursor) -> SideId {
        if both[0] == both[1] && both[0].is_level() {
            return both[0];
        }
        let (keeper, tag) = self.keeper(both);

        let words @ [first, second] = [both[0].0, both[1].0];
        match keeper.joins.find(tag, []) {
            Found::Here([side]) => return SideId(side),
            Found::Elsewhere => {
                if let Some([_, side]) = self.more_joins.find(first, [second]) {
                    return SideId(side);
                }
            }
            Found::Nowhere => {}
        }
        let side = self.make(words, cursor);
        if !keeper.joins.add(tag, [side.0], self.is_shared) {
            self.more_joins.add(first, [second, side.0], self.is_shared);
        }
        side
    }

    fn leaf(&self, steps: &[S], cursor: &mut Cursor) -> SideId {
        let hash = hash_of(steps);
        let (shard, tag) = (shard_of(hash), hash as u32);
        let spread = |tag: u32| u64::from(tag) << 32 | u64::from(tag);
        let leaves = &mut *self.leaves.lock(shard);
        let rest = LEAF | (steps.len() * SHARDS + shard) as u32;
        let same = |&(side, other, start): &(SideId, u32, u32)| {
            other == tag && self.words(side)[1] == rest && leaves.steps([start, rest]) == steps
        };
        if let Some(&(side, ..)) = leaves.index.find(spread(tag), same) {
            return side;
        }
        let (before, start) = (leaves.bytes(), leaves.steps.len() as u32);
        let side = self.make([start, rest], cursor);
        leaves.steps.extend_from_slice(steps);
        leaves.index.insert_unique(spread(tag), (side, tag, start), |entry| spread(entry.1));
        self.leaves.grew(before, leaves.bytes());
        side
    }

    fn with_leaf<R>(&self, side: SideId, visit: impl FnOnce(&[S]) -> R) -> R {
        let words = self.words(side);
        visit(self.leaves.lock(words[1] as usize).steps(words))
    }

    /// Appends the steps of a side along `node`.
    pub(super) fn flatten(&self, shape: &Shape, node: NodeId, side: SideId, steps: &mut Vec<S>) {
        match (side, shape.node(node).children) {
            (SideId::ZERO, _) => {
                steps.resize(steps.len() + shape.node(node).len as usize, S::default())
            }
            (_, Some(nodes)) => {
                for (node, half) in nodes.into_iter().zip(self.split(side)) {
                    self.flatten(shape, node, half, steps);
                }
            }
            (SideId::FULL, None) => {
                steps.extend(
                    shape.leaf(node).iter().map(|letter| S::narrow(shape.best[letter.index()])),
                );
            }
            (_, None) => self.with_leaf(side, |leaf| steps.extend_from_slice(leaf)),
        }
    }

    /// The side along `node` with these steps.
    pub(super) fn intern(
        &self,
        shape: &Shape,
        node: NodeId,
        steps: &[S],
        cursor: &mut Cursor,
    ) -> SideId {
        let Some([first, second]) = shape.node(node).children else {
            let is_full =
                |(&step, letter): (&S, &Letter)| step == S::narrow(shape.best[letter.index()]);
            return match S::wide_total(steps) {
                0 if !S::IS_AFFINE || steps.iter().all(|&step| step == S::default()) => {
                    SideId::ZERO
                }
                total
                    if total == shape.node(node).ceiling
                        && (!S::IS_AFFINE || steps.iter().zip(shape.leaf(node)).all(is_full)) =>
                {
                    SideId::FULL
                }
                _ => self.leaf(steps, cursor),
            };
        };
        let (head, tail) = steps.split_at(shape.node(first).len as usize);
        let both =
            [self.intern(shape, first, head, cursor), self.intern(shape, second, tail, cursor)];
        self.join(both, cursor)
    }

    /// The grid's first row along its first `node`.
    pub(super) fn origin(
        &self,
        shape: &Shape,
        node: NodeId,
        opening: u64,
        cursor: &mut Cursor,
    ) -> SideId {
        match shape.node(node).children {
            _ if !S::IS_AFFINE => SideId::ZERO,
            Some([first, _]) => {
                self.join([self.origin(shape, first, opening, cursor), SideId::ZERO], cursor)
            }
            None => {
                let mut steps = vec![S::default(); shape.node(node).len as usize];
                steps[0] = S::origin(opening);
                self.leaf(&steps, cursor)
            }
        }
    }

    /// The sum of the steps of a side along `node`.
    pub(super) fn total(&self, shape: &Shape, node: NodeId, side: SideId) -> i128 {
        let add = || match shape.node(node).children {
            Some(nodes) => {
                let halves = nodes.into_iter().zip(self.split(side));
                halves.map(|(node, half)| self.total(shape, node, half)).sum()
            }
            None => self.with_leaf(side, S::wide_total),
        };
        match side {
            SideId::ZERO => 0,
            SideId::FULL => shape.node(node).ceiling,
            _ if shape.node(node).len <= LONGEST_ADDED => add(),
            _ => self.totals.visit((side, node), |total| *total).unwrap_or_else(|| {
                let total = add();
                self.totals.upsert((side, node), || total, |total| *total)
            }),
        }
    }

    /// Copies a side of `from`. `copied` remembers what has been.
    pub(super) fn import(
        &self,
        from: &Self,
        side: SideId,
        copied: &mut FxHashMap<SideId, SideId>,
        cursor: &mut Cursor,
    ) -> SideId {
        if let Some(&copy) = copied.get(&side).or(side.is_level().then_some(&side)) {
            return copy;
        }
        let copy = match from.halves(side) {
            Some(halves) => {
                self.join(halves.map(|half| self.import(from, half, copied, cursor)), cursor)
            }
            None => from.with_leaf(side, |steps| self.leaf(steps, cursor)),
        };
        copied.insert(side, copy);
        copy
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.more_joins.bytes() + self.leaves.bytes() + self.totals.bytes();
        self.all.len() as usize * size_of::<Side>() + tables
    }
}
