//! A priority queue of distinct small numbers, as a 64-ary tree of bits.

/// The words of a queue, kept between uses.
#[derive(Debug, Default)]
pub(super) struct Storage {
    leaves: Vec<u64>,
    twigs: Vec<u64>,
    branches: Vec<u64>,
}

/// A bit of `twigs` is set where a word of `leaves` is not zero, and likewise one level up. The top
/// level is scanned, a word for each 262,144 numbers.
pub(super) struct MaxQueue<'a> {
    leaves: &'a mut [u64],
    twigs: &'a mut [u64],
    branches: &'a mut [u64],
    /// The last word of `leaves` that is not zero, or 0.
    top: usize,
}

impl Storage {
    /// An empty queue for numbers below `len`.
    #[inline(always)]
    pub(super) fn queue(&mut self, len: usize) -> MaxQueue<'_> {
        let Self { leaves, twigs, branches } = self;
        for (level, shift) in [(&mut *leaves, 6), (twigs, 12), (branches, 18)] {
            level.clear();
            level.resize((len >> shift) + 2, 0);
        }
        MaxQueue { leaves, twigs, branches, top: 0 }
    }
}

impl<'a> MaxQueue<'a> {
    #[inline(always)]
    pub(super) fn push(&mut self, number: u32) {
        let number = number as usize;
        self.leaves[number >> 6] |= 1 << (number & 63);
        self.twigs[number >> 12] |= 1 << ((number >> 6) & 63);
        self.branches[number >> 18] |= 1 << ((number >> 12) & 63);
        self.top = self.top.max(number >> 6);
    }

    /// Removes the largest number. There is one.
    #[inline(always)]
    pub(super) fn pop(&mut self) {
        let leaf = &mut self.leaves[self.top];
        *leaf ^= 1 << highest(*leaf);
        if *leaf != 0 {
            return;
        }
        let mut twig = self.top >> 6;
        self.twigs[twig] ^= 1 << (self.top & 63);
        if self.twigs[twig] == 0 {
            self.branches[twig >> 6] ^= 1 << (twig & 63);
            let Some(branch) = self.branches[..=twig >> 6].iter().rposition(|&word| word != 0)
            else {
                self.top = 0;
                return;
            };
            twig = branch << 6 | highest(self.branches[branch]);
        }
        self.top = twig << 6 | highest(self.twigs[twig]);
    }

    /// The numbers that are left, a bit each, with a word of zeros after them.
    pub(super) fn into_bits(self) -> &'a [u64] {
        self.leaves
    }
}

#[inline(always)]
fn highest(word: u64) -> usize {
    (word.leading_zeros() ^ 63) as usize & 63
}
