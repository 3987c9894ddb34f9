//! Many short pairs at once under unit costs, with the rows of a different string in each lane.
//!
//! All lanes cross the same columns, so a letter's matches are one load, and there are no ramps.

use dist_tables::Letter;

use super::UnitCosts;
use super::bit_cell::{BitCell, Indel, Levenshtein};
use super::simd::{Isa, Words, with_isa};

/// Vectors in flight, to hide the latency of the recurrence.
const VECTORS: usize = 4;

/// One word of rows for each string.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Across([u64; PairLanes::STRINGS]);

/// For each word, the planes of the steps down.
#[derive(Default)]
pub(crate) struct PairScratch(Vec<[Across; 2]>);

pub(crate) struct PairLanes {
    costs: UnitCosts,
    isa: Isa,
    lengths: Vec<usize>,
    /// By letter, and then by word.
    masks: Vec<Across>,
    words: usize,
}

impl PairLanes {
    pub(crate) const STRINGS: usize = 32;

    /// What it takes for strings of these lengths.
    pub(crate) fn bytes(lengths: &[usize], letters: usize) -> u128 {
        (lengths.iter().max().map_or(0, |len| len.div_ceil(64)) * letters * size_of::<Across>()
            + size_of_val(lengths)) as u128
    }

    /// Takes up to [`Self::STRINGS`] strings as the rows.
    pub(crate) fn new(strings: &[&[Letter]], letters: usize, costs: UnitCosts, isa: Isa) -> Self {
        let lengths: Vec<usize> = strings.iter().map(|rows| rows.len()).collect();
        let (words, empty) =
            (lengths.iter().max().map_or(0, |len| len.div_ceil(64)), Across([0; Self::STRINGS]));
        let mut masks = vec![empty; letters * words];
        for (lane, rows) in strings.iter().enumerate() {
            for (row, letter) in rows.iter().enumerate() {
                masks[letter.index() * words + row / 64].0[lane] |= 1 << (row % 64);
            }
        }
        Self { costs, isa, lengths, masks, words }
    }

    /// The best gain of each string against `columns`.
    pub(crate) fn gains(
        &self,
        columns: &[Letter],
        PairScratch(down): &mut PairScratch,
    ) -> [u64; Self::STRINGS] {
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || {
                match self.costs {
                    UnitCosts::Levenshtein => self.sweep::<_, Levenshtein>(simd, columns, down),
                    UnitCosts::Indel => self.sweep::<_, Indel>(simd, columns, down),
                }
                let mut gains = [0; Self::STRINGS];
                for (word, [flat, steep]) in down.iter().enumerate() {
                    for (lane, len) in self.lengths.iter().enumerate() {
                        let used = !u64::MAX.unbounded_shl(len.saturating_sub(64 * word) as u32);
                        let steps = (!flat.0[lane] & used).count_ones()
                            + (steep.0[lane] & used).count_ones();
                        gains[lane] += u64::from(steps);
                    }
                }
                gains
            }
        ))
    }

    #[inline(always)]
    fn sweep<W: Words, C: BitCell>(
        &self,
        simd: W,
        columns: &[Letter],
        down: &mut Vec<[Across; 2]>,
    ) {
        let words = self.words;
        down.clear();
        down.resize(words, [u64::MAX, 0].map(|plane| Across([plane; Self::STRINGS])));
        for first in (0..self.lengths.len()).step_by(VECTORS * W::LANES) {
            assert!(first + VECTORS * W::LANES <= Self::STRINGS);
            for letter in columns {
                let mut across = [[simd.splat(0); 2]; VECTORS];
                for (planes, matches) in down.iter_mut().zip(&self.masks[letter.index() * words..])
                {
                    for (v, across) in across.iter_mut().enumerate() {
                        let at = first + v * W::LANES;
                        let mut down =
                            [simd.load(&planes[0].0[at..]), simd.load(&planes[1].0[at..])];
                        let below =
                            C::advance(simd, simd.load(&matches.0[at..]), &mut down, *across);
                        for plane in 0..C::PLANES {
                            simd.store(down[plane], &mut planes[plane].0[at..]);
                            across[plane] = simd.top_bit(below[plane]);
                        }
                    }
                }
            }
        }
    }
}
