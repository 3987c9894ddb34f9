//! The two kinds of gains that have bit-parallel kernels.

use dist_tables::Gains;

use super::bit_cell::{BitCell, Indel, Levenshtein};
use super::bit_parallel::BitParallel;
use super::simd::{Isa, Portable, with_isa};
use super::{AnyKernel, Recorder};

#[derive(Clone, Copy, Debug)]
pub(crate) enum UnitCosts {
    Levenshtein,
    Indel,
}

impl UnitCosts {
    pub(crate) fn of(gains: &Gains) -> Option<Self> {
        match gains.uniform().filter(|_| gains.opening() == 0)? {
            (2, 1) => Some(Self::Levenshtein),
            (1, 0) => Some(Self::Indel),
            _ => None,
        }
    }

    pub(crate) fn kernel(self, isa: Isa, letters: usize) -> AnyKernel<'static, u8> {
        with_isa!(isa, |simd| match self {
            Self::Levenshtein => Box::new(BitParallel::new(simd, Levenshtein, letters)),
            Self::Indel => Box::new(BitParallel::new(simd, Indel, letters)),
        })
    }

    pub(super) fn recorder(self, isa: Isa, letters: usize) -> Box<dyn Recorder<u8>> {
        with_isa!(isa, |simd| match self {
            Self::Levenshtein => Box::new(BitParallel::new(simd, Levenshtein, letters)),
            Self::Indel => Box::new(BitParallel::new(simd, Indel, letters)),
        })
    }

    /// The distance of a path with this gain, between strings of `symbols` in all.
    #[inline]
    pub(crate) fn distance(self, symbols: usize, gain: u64) -> u64 {
        symbols as u64 - if matches!(self, Self::Indel) { 2 * gain } else { gain }
    }

    /// The distance for up to 64 rows. `masks` is all zeros, before and after.
    #[inline]
    pub(crate) fn one_word<T: Copy>(
        self,
        masks: &mut [u64; 256],
        rows: &[T],
        columns: &[T],
        byte: impl Fn(T) -> u8,
    ) -> u64 {
        self.distance(rows.len() + columns.len(), self.one_word_gain(masks, rows, columns, byte))
    }

    /// The same as a gain.
    #[inline]
    pub(crate) fn one_word_gain<T: Copy>(
        self,
        masks: &mut [u64; 256],
        rows: &[T],
        columns: &[T],
        byte: impl Fn(T) -> u8,
    ) -> u64 {
        for (row, &letter) in rows.iter().enumerate() {
            masks[usize::from(byte(letter))] |= 1 << row;
        }
        let matches = columns.iter().map(|&letter| masks[usize::from(byte(letter))]);
        let [flat, steep] = match self {
            Self::Levenshtein => last_column::<Levenshtein>(matches),
            Self::Indel => last_column::<Indel>(matches),
        };
        rows.iter().for_each(|&letter| masks[usize::from(byte(letter))] = 0);
        let used = u64::MAX.unbounded_shr(64 - rows.len() as u32);
        let gain = (!flat & used).count_ones() + (steep & used).count_ones();
        gain.into()
    }
}

#[inline]
fn last_column<C: BitCell>(matches: impl Iterator<Item = u64>) -> [u64; 2] {
    let mut down = [[u64::MAX], [0]];
    for matches in matches {
        C::advance(Portable::<1>, [matches], &mut down, [[0]; 2]);
    }
    down.map(|[plane]| plane)
}

/// The Levenshtein distance of up to 64 `rows` from each prefix of the columns, given their matches.
#[inline]
pub(crate) fn prefix_distances(
    rows: usize,
    matches: impl Iterator<Item = u64>,
) -> impl Iterator<Item = usize> {
    matches.scan(([[u64::MAX], [0]], rows), move |(down, distance), matches| {
        let [[some], [two]] = Levenshtein::advance(Portable::<1>, [matches], down, [[0]; 2]);
        *distance =
            *distance + 1 - (some >> (rows - 1) & 1) as usize - (two >> (rows - 1) & 1) as usize;
        Some(*distance)
    })
}
