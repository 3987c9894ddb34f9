//! The maps from two sides to a fact about them. Threads read and add without locks.
//!
//! A fact is noted with the younger side, in that side's own cache line. That one was mostly made or
//! read a moment ago, and mostly has few facts. The rest go to one open table, where a look-up waits
//! for memory once.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicUsize};

use block_ed_kernels::prefetch;
use rayon::prelude::*;

use crate::budget::each_in_parallel;

const EMPTY: u32 = 0;
const BEING_WRITTEN: u32 = u32::MAX;
const WAS_READ: u32 = 1 << 31;

/// A table starts with this many entries, and should double when this many tenths are in use.
const FIRST_LEN: usize = 1 << 10;
const FULL_TENTHS: usize = 6;

/// Threads share the work of making a table of this length.
const WORTH_THREADS: usize = 1 << 16;

/// A table that has not doubled in time drops what it cannot place in so many tries.
const MOST_TRIES: usize = 48;

/// One entry in this many is counted, so that threads seldom write to one counter.
const SAMPLE: usize = 8;

/// A tag and `N` words, of which the first few are a key. A tag is not 0, and is below 2^30.
struct NoteEntry<const N: usize>(AtomicU32, [AtomicU32; N]);

pub(super) enum NoteLookUp<const N: usize> {
    Here([u32; N]),
    Nowhere,
    /// These entries are taken by others.
    Elsewhere,
}

impl<const N: usize> Default for NoteEntry<N> {
    fn default() -> Self {
        Self(EMPTY.into(), std::array::from_fn(|_| 0.into()))
    }
}

impl<const N: usize> NoteEntry<N> {
    #[inline(always)]
    fn words(&self) -> [u32; N] {
        let mut words = [0; N];
        for (word, own) in words.iter_mut().zip(&self.1) {
            *word = own.load(Relaxed);
        }
        words
    }

    #[inline(always)]
    fn read<const K: usize>(&self, tag: u32, key: [u32; K]) -> NoteLookUp<N> {
        let found = self.0.load(Acquire);
        if found == EMPTY {
            return NoteLookUp::Nowhere;
        }
        if found & !WAS_READ != tag || (0..K).any(|at| self.1[at].load(Relaxed) != key[at]) {
            return NoteLookUp::Elsewhere;
        }
        if found == tag {
            self.0.store(tag | WAS_READ, Release);
        }
        NoteLookUp::Here(self.words())
    }

    /// Says whether it was free. An exchange waits for every store before it, so one thread does without.
    #[inline(always)]
    fn write(&self, tag: u32, words: [u32; N], is_shared: bool) -> bool {
        let is_free = self.0.load(Relaxed) == EMPTY
            && (!is_shared
                || self.0.compare_exchange(EMPTY, BEING_WRITTEN, AcqRel, Relaxed).is_ok());
        if is_free {
            for (own, word) in self.1.iter().zip(words) {
                own.store(word, Relaxed);
            }
            self.0.store(tag, Release);
        }
        is_free
    }

    /// Its tag and words, if it has been found at least once. No thread is writing it.
    fn reused(&self) -> Option<(u32, [u32; N])> {
        let tag = self.0.load(Acquire);
        (tag & WAS_READ != 0).then(|| (tag & !WAS_READ, self.words()))
    }
}

/// The facts beside one side. Two threads may both add one key.
#[derive(Default)]
pub(super) struct Notes<const N: usize>([NoteEntry<N>; 2]);

impl<const N: usize> Notes<N> {
    #[inline(always)]
    pub(super) fn find<const K: usize>(&self, tag: u32, key: [u32; K]) -> NoteLookUp<N> {
        match self.0[0].read(tag, key) {
            NoteLookUp::Elsewhere => self.0[1].read(tag, key),
            found => found,
        }
    }

    /// Says whether there was room.
    #[inline(always)]
    pub(super) fn add(&self, tag: u32, words: [u32; N], is_shared: bool) -> bool {
        self.0[0].write(tag, words, is_shared) || self.0[1].write(tag, words, is_shared)
    }

