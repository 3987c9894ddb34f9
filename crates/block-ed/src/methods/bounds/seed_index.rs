//! Finds the occurrences of seeds in a window of B that slides to the right.

use std::ops::Range;

use dist_tables::Letter;

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Columns are entered this many at a time.
const BATCH: usize = 256;

/// A chain of columns for each hash, the latest first, in memory that follows the window.
pub(super) struct SeedIndex<'a> {
    b: &'a [Letter],
    len: usize,
    /// The bits by which a letter moves the rolling hash, and the mask that forgets old letters.
    shift: u32,
    mask: u64,
    /// The next column to enter.
    next: usize,
    /// One more than the latest column with each hash.
    heads: Vec<u32>,
    /// For each column, in a ring: the entry that it displaced, and more bits of its hash.
    links: Vec<(u32, u32)>,
}

impl<'a> SeedIndex<'a> {
    /// An index of seeds of `len` letters, at most 32, from the column `first`, for windows of up to
    /// `span` columns.
    pub(super) fn new(b: &'a [Letter], len: usize, first: usize, span: usize) -> Self {
        let (size, shift) = (Self::size(span), 64 / len as u32);
        let mask = u64::MAX >> (64 - shift * len as u32);
        Self { b, len, shift, mask, next: first, heads: vec![0; size], links: vec![(0, 0); size] }
    }

    pub(super) fn bytes(span: usize) -> usize {
        12 * Self::size(span)
    }

    fn size(span: usize) -> usize {
        (span + BATCH).next_power_of_two()
    }

    #[inline]
    fn roll(&self, hash: u64, letter: Letter) -> u64 {
        (hash << self.shift).wrapping_add(letter.0.into())
    }

    /// The chain and the tag of a rolling hash.
    #[inline]
    fn place(&self, hash: u64) -> (usize, u32) {
        let mixed = (hash & self.mask).wrapping_mul(MULTIPLIER);
        ((mixed >> (64 - self.heads.len().trailing_zeros())) as usize, (mixed >> 16) as u32)
    }

    /// The columns in `window` where `seed` starts, and rarely one where it does not. Returns `None`
    /// if they may not fit in `found`. Windows never move left.
    #[inline]
    pub(super) fn find<'f>(
        &mut self,
        seed: &[Letter],
        window: Range<usize>,
        found: &'f mut [u32],
    ) -> Option<&'f [u32]> {
        if self.next < window.end {
            self.enter(window.end + BATCH - 1);
        }
        let (chain, tag) = self.place(seed.iter().fold(0, |hash, &letter| self.roll(hash, letter)));
        let (mut entry, mut count) = (self.heads[chain] as usize, 0);
        for _ in 0..2 * found.len() {
            if entry <= window.start {
                return Some(&found[..count]);
            }
            let (older, other) = self.links[(entry - 1) & (self.links.len() - 1)];
            *found.get_mut(count)? = entry as u32 - 1;
            count += usize::from(other == tag && entry <= window.end);
            entry = older as usize;
        }
        None
    }

    fn enter(&mut self, end: usize) {
        let first = std::mem::replace(&mut self.next, end);
        let Some((head, rest)) = self.b.get(first..).and_then(|b| b.split_at_checked(self.len - 1))
        else {
            return;
        };
        let mut hash = head.iter().fold(0, |hash, &letter| self.roll(hash, letter));
        let ring = self.links.len() - 1;
        for (column, &letter) in (first..end).zip(rest) {
            hash = self.roll(hash, letter);
            let (chain, tag) = self.place(hash);
            self.links[column & ring] =
                (std::mem::replace(&mut self.heads[chain], column as u32 + 1), tag);
        }
    }
}
