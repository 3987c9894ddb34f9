//! Sides of blocks as hash-consed trees of steps, so that equal sides are one id.
//!
//! A side's tree has the shape of its variable's, so splitting a block splits its sides for free.
//! Two threads that make one side at once may give it two ids. That costs hits, never correctness.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::{Step, prefetch};
use dist_tables::Letter;
use rustc_hash::FxHashMap;

use super::leaves::{Draft, Drafts, Leaves, SideId, Stored};
use super::notes::{NoteLookUp, Notes, Overflow};
use super::shape::{NodeId, Shape};
use super::shared::{Arena, CAPACITY, Claim, SharedMap};
use crate::terms::Both;

/// The totals of sides longer than this are remembered.
const LONGEST_ADDED: u64 = 1 << 13;

/// With at most this many bytes of sides, neither their ids nor the lines of their leaves run out.
pub(super) const MOST_BYTES: u64 = (CAPACITY * size_of::<Side>()) as u64;

/// In a leaf's second word, above its number of lines. The first word is its first line.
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

/// The leaves of a side are looked for together, up to this many.
const BATCH: f32 = 16.0;

/// A leaf of a side that is being made.
enum Pending {
    Level(SideId),
    Drafted(Draft),
}

/// What a thread needs to make sides in one store.
#[derive(Default)]
pub(super) struct Cursor {
    pub(super) sides: Claim,
    drafts: Drafts,
    /// The leaves of the sides in hand, in order.
    pending: Vec<Pending>,
}

/// Some steps, and the node along which they lie.
pub(super) type Along<'s, S> = (&'s Shape, NodeId, &'s [S]);

/// [`Leaves::total`] for one type of step.
pub(super) type LeafTotal = fn(&Leaves, Stored, usize) -> i128;

pub(super) struct SideStore {
    all: Arena<Side>,
    more_joins: Overflow<1, 2>,
    leaves: Leaves,
    totals: SharedMap<(SideId, NodeId), i128>,
    /// Whether several threads may use it.
    pub(super) is_shared: bool,
}

impl Default for SideStore {
    fn default() -> Self {
        let (all, more_joins, leaves, totals) = Default::default();
        Self { all, more_joins, leaves, totals, is_shared: rayon::current_num_threads() > 1 }
    }
}

impl SideStore {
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

    /// Starts fetching the one of two sides that is not their keeper.
    #[inline(always)]
    pub(super) fn warm_older(&self, [first, second]: [SideId; 2]) {
        prefetch(self.all.get(first.0.min(second.0)));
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
    fn make(&self, words: [u32; 2], claim: &mut Claim) -> SideId {
        let side = self.all.claim(1, claim);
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
            NoteLookUp::Here([side]) => return SideId(side),
            NoteLookUp::Elsewhere => {
                if let Some([_, side]) = self.more_joins.find(first, [second]) {
                    return SideId(side);
                }
            }
            NoteLookUp::Nowhere => {}
        }
        let side = self.make(words, &mut cursor.sides);
        if !keeper.joins.add(tag, [side.0], self.is_shared) {
            self.more_joins.add(first, [second, side.0], self.is_shared);
        }
        side
    }

    #[inline]
    fn leaf(&self, draft: &Draft, cursor: &mut Cursor) -> SideId {
        let make = |Stored { first, lines }| self.make([first, LEAF | lines], &mut cursor.sides);
        self.leaves.side(draft, &mut cursor.drafts, self.is_shared, make)
    }

    #[inline]
    fn stored(&self, leaf: SideId) -> Stored {
        let [first, lines] = self.words(leaf);
        Stored { first, lines: lines & !LEAF }
    }

    /// Starts fetching the steps of a side, or its halves.
    #[inline]
    pub(super) fn warm_parts(&self, side: SideId) {
        match self.halves(side) {
            Some(halves) => self.warm(halves),
            None => self.leaves.warm(self.stored(side)),
        }
    }

    /// Appends the steps of a side along `node`.
    pub(super) fn flatten<S: Step>(
        &self,
        shape: &Shape,
        node: NodeId,
        side: SideId,
        steps: &mut Vec<S>,
    ) {
        let start = steps.len();
        steps.resize(start + shape.node(node).len as usize, S::default());
        self.write_out(shape, node, side, &mut steps[start..]);
    }

    /// `steps` start at their default.
    fn write_out<S: Step>(&self, shape: &Shape, node: NodeId, side: SideId, steps: &mut [S]) {
        match (side, shape.node(node).children) {
            (SideId::ZERO, _) => {}
            (_, Some([first, second])) => {
                let ((head, tail), halves) =
                    (steps.split_at_mut(shape.node(first).len as usize), self.split(side));
                halves.into_iter().for_each(|half| self.warm_parts(half));
                self.write_out(shape, first, halves[0], head);
                self.write_out(shape, second, halves[1], tail);
            }
            (SideId::FULL, None) => {
                for (step, letter) in steps.iter_mut().zip(shape.leaf(node)) {
                    *step = S::narrow(shape.best[letter.index()]);
                }
            }
            (_, None) => self.leaves.read(self.stored(side), steps),
        }
    }

