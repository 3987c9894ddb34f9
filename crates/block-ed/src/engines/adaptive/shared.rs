//! A structure split by hash behind many locks, so that threads seldom meet.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::lock;

pub(super) const SHARDS: usize = 64;

/// Each lock has a cache line of its own.
#[derive(Default)]
#[repr(align(64))]
struct Aligned<T>(Mutex<T>);

pub(super) struct Shards<T> {
    shards: Box<[Aligned<T>; SHARDS]>,
    bytes: AtomicUsize,
}

impl<T: Default> Default for Shards<T> {
    fn default() -> Self {
        Self { shards: Box::new(std::array::from_fn(|_| Aligned::default())), bytes: 0.into() }
    }
}

#[inline]
pub(super) fn hash_of(key: &(impl Hash + ?Sized)) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// A table takes the low bits of a hash and the top seven, so this takes others.
#[inline]
pub(super) fn shard_of(hash: u64) -> usize {
    (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58) as usize
}

impl<T> Shards<T> {
    #[inline]
    pub(super) fn lock(&self, shard: usize) -> MutexGuard<'_, T> {
        lock(&self.shards[shard % SHARDS].0)
    }

    /// Notes that a shard has gone from one size to another.
    #[inline]
    pub(super) fn grew(&self, before: usize, after: usize) {
        if after > before {
            self.bytes.fetch_add(after - before, Relaxed);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }
}

/// A map that threads share.
pub(super) type SharedMap<K, V> = Shards<HashTable<(K, V)>>;

impl<K: Hash + Eq + Copy, V> SharedMap<K, V> {
    /// Calls `visit` with the key's value, if it has one.
    #[inline]
    pub(super) fn visit<R>(&self, key: K, visit: impl FnOnce(&mut V) -> R) -> Option<R> {
        let hash = hash_of(&key);
        self.lock(shard_of(hash))
            .find_mut(hash, |entry| entry.0 == key)
            .map(|entry| visit(&mut entry.1))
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
        let mut table = self.lock(shard_of(hash));
        let before = table.allocation_size();
        let entry = table.entry(hash, |entry| entry.0 == key, |entry| hash_of(&entry.0));
        let result = visit(&mut entry.or_insert_with(|| (key, fresh())).into_mut().1);
        self.grew(before, table.allocation_size());
        result
    }

    /// Empties the map, a shard at a time.
    pub(super) fn into_entries(self) -> impl Iterator<Item = (K, V)> {
        (0..SHARDS).flat_map(move |shard| std::mem::take(&mut *self.lock(shard)))
    }
}
