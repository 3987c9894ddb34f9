//! The pairs that occur more than once, and the queue that hands out the most frequent.

use std::mem;

use slp_core::Error;
use slp_core::budget::{Footprint, Watch};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct PairId(pub(super) u32);

type Positions = Box<[u32]>;

/// The end of a bucket's list.
const END: u32 = u32::MAX;
/// The most that an allocator adds to a list of positions. They are many, and most are short.
const LIST_OVERHEAD: u64 = 24;

struct Pair {
    /// Where the pair occurred when it was added, ascending. Some have been overwritten since.
    positions: Positions,
    /// How many of `positions` still hold it.
    count: u32,
    next_in_bucket: u32,
}

/// A bucket queue by count.
///
/// A count only falls, so a pair stays in its bucket until it is drawn, and moves down then if it
/// must. Each move is paid for by a lost occurrence. A new pair is never more frequent than the one
/// whose replacement made it, so the buckets are swept downwards once.
#[derive(Default)]
pub(super) struct Pairs {
    pairs: Vec<Pair>,
    /// The first pair of each count. The last bucket is the one being drawn from.
    buckets: Vec<u32>,
    /// Pairs taken from the last bucket, the oldest on top. Drawing these before the pairs that
    /// they give rise to turns a long repeat into a shallow tree, and not a chain.
    batch: Vec<u32>,
    /// The bytes of all lists of positions.
    list_bytes: u64,
}

impl Pairs {
    /// The most bytes held while `pairs` are added that occur `occurrences` times in all, and
    /// at most `highest` times each.
    pub(super) fn peak(&self, pairs: usize, occurrences: usize, highest: usize) -> u64 {
        let lists = self.list_bytes + list_bytes(pairs, occurrences);
        let buckets = self.buckets.peak((highest + 1).saturating_sub(self.buckets.len()));
        let batch = self.batch.peak(self.pairs.len() + pairs - self.batch.len());
        lists + buckets + batch + self.pairs.peak(pairs)
    }

    /// Adds a pair that occurs `count` times. [`Self::place`] then says where.
    pub(super) fn add(&mut self, count: u32) -> PairId {
        let id = self.pairs.len() as u32;
        let positions = vec![0; count as usize].into_boxed_slice();
        self.list_bytes += list_bytes(1, positions.len());
        if self.buckets.len() <= count as usize {
            self.buckets.resize(count as usize + 1, END);
        }
        self.pairs.push(Pair { positions, count, next_in_bucket: END });
        self.enqueue(id);
        PairId(id)
    }

    /// Records the position of the pair's occurrence that has `later` more after it.
    pub(super) fn place(&mut self, id: PairId, later: u32, position: u32) {
        let pair = &mut self.pairs[id.0 as usize];
        pair.positions[(pair.count - 1 - later) as usize] = position;
    }

    pub(super) fn lose_occurrence(&mut self, id: PairId) {
        let pair = &mut self.pairs[id.0 as usize];
        pair.count -= 1;
        if pair.count == 1 && !pair.positions.is_empty() {
            self.list_bytes -= list_bytes(1, pair.positions.len());
            pair.positions = Box::default();
        }
    }

    /// Takes out a most frequent pair and its positions, while any pair occurs twice.
    pub(super) fn pop(
        &mut self,
        watch: &mut Watch<'_>,
    ) -> Result<Option<(PairId, Positions)>, Error> {
        while let Some(level) = self.buckets.len().checked_sub(1) {
            watch.tick()?;
            if let Some(id) = self.batch.pop() {
                let pair = &mut self.pairs[id as usize];
                if pair.count as usize == level {
                    self.list_bytes -= list_bytes(1, pair.positions.len());
                    return Ok(Some((PairId(id), mem::take(&mut pair.positions))));
                } else if pair.count >= 2 {
                    self.enqueue(id);
                }
            } else if self.buckets[level] == END {
                self.buckets.pop();
            } else {
                let mut id = mem::replace(&mut self.buckets[level], END);
                while id != END {
                    watch.tick()?;
                    self.batch.push(id);
                    id = self.pairs[id as usize].next_in_bucket;
                }
            }
        }
        Ok(None)
    }

    /// Frees the lists, which may be millions.
    pub(super) fn discard(self, watch: &mut Watch<'_>) -> Result<(), Error> {
        self.pairs.into_iter().try_for_each(|_| watch.tick())
    }

    fn enqueue(&mut self, id: u32) {
        let pair = &mut self.pairs[id as usize];
        pair.next_in_bucket = mem::replace(&mut self.buckets[pair.count as usize], id);
    }
}

pub(super) fn list_bytes(lists: usize, positions: usize) -> u64 {
    LIST_OVERHEAD * lists as u64 + 4 * positions as u64
}
