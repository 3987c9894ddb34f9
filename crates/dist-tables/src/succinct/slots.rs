//! A set of positions, from which one takes the first at or after a given one.

use std::hint::select_unpredictable;

/// The words of a set, kept between uses.
#[derive(Debug, Default)]
pub(super) struct Storage {
    pub(super) bits: Vec<u64>,
    groups: Vec<u64>,
    next_group: Vec<u32>,
}

/// A bit for each position, under a bit for each word that is not zero.
///
/// Past the positions lies a word that never empties, so that every search ends.
pub(super) struct Slots<'a> {
    words: &'a mut [u64],
    groups: &'a mut [u64],
    /// For each group of 64 words, the next one that is not empty.
    next_group: &'a mut [u32],
    endless: usize,
    /// No word from this one up to `endless` holds a position.
    end: usize,
}

impl Storage {
    /// The set of the ones in `bits`.
    #[inline(always)]
    pub(super) fn slots(&mut self) -> Slots<'_> {
        let Self { bits: words, groups, next_group } = self;
        let endless = words.len().next_multiple_of(64) + 64;
        words.resize(endless, 0);
        words.push(u64::MAX);

        groups.clear();
        groups.resize(endless / 64 + 1, 0);
        for (at, &word) in words.iter().enumerate() {
            groups[at / 64] |= u64::from(word != 0) << (at % 64);
        }
        next_group.resize(groups.len(), 0);
        for at in (1..groups.len()).rev() {
            next_group[at - 1] = if groups[at] != 0 { at as u32 } else { next_group[at] };
        }
        Slots { words, groups, next_group, endless, end: endless }
    }
}

impl Slots<'_> {
    /// A position above all that are left.
    #[inline(always)]
    pub(super) fn limit(&mut self) -> u32 {
        while self.end > 0 && self.words[self.end - 1] == 0 {
            self.end -= 1;
        }
        self.end as u32 * 64
    }

    /// Skips from a position to the word with the first one at or after it.
    ///
    /// Which level finds it is a coin toss, so all three are searched, without a branch.
    #[inline(always)]
    pub(super) fn skip(&self, from: u32) -> u32 {
        let (word, group) = (from as usize / 64, from as usize / 4096);
        let in_word = self.words[word] >> (from % 64);
        let in_group = self.groups[group] & (u64::MAX << 1 << (word % 64));
        let next = self.next_group[group] as usize;
        let (group, bits) =
            select_unpredictable(in_group != 0, (group, in_group), (next, self.groups[next]));
        select_unpredictable(in_word != 0, from, (group as u32 * 64 + bits.trailing_zeros()) * 64)
    }

    /// Removes the first position at or after `from`, and says whether there was one. It is fast
    /// where that lies in the word of `from`.
    #[inline(always)]
    pub(super) fn take(&mut self, mut from: u32) -> bool {
        loop {
            let word = from as usize / 64;
            let bits = self.words[word] & (u64::MAX << (from % 64));
            if bits != 0 {
                self.words[word] ^= bits & bits.wrapping_neg();
                if self.words[word] == 0 {
                    self.emptied(word);
                }
                return word != self.endless;
            }
            from = self.skip(from);
        }
    }

    #[inline(always)]
    fn emptied(&mut self, word: usize) {
        if word == self.endless {
            self.words[word] = u64::MAX;
            return;
        }
        let group = word / 64;
        self.groups[group] ^= 1 << (word % 64);
        if self.groups[group] == 0 {
            let (before, own) = self.next_group.split_at_mut(group);
            let first = before.partition_point(|&next| (next as usize) < group);
            before[first..].fill(own[0]);
        }
    }
}