    pub(super) fn reused(&self) -> impl Iterator<Item = (u32, [u32; N])> {
        self.0.iter().filter_map(NoteEntry::reused)
    }
}

/// The facts that have no room beside their sides, with keys of `K` words.
pub(super) struct Overflow<const K: usize, const N: usize> {
    entries: Vec<NoteEntry<N>>,
    sampled: AtomicUsize,
}

impl<const K: usize, const N: usize> Default for Overflow<K, N> {
    fn default() -> Self {
        Self::with_len(FIRST_LEN, false)
    }
}

impl<const K: usize, const N: usize> Overflow<K, N> {
    fn with_len(len: usize, is_shared: bool) -> Self {
        let entries = match is_shared {
            true => (0..len).into_par_iter().map(|_| NoteEntry::default()).collect(),
            false => (0..len).map(|_| NoteEntry::default()).collect(),
        };
        Self { entries, sampled: 0.into() }
    }

    /// It takes the hash's top bits, so that doubling walks both tables in order.
    #[inline(always)]
    fn home(&self, tag: u32, words: &[u32]) -> usize {
        let mix = |hash: u64, &word: &u32| {
            (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        (words[..K].iter().fold(tag.into(), mix) >> (64 - self.entries.len().trailing_zeros()))
            as usize
    }

    #[inline(always)]
    fn entry(&self, at: usize) -> &NoteEntry<N> {
        &self.entries[at & (self.entries.len() - 1)]
    }

    #[inline(always)]
    pub(super) fn find(&self, tag: u32, key: [u32; K]) -> Option<[u32; N]> {
        let home = self.home(tag, &key);
        for at in home..home + MOST_TRIES {
            match self.entry(at).read(tag, key) {
                NoteLookUp::Here(words) => return Some(words),
                NoteLookUp::Nowhere => break,
                NoteLookUp::Elsewhere => {}
            }
        }
        None
    }

    /// Starts fetching what a look-up will read.
    #[inline(always)]
    pub(super) fn warm(&self, tag: u32, key: [u32; K]) {
        prefetch(self.entry(self.home(tag, &key)));
    }

    #[inline(always)]
    pub(super) fn add(&self, tag: u32, words: [u32; N], is_shared: bool) {
        let home = self.home(tag & !WAS_READ, &words);
        if (home..home + MOST_TRIES).any(|at| self.entry(at).write(tag, words, is_shared))
            && home.is_multiple_of(SAMPLE)
        {
            self.sampled.fetch_add(1, Relaxed);
        }
    }

    pub(super) fn is_crowded(&self) -> bool {
        10 * SAMPLE * self.sampled.load(Relaxed) > FULL_TENTHS * self.entries.len()
    }

    /// Doubles if it is crowded.
    pub(super) fn grow(&mut self) {
        if !self.is_crowded() {
            return;
        }
        let len = 2 * self.entries.len();
        // The search stands still meanwhile, so its threads are free.
        let is_shared = len >= WORTH_THREADS && rayon::current_num_threads() > 1;
        let old = std::mem::replace(self, Self::with_len(len, is_shared));
        let copy = |entries: &[NoteEntry<N>]| {
            for entry in entries.iter().filter(|entry| entry.0.load(Relaxed) != EMPTY) {
                self.add(entry.0.load(Relaxed), entry.words(), is_shared);
            }
        };
        match is_shared {
            true => {
                _ = each_in_parallel(old.entries.chunks(WORTH_THREADS / 4), |part| {
                    copy(part);
                    Ok(())
                })
            }
            false => copy(&old.entries),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.entries)
    }

    /// What it takes while it doubles, if it is about to.
    pub(super) fn bytes_to_grow(&self) -> usize {
        if self.is_crowded() { 2 * self.bytes() } else { 0 }
    }

    pub(super) fn reused(&self) -> impl Iterator<Item = (u32, [u32; N])> {
        self.entries.iter().filter_map(NoteEntry::reused)
    }
}
