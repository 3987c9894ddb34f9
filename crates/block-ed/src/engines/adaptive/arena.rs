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

const SHELVES: usize = CAPACITY / CHUNK / SHELF;

type Shelf<T> = Box<[OnceLock<Box<[T; CHUNK]>>; SHELF]>;

pub(super) struct Arena<T> {
    shelves: Box<[OnceLock<Shelf<T>>; SHELVES]>,
    claimed: AtomicU32,
}

/// The items that one thread has claimed and not yet used.
#[derive(Debug, Default)]
pub(super) struct Cursor {
    next: u32,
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
        let arena = Self { shelves: filled(), claimed: 0.into() };
        arena.claim_batch();
        arena
    }
}

impl<T: Default> Arena<T> {
    /// An item that has been claimed, or one of the first few.
    #[inline(always)]
    pub(super) fn get(&self, index: u32) -> &T {
        let index = index as usize;
        let chunk = self.shelves[index / CHUNK / SHELF % SHELVES]
            .get()
            .and_then(|shelf| shelf[index / CHUNK % SHELF].get());
        &chunk.expect("an item is made before it is handed out")[index % CHUNK]
    }

    #[cold]
    fn claim_batch(&self) -> u32 {
        let first = self.claimed.fetch_add(BATCH, Relaxed);
        let shelf = self.shelves[first as usize / CHUNK / SHELF].get_or_init(filled);
        shelf[first as usize / CHUNK % SHELF].get_or_init(filled);
        first
    }

    /// The index of an item that is still at its default.
    #[inline]
    pub(super) fn claim(&self, cursor: &mut Cursor) -> u32 {
        if cursor.next.is_multiple_of(BATCH) {
            cursor.next = self.claim_batch();
        }
        (cursor.next, cursor.used) = (cursor.next + 1, cursor.used + 1);
        cursor.next - 1
    }

    /// One past the last index claimed.
    pub(super) fn len(&self) -> u32 {
        self.claimed.load(Relaxed)
    }
}
