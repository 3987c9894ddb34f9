//! An array that only grows, whose items threads read without locks.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

const CHUNK: usize = 1 << 10;
const SHELF: usize = 1 << 10;

/// Threads claim this many items at a time.
const BATCH: u32 = 64;

/// The most items, which leaves the top bits of an index free for flags.
pub(super) const CAPACITY: usize = 1 << 29;

type Shelf<T> = Box<[OnceLock<Box<[T]>>]>;

pub(super) struct Arena<T> {
    shelves: Box<[OnceLock<Shelf<T>>]>,
    claimed: AtomicU32,
}

/// The items that one thread has claimed and not yet used.
#[derive(Debug, Default)]
pub(super) struct Cursor {
    next: u32,
    /// How many it has used in all.
    pub(super) used: u64,
}

fn filled<T: Default>(len: usize) -> Box<[T]> {
    (0..len).map(|_| T::default()).collect()
}

impl<T> Default for Arena<T> {
    /// Index 0 is never handed out, so it can mean "none".
    fn default() -> Self {
        Self { shelves: filled(CAPACITY / CHUNK / SHELF), claimed: BATCH.into() }
    }
}

impl<T: Default> Arena<T> {
    #[inline]
    pub(super) fn get(&self, index: u32) -> &T {
        let index = index as usize;
        let shelf = self.shelves[index / CHUNK / SHELF].get_or_init(|| filled(SHELF));
        &shelf[index / CHUNK % SHELF].get_or_init(|| filled(CHUNK))[index % CHUNK]
    }

    /// The index of an item that is still at its default.
    #[inline]
    pub(super) fn claim(&self, cursor: &mut Cursor) -> u32 {
        if cursor.next.is_multiple_of(BATCH) {
            cursor.next = self.claimed.fetch_add(BATCH, Relaxed);
        }
        (cursor.next, cursor.used) = (cursor.next + 1, cursor.used + 1);
        cursor.next - 1
    }

    /// One past the last index claimed.
    pub(super) fn len(&self) -> u32 {
        self.claimed.load(Relaxed)
    }
}
