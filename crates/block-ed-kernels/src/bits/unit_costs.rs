//! The two kinds of gains that have bit-parallel kernels.

use dist_tables::Gains;
use dist_tables::isa::Isa;

use super::cell::{BitCell, Indel, LEVEL, Levenshtein, gain_of};
use super::stripe::BitParallel;
use super::word_band::WordBand;
use crate::kernel::AnyKernel;
use crate::recorder::Recorder;
use crate::simd::{Portable, with_isa};

/// The costs that have bit-parallel kernels.
#[derive(Clone, Copy, Debug)]
pub enum UnitCosts {
    /// Every edit costs 1.
    Levenshtein,
    /// An insertion or a deletion costs 1, and nothing is replaced.
    Indel,
}

impl UnitCosts {
    /// The unit costs that have these gains, if any do.
    pub fn of(gains: &Gains) -> Option<Self> {
        match gains.uniform().filter(|pair| gains.opening() == 0 && gains.largest() == pair.0)? {
            (2, 1) => Some(Self::Levenshtein),
            (1, 0) => Some(Self::Indel),
            _ => None,
        }
    }

    /// The kernel for an alphabet of so many `letters`.
    pub fn kernel(self, isa: Isa, letters: usize) -> AnyKernel<'static, u8> {
        with_isa!(isa, |simd| match self {
            Self::Levenshtein => Box::new(BitParallel::new(simd, Levenshtein, letters)),
            Self::Indel => Box::new(BitParallel::new(simd, Indel, letters)),
        })
    }

    pub(crate) fn recorder(self, isa: Isa, letters: usize) -> Box<dyn Recorder<u8>> {
        with_isa!(isa, |simd| match self {
            Self::Levenshtein => Box::new(BitParallel::new(simd, Levenshtein, letters)),
            Self::Indel => Box::new(BitParallel::new(simd, Indel, letters)),
        })
    }

    /// The distance of a path with this gain, between strings of `symbols` in all.
    #[inline]
    pub fn distance(self, symbols: usize, gain: u64) -> u64 {
        symbols as u64 - if matches!(self, Self::Indel) { 2 * gain } else { gain }
    }

    /// So many rows are faster word by word than in a vector.
    #[inline]
    pub fn few_rows(self) -> usize {
        64 * if matches!(self, Self::Indel) { FEW_WORDS } else { FEW_WORDS / 2 }
    }

    /// The best gain for up to [`Self::few_rows`].
    #[inline]
    pub fn few_words<T: Copy>(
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

    /// The distance by a [`WordBand`].
    #[inline(always)]
    pub fn in_band(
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
pub struct WordMasks([[u64; 256]; FEW_WORDS]);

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
pub fn end_distances(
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
