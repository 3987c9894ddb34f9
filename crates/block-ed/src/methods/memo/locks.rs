//! A map that is split by hash behind many locks, so that threads seldom meet.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard};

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
