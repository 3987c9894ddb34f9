//! Containers that threads share: a map and an array.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::sync::{Mutex, MutexGuard, OnceLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::lock;

const SHARDS: usize = 64;

/// Each lock has a cache line of its own.
#[repr(align(64))]
struct LockedPart<K, V>(Mutex<HashTable<(K, V)>>);

pub(super) struct SharedMap<K, V> {
    shards: Box<[LockedPart<K, V>; SHARDS]>,
    bytes: AtomicUsize,
}

impl<K, V> Default for SharedMap<K, V> {
    fn default() -> Self {
        Self {
            shards: Box::new(std::array::from_fn(|_| LockedPart(Mutex::default()))),
            bytes: 0.into(),
        }
    }
}

#[inline]
pub(super) fn hash_of(key: &(impl Hash + ?Sized)) -> u64 {
    FxBuildHasher.hash_one(key)
}

impl<K: Hash + Eq + Copy, V> SharedMap<K, V> {
    /// A table takes the low bits of a hash and the top seven, so this takes others.
    #[inline]
    fn table(&self, hash: u64) -> MutexGuard<'_, HashTable<(K, V)>> {
        lock(
            &self.shards
                [(hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SHARDS.ilog2())) as usize]
                .0,
        )
    }

    /// MemoCounts bytes that it has grown by, or that a value owns.
    pub(super) fn add_bytes(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Relaxed);
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// Calls `visit` with the key's value, if it has one.
    #[inline]
    pub(super) fn visit<R>(&self, key: K, visit: impl FnOnce(&mut V) -> R) -> Option<R> {
        let hash = hash_of(&key);
        self.table(hash).find_mut(hash, |entry| entry.0 == key).map(|entry| visit(&mut entry.1))
    }

    /// Calls `visit` with the key's value, which is `fresh` if it had none.
    #[inline]
    pub(super) fn upsert<R>(
        &self,
        key: K,
        fresh: impl FnOnce() -> V,
        visit: impl FnOnce(&mut V) -> R,
    ) -> R {
        let hash = hash_of(&key);
        let mut table = self.table(hash);
        let before = table.allocation_size();
        let entry = table.entry(hash, |entry| entry.0 == key, |entry| hash_of(&entry.0));
        let result = visit(&mut entry.or_insert_with(|| (key, fresh())).into_mut().1);
        if table.allocation_size() > before {
            self.add_bytes(table.allocation_size() - before);
        }
        result
    }

    /// Empties the map, a shard at a time.
    pub(super) fn into_entries(self) -> impl Iterator<Item = (K, V)> {
        (0..SHARDS).flat_map(move |shard| std::mem::take(&mut *lock(&self.shards[shard].0)))
    }
}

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

/// An array that only grows, whose items threads read without locks.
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