    /// The sides with these steps.
    pub(super) fn intern<S: Step, const N: usize>(
        &self,
        parts: [Along<'_, S>; N],
        cursor: &mut Cursor,
    ) -> [SideId; N] {
        if parts.iter().any(|(shape, node, _)| shape.node(*node).leaves > BATCH) {
            return parts.map(|part| match halves_of(part) {
                Some(halves) => self.join(self.intern(halves, cursor), cursor),
                None => self.intern([part], cursor)[0],
            });
        }
        let mut pending = std::mem::take(&mut cursor.pending);
        cursor.drafts.clear();
        parts.into_iter().for_each(|part| self.draft(part, &mut cursor.drafts, &mut pending));
        for leaf in &pending {
            if let Pending::Drafted(draft) = leaf
                && let Some((side, stored)) = self.leaves.candidate(draft)
            {
                prefetch(self.all.get(side.0));
                self.leaves.warm(stored);
            }
        }
        let mut leaves = pending.drain(..);
        let sides = parts.map(|(shape, node, _)| self.assemble(shape, node, &mut leaves, cursor));
        drop(leaves);
        cursor.pending = pending;
        sides
    }

    fn draft<S: Step>(&self, part: Along<'_, S>, drafts: &mut Drafts, pending: &mut Vec<Pending>) {
        match halves_of(part) {
            Some(halves) => halves.into_iter().for_each(|half| self.draft(half, drafts, pending)),
            None => pending.push(level(part).map(Pending::Level).unwrap_or_else(|| {
                let draft = drafts.add(part.2);
                self.leaves.warm_entry(&draft);
                Pending::Drafted(draft)
            })),
        }
    }

    fn assemble(
        &self,
        shape: &Shape,
        node: NodeId,
        leaves: &mut impl Iterator<Item = Pending>,
        cursor: &mut Cursor,
    ) -> SideId {
        match shape.node(node).children {
            Some(nodes) => {
                self.join(nodes.both(|node| self.assemble(shape, node, leaves, cursor)), cursor)
            }
            None => match leaves.next().expect("each leaf was drafted") {
                Pending::Level(side) => side,
                Pending::Drafted(draft) => self.leaf(&draft, cursor),
            },
        }
    }

    /// The grid's first row along its first `node`.
    pub(super) fn origin<S: Step>(
        &self,
        shape: &Shape,
        node: NodeId,
        opening: u64,
        cursor: &mut Cursor,
    ) -> SideId {
        match shape.node(node).children {
            _ if !S::IS_AFFINE => SideId::ZERO,
            Some([first, _]) => {
                self.join([self.origin::<S>(shape, first, opening, cursor), SideId::ZERO], cursor)
            }
            None => {
                let mut steps = vec![S::default(); shape.node(node).len as usize];
                steps[0] = S::origin(opening);
                self.intern([(shape, node, &steps)], cursor)[0]
            }
        }
    }

    /// The sum of the steps of a side along `node`.
    pub(super) fn total(
        &self,
        shape: &Shape,
        node: NodeId,
        side: SideId,
        of_leaf: LeafTotal,
    ) -> i128 {
        let add = || match shape.node(node).children {
            Some(nodes) => {
                let halves = nodes.into_iter().zip(self.split(side));
                halves.map(|(node, half)| self.total(shape, node, half, of_leaf)).sum()
            }
            None => of_leaf(&self.leaves, self.stored(side), shape.node(node).len as usize),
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
                self.join(halves.both(|half| self.import(from, half, copied, cursor)), cursor)
            }
            None => self.leaf(&from.leaves.copy(from.stored(side), &mut cursor.drafts), cursor),
        };
        copied.insert(side, copy);
        copy
    }

    pub(super) fn bytes_to_grow(&self) -> usize {
        self.more_joins.bytes_to_grow() + self.leaves.index.bytes_to_grow()
    }

    pub(super) fn grow(&mut self) {
        self.more_joins.grow();
        self.leaves.index.grow();
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.more_joins.bytes() + self.leaves.bytes() + self.totals.bytes();
        self.all.len() as usize * size_of::<Side>() + tables
    }
}

#[inline]
fn halves_of<S>((shape, node, steps): Along<'_, S>) -> Option<[Along<'_, S>; 2]> {
    let [first, second] = shape.node(node).children?;
    let (head, tail) = steps.split_at(shape.node(first).len as usize);
    Some([(shape, first, head), (shape, second, tail)])
}

/// The side of a leaf, if that is zero or full.
#[inline]
fn level<S: Step>((shape, node, steps): Along<'_, S>) -> Option<SideId> {
    let is_full = |(&step, letter): (&S, &Letter)| step == S::narrow(shape.best[letter.index()]);
    match S::wide_total(steps) {
        0 if !S::IS_AFFINE || steps.iter().all(|&step| step == S::default()) => Some(SideId::ZERO),
        total if total != shape.node(node).ceiling => None,
        _ => (!S::IS_AFFINE || steps.iter().zip(shape.leaf(node)).all(is_full))
            .then_some(SideId::FULL),
    }
}
