//! The two kinds of gains that have bit-parallel kernels.

use dist_tables::Gains;

use super::bit_cell::{BitCell, Indel, LEVEL, Levenshtein, gain_of};
use super::bit_parallel::BitParallel;
use super::simd::{Isa, Portable, with_isa};
use super::{AnyKernel, Recorder, WordBand};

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

    /// So many rows are faster word by word than in a vector.
    #[inline]
    pub(crate) fn few_rows(self) -> usize {
        64 * if matches!(self, Self::Indel) { FEW_WORDS } else { FEW_WORDS / 2 }
    }

    /// The best gain for up to [`Self::few_rows`].
    #[inline]
    pub(crate) fn few_words<T: Copy>(
        self,
        masks: &mut WordMasks,
        rows: &[T],
        columns: &[T],
        byte: impl Fn(T) -> u8,
    ) -> u64 {
        macro_rules! on {
            ($cell:ty: $($words:literal)*) => {
                match rows.len().div_ceil(64).max(1) {
                    $($words => masks.gain::<$cell, $words, T>(rows, columns, byte),)*
                    _ => unreachable!("the rows are few"),
                }
            };
        }
        match self {
            Self::Levenshtein => on!(Levenshtein: 1 2 3 4),
            Self::Indel => on!(Indel: 1 2 3 4 5 6 7 8),
        }
    }

    /// The distance by [`WordBand::distance`].
    #[inline(always)]
    pub(crate) fn in_band(
        self,
        WordMasks([masks, ..]): &mut WordMasks,
        band: WordBand,
        strings: [&[u8]; 2],
        goes_on: impl Fn(usize, u64) -> bool,
    ) -> Option<u64> {
        match self {
            Self::Levenshtein => band.distance::<Levenshtein>(masks, strings, |_, _| (), goes_on),
            Self::Indel => band.distance::<Indel>(masks, strings, |_, _| (), goes_on),
        }
    }
}

const FEW_WORDS: usize = 8;

/// For each word and byte, the rows where that occurs. It is all zeros between calls.
pub(crate) struct WordMasks([[u64; 256]; FEW_WORDS]);

impl Default for WordMasks {
    fn default() -> Self {
        Self([[0; 256]; FEW_WORDS])
    }
}

impl WordMasks {
    #[inline]
    fn gain<C: BitCell, const WORDS: usize, T: Copy>(
        &mut self,
        rows: &[T],
        columns: &[T],
        byte: impl Fn(T) -> u8,
    ) -> u64 {
        for (masks, rows) in self.0[..WORDS].iter_mut().zip(rows.chunks(64)) {
            rows.iter()
                .enumerate()
                .for_each(|(row, &letter)| masks[usize::from(byte(letter))] |= 1 << row);
        }
        let mut down = [LEVEL; WORDS];
        for &letter in columns {
            let mut across = [[0]; 2];
            for (masks, down) in self.0.iter().zip(&mut down) {
                across = C::advance_word(masks[usize::from(byte(letter))], down, across);
            }
        }
        let mut gain = 0;
        for ((masks, rows), down) in self.0.iter_mut().zip(rows.chunks(64)).zip(down) {
            rows.iter().for_each(|&letter| masks[usize::from(byte(letter))] = 0);
            gain += gain_of(down, rows.len());
        }
        gain
    }
}

/// The Levenshtein distance of up to 64 `rows` from the best part of the columns that ends at each, given their
/// matches. If it `is_prefix`, that part starts at the first.
#[inline]
pub(crate) fn end_distances(
    rows: usize,
    is_prefix: bool,
    matches: impl Iterator<Item = u64>,
) -> impl Iterator<Item = usize> {
    matches.scan((LEVEL, rows), move |(down, distance), matches| {
        let [[some], [two]] =
            Levenshtein::advance(Portable::<1>, [matches], down, [[(!is_prefix).into()], [0]]);
        *distance =
            *distance + 1 - (some >> (rows - 1) & 1) as usize - (two >> (rows - 1) & 1) as usize;
        Some(*distance)
    })
}
