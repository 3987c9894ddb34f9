//! Sides of blocks as hash-consed trees of steps, so that equal sides are one id.
//!
//! A side's tree has the shape of its variable's, so splitting a block splits its sides for free.
//! Two threads that make one side at once may give it two ids. That costs hits, never correctness.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::arena::{Arena, CAPACITY, Cursor};
use super::notes::{Found, Notes};
use super::shape::{NodeId, Shape};
use super::shared::{SHARDS, Shards, SharedMap, hash_of, shard_of};
use crate::kernel::Step;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SideId(pub(super) u32);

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
    /// Each leaf with half of its hash, so that growing does not read the steps.
    index: HashTable<(SideId, u32)>,
}

impl<S> Leaves<S> {
    fn bytes(&self) -> usize {
        self.steps.capacity() * size_of::<S>() + self.index.allocation_size()
    }

    fn steps(&self, [start, rest]: [u32; 2]) -> &[S] {
        &self.steps[start as usize..][..(rest & !LEAF) as usize / SHARDS]
    }
}

#[derive(Default)]
pub(super) struct SideStore<S> {
    all: Arena<Side>,
    more_joins: SharedMap<[SideId; 2], SideId>,
    leaves: Shards<Leaves<S>>,
    totals: SharedMap<SideId, i128>,
}

impl<S: Step> SideStore<S> {
    /// The younger of two sides, and the tag under which it knows the pair.
    #[inline]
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

    #[inline]
    fn words(&self, side: SideId) -> [u32; 2] {
        self.all.get(side.0).halves.each_ref().map(|half| half.load(Relaxed))
    }

    #[inline]
    fn make(&self, words: [u32; 2], cursor: &mut Cursor) -> SideId {
        let side = self.all.claim(cursor);
        self.all
            .get(side)
            .halves
            .iter()
            .zip(words)
            .for_each(|(half, word)| half.store(word, Relaxed));
        SideId(side)
    }

    /// The halves of a side that is not a leaf.
    #[inline]
    pub(super) fn split(&self, side: SideId) -> [SideId; 2] {
        self.words(side).map(SideId)
    }

    fn halves(&self, side: SideId) -> Option<[SideId; 2]> {
        Some(self.split(side)).filter(|halves| halves[1].0 & LEAF == 0)
    }

    #[inline]
    pub(super) fn join(&self, both: [SideId; 2], cursor: &mut Cursor) -> SideId {
        let (keeper, tag) = self.keeper(both);
        let mut make = || self.make(both.map(|half| half.0), cursor);
        match keeper.joins.find(tag, &[]) {
            Found::Here([side]) => SideId(side),
            Found::Nowhere => {
                let side = make();
                keeper.joins.add(tag, [side.0]);
                side
            }
            Found::Elsewhere => self.more_joins.upsert(both, make, |side| *side),
        }
    }

    fn leaf(&self, steps: &[S], cursor: &mut Cursor) -> SideId {
        let hash = hash_of(steps);
        let (shard, tag) = (shard_of(hash), hash as u32);
        let spread = |tag: u32| u64::from(tag) << 32 | u64::from(tag);
        let leaves = &mut *self.leaves.lock(shard);
        let same = |&(side, other): &(SideId, u32)| {
            other == tag && leaves.steps(self.words(side)) == steps
        };
        if let Some(&(side, _)) = leaves.index.find(spread(tag), same) {
            return side;
        }
        let before = leaves.bytes();
        let side = self.make(
            [leaves.steps.len() as u32, LEAF | (steps.len() * SHARDS + shard) as u32],
            cursor,
        );
        leaves.steps.extend_from_slice(steps);
        leaves.index.insert_unique(spread(tag), (side, tag), |entry| spread(entry.1));
        self.leaves.grew(before, leaves.bytes());
        side
    }

    fn with_leaf<R>(&self, side: SideId, visit: impl FnOnce(&[S]) -> R) -> R {
        let words = self.words(side);
        visit(self.leaves.lock(words[1] as usize).steps(words))
    }

    /// Appends the side's steps.
    pub(super) fn flatten(&self, side: SideId, steps: &mut Vec<S>) {
        match self.halves(side) {
            Some(halves) => halves.into_iter().for_each(|half| self.flatten(half, steps)),
            None => self.with_leaf(side, |leaf| steps.extend_from_slice(leaf)),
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
            return self.leaf(steps, cursor);
        };
        let (head, tail) = steps.split_at(shape.node(first).len as usize);
        let both =
            [self.intern(shape, first, head, cursor), self.intern(shape, second, tail, cursor)];
        self.join(both, cursor)
    }

    /// The side of zeros along `node`. `known` remembers those of its parts.
    pub(super) fn flat(
        &self,
        shape: &Shape,
        node: NodeId,
        known: &mut FxHashMap<NodeId, SideId>,
        cursor: &mut Cursor,
    ) -> SideId {
        if let Some(&side) = known.get(&node) {
            return side;
        }
        let side = match shape.node(node).children {
            Some(halves) => {
                self.join(halves.map(|half| self.flat(shape, half, known, cursor)), cursor)
            }
            None => self.leaf(&vec![S::default(); shape.node(node).len as usize], cursor),
        };
        known.insert(node, side);
        side
    }

    /// The sum of the side's steps.
    pub(super) fn total(&self, side: SideId) -> i128 {
        self.totals.visit(side, |total| *total).unwrap_or_else(|| {
            let total = match self.halves(side) {
                Some(halves) => halves.into_iter().map(|half| self.total(half)).sum(),
                None => self.with_leaf(side, |steps| {
                    steps.iter().map(|step| i128::from(step.widen())).sum()
                }),
            };
            self.totals.upsert(side, || total, |total| *total)
        })
    }

    /// Copies a side of `from`. `copied` remembers what has been.
    pub(super) fn import(
        &self,
        from: &Self,
        side: SideId,
        copied: &mut FxHashMap<SideId, SideId>,
        cursor: &mut Cursor,
    ) -> SideId {
        if let Some(&copy) = copied.get(&side) {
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
