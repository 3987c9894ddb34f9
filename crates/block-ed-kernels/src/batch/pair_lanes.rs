//! Many short pairs at once under unit costs, with the rows of a different string in each lane.
//!
//! All lanes cross the same columns, so a letter's matches are one load, and there are no ramps. Strings that
//! are alike take a [`PairBand`]: the narrowest that would have done for the last pairs is tried first.

use dist_tables::Letter;
use dist_tables::isa::Isa;

use super::pair_band::{BandWindow, PairBand, SLIDE, Width};
use crate::bits::{BitCell, Indel, Levenshtein, UnitCosts};
use crate::simd::{Words, with_isa};

/// Vectors in flight, to hide the latency of the recurrence.
const VECTORS: usize = 4;

/// One word of rows for each string.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Across([u64; PairLanes::STRINGS]);

/// For each word, the planes of the steps down.
type LanePlanes = [Across; 2];

/// The buffers of one thread that uses [`PairLanes`].
#[derive(Default)]
pub struct PairScratch {
    down: Vec<LanePlanes>,
    /// That of the narrowest band that held the last pairs.
    enough: Option<Width>,
}

/// Strings of any length, one in each lane, under unit costs.
pub struct PairLanes {
    costs: UnitCosts,
    isa: Isa,
    lengths: Vec<usize>,
    /// Halfway between the shortest and the longest. It is kept since each call of `gains` needs it.
    middle_length: usize,
    /// By letter, and then by word. One more follows, which a window may read and shift out.
    masks: Vec<Across>,
    words: usize,
}

impl PairLanes {
    /// The most strings that it holds.
    pub const STRINGS: usize = 32;

    /// What it takes for strings of these lengths.
    pub fn bytes(lengths: &[usize], letters: usize) -> u128 {
        ((lengths.iter().max().map_or(0, |len| len.div_ceil(64)) * letters + 1)
            * size_of::<Across>()
            + size_of_val(lengths)) as u128
    }

    /// Takes up to [`Self::STRINGS`] strings as the rows.
    pub fn new(strings: &[&[Letter]], letters: usize, costs: UnitCosts, isa: Isa) -> Self {
        let lengths: Vec<usize> = strings.iter().map(|rows| rows.len()).collect();
        let [least, most] =
            [lengths.iter().min(), lengths.iter().max()].map(|len| len.copied().unwrap_or(0));
        let words = most.div_ceil(64);
        let mut masks = vec![Across([0; Self::STRINGS]); letters * words + 1];
        for (lane, rows) in strings.iter().enumerate() {
            for (row, letter) in rows.iter().enumerate() {
                masks[letter.index() * words + row / 64].0[lane] |= 1 << (row % 64);
            }
        }
        Self { costs, isa, lengths, middle_length: least.midpoint(most), masks, words }
    }

    /// The best gain of each string against `columns`. Past a distance of `most`, it may be that of a worse path.
    pub fn gains(
        &self,
        columns: &[Letter],
        most: u64,
        scratch: &mut PairScratch,
    ) -> [u64; Self::STRINGS] {
        let length_difference = |len: usize| len as isize - columns.len() as isize;
        let bands = || PairBand::all(self.words, length_difference(self.middle_length));
        let holds = |band: &PairBand, gains: &[u64; Self::STRINGS]| {
            self.lengths.iter().zip(gains).all(|(&len, &gain)| {
                let distance = self.costs.distance(len + columns.len(), gain);
                distance.min(most.saturating_add(1)) <= band.gaps_to_leave(length_difference(len))
            })
        };
        let mut band = bands()
            .find(|band| Some(band.width) == scratch.enough || holds(band, &[0; Self::STRINGS]));
        loop {
            let gains = self.gains_within(band, columns, &mut scratch.down);
            let enough = bands().find(|band| holds(band, &gains));
            scratch.enough = enough.map(|band| band.width);
            if band.is_none_or(|band| enough.is_some_and(|enough| enough.width <= band.width)) {
                return gains;
            }
            band = enough;
        }
    }

    fn gains_within(
        &self,
        band: Option<PairBand>,
        columns: &[Letter],
        down: &mut Vec<LanePlanes>,
    ) -> [u64; Self::STRINGS] {
        down.clear();
        down.resize(self.words, [u64::MAX, 0].map(|plane| Across([plane; Self::STRINGS])));
        with_isa!(self.isa, |simd| {
            match self.costs {
                UnitCosts::Levenshtein => self.sweep::<_, Levenshtein>(simd, band, columns, down),
                UnitCosts::Indel => self.sweep::<_, Indel>(simd, band, columns, down),
            }
            simd.enter(
                #[inline(always)]
                || self.totals(down),
            )
        })
    }

