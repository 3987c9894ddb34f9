//! The kernel for Levenshtein and indel costs: lays a stripe out in words for the inner loop.

use std::marker::PhantomData;
use std::ops::Range;

use dist_tables::Letter;

use super::cell::BitCell;
use super::match_masks::MatchMasks;
use super::planes::{from_planes, to_planes};
use super::sweep::{StripeWords, stagger, sweep};
use crate::kernel::Kernel;
use crate::recorder::Recorder;
use crate::simd::{Portable, Words};

/// Vectors in flight: enough to hide the latency of the recurrence.
const VECTORS: usize = 4;

/// Columns whose mask offsets are looked up at a time, to stay in the first-level cache.
const COLUMNS: usize = 4096;

/// Vectors and columns in a recorded block, whose planes then fit the second-level cache.
const RECORDED_VECTORS: usize = 2;
const RECORDED_COLUMNS: usize = 1536;

pub(crate) struct BitParallel<W, C> {
    simd: W,
    cell: PhantomData<C>,
    matches: MatchMasks,
    layout: WordLayout,
    stripe: StripeWords,
    offsets: Vec<u32>,
    /// The planes of a recorded block, by tick, plane and word.
    recorded: Vec<u64>,
    /// For each of its rows, the bit of `recorded` that has its first plane at the first column.
    row_bits: Vec<u32>,
}

/// How the rows of a stripe are spread over words. Every word has at least one.
#[derive(Clone, Copy, Default)]
struct WordLayout {
    rows: usize,
    lanes: usize,
    vectors: usize,
    /// The rows of most words, and how many of the first have one more.
    least: u32,
    longer: u32,
}

impl WordLayout {
    fn new<W: Words>(rows: usize) -> Self {
        let lanes =
            [1, W::Narrow::LANES].into_iter().find(|lanes| rows <= 64 * lanes).unwrap_or(W::LANES);
        let vectors = rows.div_ceil(64 * lanes);
        let count = (lanes * vectors) as u32;
        Self { rows, lanes, vectors, least: rows as u32 / count, longer: rows as u32 % count }
    }

    /// Each word's place among the vectors' lanes, and its rows, from the top.
    fn words(self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (least, longer) = (self.least as usize, self.longer as usize);
        let start = move |word: usize| word * least + word.min(longer);
        let places = (0..self.lanes)
            .flat_map(move |lane| (0..self.vectors).map(move |v| v * self.lanes + lane));
        places.enumerate().map(move |(word, place)| (place, start(word)..start(word + 1)))
    }
}

impl<W: Words, C: BitCell> BitParallel<W, C> {
    pub(crate) fn new(simd: W, _: C, letters: usize) -> Self {
        Self {
            simd,
            cell: PhantomData,
            matches: MatchMasks::new(letters, VECTORS * W::LANES),
            layout: WordLayout::default(),
            stripe: StripeWords::default(),
            offsets: Vec::new(),
            recorded: Vec::new(),
            row_bits: Vec::new(),
        }
    }

    fn set_left(&mut self, left: &[u8]) {
        for (place, range) in self.layout.words() {
            [self.stripe.down[0][place], self.stripe.down[1][place]] =
                to_planes(&left[range.start..]);
        }
    }

    fn run_recording<X: Words, const V: usize>(
        &mut self,
        simd: X,
        columns: &[Letter],
        top: &mut [u8],
    ) {
        let Self { matches, stripe, offsets, recorded, .. } = self;
        let words = V * X::LANES;
        let needed = (columns.len() + stagger(V) * words) * C::PLANES * words;
        recorded.resize(needed.max(recorded.len()), 0);
        let mut ticks = recorded.chunks_exact_mut(C::PLANES * words);
        self.simd.enter(
            #[inline(always)]
            || {
                sweep::<X, C, V, true, false>(
                    simd,
                    matches,
                    stripe,
                    columns,
                    top,
                    offsets,
                    #[inline(always)]
                    |down| {
                        let Some(tick) = ticks.next() else { return };
                        for (at, vector) in tick.chunks_exact_mut(X::LANES).enumerate() {
                            simd.store(down[at % V][at / V], vector);
                        }
                    },
                );
            },
        );
    }

    fn run<X: Words, const V: usize, const RAGGED: bool, const PAIRS: bool>(
        &mut self,
        simd: X,
        columns: &[Letter],
        top: &mut [u8],
    ) {
        let Self { matches, stripe, offsets, .. } = self;
        for (columns, top) in columns.chunks(COLUMNS).zip(top.chunks_mut(COLUMNS)) {
            // Narrow vectors also gain from the instructions that come with wide ones.
            self.simd.enter(
                #[inline(always)]
                || {
                    sweep::<X, C, V, RAGGED, PAIRS>(
                        simd,
                        matches,
                        stripe,
                        columns,
                        top,
                        offsets,
                        |_| (),
                    )
                },
            );
        }
    }
}

