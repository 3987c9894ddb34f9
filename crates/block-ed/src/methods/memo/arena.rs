//! An array that only grows, whose items threads read without locks.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

const CHUNK: usize = 1 << 10;
const SHELF: usize = 1 << 12;

/// Threads claim this many items at a time.
const BATCH: u32 = 64;

/// The most items, which leaves the top bits of an index free for flags.
pub(super) const CAPACITY: usize = 1 << 29;

const SHELVES: usize = CAPACITY / CHUNK / SHELF;

/// The place of a chunk.
type ChunkCell<T> = OnceLock<Box<[T; CHUNK]>>;
type Shelf<T> = Box<[ChunkCell<T>; SHELF]>;

pub(super) struct Arena<T> {
    /// Most arenas need no other, and reach it a step sooner.
    first_shelf: Shelf<T>,
    later_shelves: Box<[OnceLock<Shelf<T>>; SHELVES - 1]>,
    claimed: AtomicU32,
}

/// The items that one thread has claimed and not yet used.
#[derive(Debug, Default)]
pub(super) struct Claim {
    next: u32,
    end: u32,
    /// How many it has used in all.
    pub(super) used: u64,
}

fn filled<T: Default, const LEN: usize>() -> Box<[T; LEN]> {
    let items: Box<[T]> = (0..LEN).map(|_| T::default()).collect();
    items.try_into().unwrap_or_else(|_| unreachable!("it has that length"))
}

impl<T: Default> Default for Arena<T> {
    /// The first batch is never handed out, so its indices can have other meanings.
    fn default() -> Self {
        let arena = Self { first_shelf: filled(), later_shelves: filled(), claimed: 0.into() };
        arena.claim_batch(BATCH);
        arena
    }
}

impl<T: Default> Arena<T> {
    /// An item that has been claimed, or one of the first few.
    #[inline(always)]
    pub(super) fn get(&self, index: u32) -> &T {
        let index = index as usize;
        let chunk = self.place(index / CHUNK).get();
        &chunk.expect("an item is made before it is handed out")[index % CHUNK]
    }

    #[inline(always)]
    fn place(&self, chunk: usize) -> &ChunkCell<T> {
        self.first_shelf.get(chunk).unwrap_or_else(|| self.later_place(chunk))
    }

    #[inline(never)]
    #[cold]
    fn later_place(&self, chunk: usize) -> &ChunkCell<T> {
        &self.later_shelves[chunk / SHELF - 1].get_or_init(filled)[chunk % SHELF]
    }

    #[cold]
    fn claim_batch(&self, count: u32) -> u32 {
        let first = self.claimed.fetch_add(count, Relaxed);
        for chunk in first as usize / CHUNK..((first + count) as usize).div_ceil(CHUNK) {
            self.place(chunk).get_or_init(filled);
        }
        first
    }

    /// The first of `count` items in a row that are still at their default.
    #[inline]
    pub(super) fn claim(&self, count: u32, claim: &mut Claim) -> u32 {
        if claim.next + count > claim.end {
            let batch = BATCH.max(count);
            claim.next = self.claim_batch(batch);
            claim.end = claim.next + batch;
        }
        (claim.next, claim.used) = (claim.next + count, claim.used + u64::from(count));
        claim.next - count
    }

    /// One past the last index claimed.
    pub(super) fn len(&self) -> u32 {
        self.claimed.load(Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicU8;

    use super::*;

    #[test]
    fn items_keep_their_values_past_the_first_shelf() {
        let (arena, claim) = (Arena::<AtomicU8>::default(), &mut Claim::default());
        let firsts = [(); 250].map(|()| arena.claim((CHUNK * SHELF / 100) as u32, claim));
        firsts.iter().zip(1..).for_each(|(&at, value)| arena.get(at).store(value, Relaxed));
        assert!(firsts.iter().map(|&at| arena.get(at).load(Relaxed)).eq(1..=250));
    }
}