    #[inline(always)]
    fn totals(&self, down: &[LanePlanes]) -> [u64; Self::STRINGS] {
        let mut gains = [0; Self::STRINGS];
        for (word, [flat, steep]) in down.iter().enumerate() {
            for (lane, len) in self.lengths.iter().enumerate() {
                let used = !u64::MAX.unbounded_shl(len.saturating_sub(64 * word) as u32);
                let steps =
                    (!flat.0[lane] & used).count_ones() + (steep.0[lane] & used).count_ones();
                gains[lane] += u64::from(steps);
            }
        }
        gains
    }

    fn sweep<W: Words, C: BitCell>(
        &self,
        simd: W,
        band: Option<PairBand>,
        columns: &[Letter],
        down: &mut [LanePlanes],
    ) {
        for first in (0..self.lengths.len()).step_by(VECTORS * W::LANES) {
            match band.map(|band| (band.width, band.delay)) {
                Some((Width::One, delay)) => {
                    self.slide::<W, C, 1>(simd, first, delay, columns, down)
                }
                Some((Width::Two, delay)) => {
                    self.slide::<W, C, 2>(simd, first, delay, columns, down)
                }
                Some((Width::Four, delay)) => {
                    self.slide::<W, C, 4>(simd, first, delay, columns, down)
                }
                Some((Width::Eight, delay)) => {
                    self.slide::<W, C, 8>(simd, first, delay, columns, down)
                }
                None => self.fill::<W, C>(simd, first, columns, down),
            }
        }
    }

    /// Crosses the columns with all rows, in the vectors from the lane `first` on.
    fn fill<W: Words, C: BitCell>(
        &self,
        simd: W,
        first: usize,
        columns: &[Letter],
        down: &mut [LanePlanes],
    ) {
        simd.enter(
            #[inline(always)]
            || {
                assert!(first <= Self::STRINGS - VECTORS * W::LANES);
                for letter in columns {
                    let mut across = [[simd.splat(0); 2]; VECTORS];
                    for (planes, matches) in
                        down.iter_mut().zip(&self.masks[letter.index() * self.words..])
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
            },
        );
    }

    /// The same with a window of `WORDS`, which starts to slide after `delay` columns.
    fn slide<W: Words, C: BitCell, const WORDS: usize>(
        &self,
        simd: W,
        first: usize,
        delay: usize,
        columns: &[Letter],
        down: &mut [LanePlanes],
    ) {
        simd.enter(
            #[inline(always)]
            || {
                assert!(first <= Self::STRINGS - VECTORS * W::LANES);
                let mut windows = [BandWindow::<W, WORDS>::new(simd); VECTORS];
                let (mut row, last_row) = (0, 64 * (self.words - WORDS));
                for (letters, column) in columns.chunks(SLIDE).zip((0..).step_by(SLIDE)) {
                    for letter in letters {
                        let masks = &self.masks[letter.index() * self.words + row / 64..][..=WORDS];
                        for (v, window) in windows.iter_mut().enumerate() {
                            let at = first + v * W::LANES;
                            window.advance::<C>(
                                simd,
                                row % 64,
                                #[inline(always)]
                                |word| simd.load(&masks[word].0[at..]),
                            );
                        }
                    }
                    if column >= delay && row < last_row {
                        row += SLIDE;
                        for (v, window) in windows.iter_mut().enumerate() {
                            window.slide::<C>(simd, SLIDE);
                            if row % 64 == 0 {
                                store(
                                    simd,
                                    window.passed,
                                    &mut down[row / 64 - 1],
                                    first + v * W::LANES,
                                );
                            }
                        }
                    }
                }
                for (v, window) in windows.iter_mut().enumerate() {
                    let at = first + v * W::LANES;
                    if row % 64 > 0 {
                        window.slide::<C>(simd, 64 - row % 64);
                        store(simd, window.passed, &mut down[row / 64], at);
                    }
                    for (&word, planes) in window.down.iter().zip(&mut down[row.div_ceil(64)..]) {
                        store(simd, word, planes, at);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn store<W: Words>(simd: W, [flat, steep]: [W::Vector; 2], planes: &mut LanePlanes, lane: usize) {
    simd.store(flat, &mut planes[0].0[lane..]);
    simd.store(steep, &mut planes[1].0[lane..]);
}