impl<W: Words, C: BitCell> Kernel<u8> for BitParallel<W, C> {
    fn name(&self) -> &'static str {
        C::NAME
    }

    fn height(&self) -> usize {
        64 * VECTORS * W::LANES
    }

    fn most_bytes(&self) -> Option<usize> {
        // A vector that has grown may have twice the room.
        let growing = 2 * size_of::<u32>() * (COLUMNS + 2 * self.height());
        Some(size_of::<Self>() + self.matches.bytes() + growing)
    }

    fn load(&mut self, rows: &[Letter]) {
        self.layout = WordLayout::new::<W>(rows.len());
        self.matches.reset(self.layout.lanes * self.layout.vectors);
        for (word, (place, range)) in self.layout.words().enumerate() {
            self.stripe.unused[place] = 64 - range.len() as u64;
            self.stripe.first_column[place] =
                ((stagger(self.layout.vectors) * word) as u64).wrapping_neg();
            self.matches.set_word(place, &rows[range]);
        }
    }

    fn sweep(&mut self, columns: &[Letter], left: &mut [u8], top: &mut [u8]) {
        self.set_left(left);
        let simd = self.simd;
        let (is_full, pairs) =
            (self.layout.rows == self.height(), self.matches.has_pairs() && W::LANES > 1);
        match self.layout.vectors {
            _ if self.layout.rows <= 64 => {
                self.run::<_, 1, true, false>(Portable::<1>, columns, top)
            }
            _ if self.layout.lanes < W::LANES && pairs => {
                self.run::<_, 1, true, true>(simd.narrow(), columns, top)
            }
            _ if self.layout.lanes < W::LANES => {
                self.run::<_, 1, true, false>(simd.narrow(), columns, top)
            }
            _ if is_full && pairs => self.run::<W, VECTORS, false, true>(simd, columns, top),
            _ if is_full => self.run::<W, VECTORS, false, false>(simd, columns, top),
            1 if pairs => self.run::<W, 1, true, true>(simd, columns, top),
            1 => self.run::<W, 1, true, false>(simd, columns, top),
            2 if pairs => self.run::<W, 2, true, true>(simd, columns, top),
            2 => self.run::<W, 2, true, false>(simd, columns, top),
            3 => self.run::<W, 3, true, false>(simd, columns, top),
            _ => self.run::<W, VECTORS, true, false>(simd, columns, top),
        }
        for (place, range) in self.layout.words() {
            from_planes(
                [self.stripe.down[0][place], self.stripe.down[1][place]],
                &mut left[range.start..],
            );
        }
    }
}

impl<W: Words, C: BitCell> Recorder<u8> for BitParallel<W, C> {
    fn largest(&self) -> [usize; 2] {
        let rows = 64 * RECORDED_VECTORS * W::LANES;
        [rows, RECORDED_COLUMNS]
    }

    fn record(&mut self, [rows, columns]: [&[Letter]; 2], [left, top]: [&[u8]; 2]) {
        self.load(rows);
        self.set_left(left);
        self.row_bits.clear();
        let WordLayout { lanes, vectors, .. } = self.layout;
        for (word, (place, range)) in self.layout.words().enumerate() {
            let first = 64 * (stagger(vectors) * word * C::PLANES * lanes * vectors + place) as u32;
            self.row_bits.extend(first..first + range.len() as u32);
        }
        let (simd, top) = (self.simd, &mut top.to_vec());
        match self.layout.vectors {
            _ if rows.len() <= 64 => self.run_recording::<_, 1>(Portable::<1>, columns, top),
            _ if self.layout.lanes < W::LANES => {
                self.run_recording::<_, 1>(simd.narrow(), columns, top)
            }
            1 => self.run_recording::<W, 1>(simd, columns, top),
            _ => self.run_recording::<W, RECORDED_VECTORS>(simd, columns, top),
        }
    }

    fn down(&self, row: usize, column: usize) -> u64 {
        let (words, bit) = (self.layout.lanes * self.layout.vectors, self.row_bits[row] as usize);
        let plane = |plane: usize| {
            self.recorded[(column * C::PLANES + plane) * words + bit / 64] >> (bit % 64) & 1
        };
        1 - plane(0) + if C::PLANES == 2 { plane(1) } else { 0 }
    }
}
