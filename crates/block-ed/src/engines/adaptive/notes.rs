//! Small maps that live in a side's own cache line.
//!
//! A fact about two sides is noted with the younger. That one was mostly made or read a moment ago,
//! and mostly has few facts, so a look-up seldom has to wait for a large hash table.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

const EMPTY: u32 = 0;
const BEING_WRITTEN: u32 = u32::MAX;
const WAS_READ: u32 = 1 << 31;

/// A few entries, each a tag and `N` words. A tag is not 0, and is below 2^30.
pub(super) struct Notes<const N: usize>([(AtomicU32, [AtomicU32; N]); 2]);

pub(super) enum Found<const N: usize> {
    Here([u32; N]),
    Nowhere,
    /// The notes are full, and the entry may be in the overflow table.
    Elsewhere,
}

impl<const N: usize> Default for Notes<N> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| (EMPTY.into(), std::array::from_fn(|_| 0.into()))))
    }
}

impl<const N: usize> Notes<N> {
    /// The entry with this tag whose words start with `key`.
    #[inline]
    pub(super) fn find(&self, tag: u32, key: &[u32]) -> Found<N> {
        for (own_tag, words) in &self.0 {
            let found = own_tag.load(Acquire);
            if found == EMPTY {
                return Found::Nowhere;
            }
            if found & !WAS_READ == tag {
                let words = words.each_ref().map(|word| word.load(Relaxed));
                if words.starts_with(key) {
                    own_tag.store(tag | WAS_READ, Release);
                    return Found::Here(words);
                }
            }
        }
        Found::Elsewhere
    }

    /// Adds an entry, and says whether there was room. Two threads may both add one key.
    #[inline]
    pub(super) fn add(&self, tag: u32, words: [u32; N]) -> bool {
        for (own_tag, own_words) in &self.0 {
            if own_tag.load(Relaxed) == EMPTY
                && own_tag.compare_exchange(EMPTY, BEING_WRITTEN, AcqRel, Relaxed).is_ok()
            {
                own_words.iter().zip(words).for_each(|(own, word)| own.store(word, Relaxed));
                own_tag.store(tag, Release);
                return true;
            }
        }
        false
    }

    /// The entries that have been found at least once. No thread is adding any.
    pub(super) fn reused(&self) -> impl Iterator<Item = (u32, [u32; N])> {
        self.0.iter().filter_map(|(tag, words)| {
            let tag = tag.load(Acquire);
            (tag & WAS_READ != 0)
                .then(|| (tag & !WAS_READ, words.each_ref().map(|word| word.load(Relaxed))))
        })
    }
}
