//! Counts the small values in a prefix of a list, by a wavelet matrix (Claude, Navarro and Ordóñez 2015).

/// One bit of every value, in the order that the higher bits have sorted them into.
#[derive(Clone, Debug)]
struct Level {
    /// 64 bits, and how many before them are set.
    words: Vec<(u64, u32)>,
    zeros: usize,
}

impl Level {
    #[inline]
    fn ones_before(&self, at: usize) -> usize {
        let (bits, before) = self.words[at / 64];
        (before + (bits & ((1 << (at % 64)) - 1)).count_ones()) as usize
    }
}

/// Its levels, from the highest bit.
#[derive(Clone, Debug)]
pub(super) struct Dominance(Vec<Level>);

impl Dominance {
    /// Bounds and values are at most the length of the list.
    pub(super) fn new(values: &[u32]) -> Self {
        let len = values.len();
        let (mut values, mut ones) = (values.to_vec(), vec![0; len]);
        let level = |bit: u32| {
            let (mut words, mut set) = (vec![(0, 0); len / 64 + 1], 0);
            for at in 0..len {
                let (value, one) = (values[at], values[at] >> bit & 1);
                words[at / 64].0 |= u64::from(one) << (at % 64);
                (values[at - set], ones[set]) = (value, value);
                set += one as usize;
            }
            values[len - set..].copy_from_slice(&ones[..set]);
            for at in 1..words.len() {
                words[at].1 = words[at - 1].1 + words[at - 1].0.count_ones();
            }
            Level { words, zeros: len - set }
        };
        Self((0..usize::BITS - len.leading_zeros()).rev().map(level).collect())
    }

    /// How many of the first `len` values are below `bound`.
    pub(super) fn below(&self, len: usize, bound: usize) -> usize {
        let (mut part, mut count) = (0..len, 0);
        for (level, bit) in self.0.iter().zip((0..self.0.len()).rev()) {
            let ones = level.ones_before(part.start)..level.ones_before(part.end);
            let zeros = part.start - ones.start..part.end - ones.end;
            if bound >> bit & 1 == 1 {
                count += zeros.len();
                part = level.zeros + ones.start..level.zeros + ones.end;
            } else {
                part = zeros;
            }
        }
        count
    }
}
