//! Searches under Levenshtein costs, with a different part of the text in each lane.
//!
//! The lanes cross a tile of columns with one word of rows at a time, and stop at the first word
//! below which nothing is within the bound (Ukkonen's cut-off). A lane starts one reach before the
//! ends that it reports, which is all that a hit can depend on.

use std::array::from_fn;

use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::bits::{BitCell, Levenshtein};
use crate::simd::{Words, with_isa};
use crate::tiles::{Advance, Stopped};

/// Vectors in flight, to hide the latency of the recurrence.
const VECTORS: usize = 2;
const MOST_LANES: usize = 8 * VECTORS;

/// Columns between decisions on the cut-off.
const TILE: usize = 32;

/// Tiles of one word between looks at the budgets.
const TILES_AT_A_TIME: usize = 1 << 12;

/// Letters are compared bit by bit, in at most a byte.
const MOST_BITS: usize = 8;

/// Rough nanoseconds for a column of one word in one lane.
const PER_WORD: f64 = 0.6;

type PerLane<T> = [T; MOST_LANES];

/// One pattern against a part of a text in each lane, under Levenshtein's costs.
pub struct TextLanes {
    rows: usize,
    /// For each word and each bit of a letter, the rows where that bit is set.
    planes: Vec<[u64; MOST_BITS]>,
    /// A letter that the pattern lacks. It stands for all later ones too.
    absent: u8,
    isa: Isa,
}

/// One word of rows in every lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Word {
    down: [PerLane<u64>; 2],
    /// The distance in its last row.
    distance: PerLane<u64>,
}

#[repr(align(64))]
struct TextTile {
    /// For each bit of a letter and each column, all ones where the bit is clear.
    clear: [[PerLane<u64>; TILE]; MOST_BITS],
    /// The distances in the last row of the word that has just crossed.
    columns: [PerLane<u64>; TILE],
    /// The steps along the row above the next word.
    across: [[PerLane<u64>; 2]; TILE],
}

impl TextLanes {
    /// What it is, for reports.
    pub const NAME: &str = "bit-parallel Levenshtein, with the text split over lanes";

    /// `None` if the pattern is empty, or its letters do not fit a byte.
    pub fn new(pattern: &[Letter], isa: Isa) -> Option<Self> {
        let absent = u8::try_from(pattern.iter().max()?.index() + 1).ok()?;
        let plane = |rows: &[Letter], bit: usize| {
            rows.iter().rev().fold(0, |plane, letter| plane << 1 | u64::from(letter.0 >> bit & 1))
        };
        let planes = pattern.chunks(64).map(|rows| from_fn(|bit| plane(rows, bit))).collect();
        Some(Self { rows: pattern.len(), planes, absent, isa })
    }

    /// Rough nanoseconds to scan so many columns, where about two of the rows for each edit stay in the bound.
    pub fn price(rows: usize, columns: usize, bound: usize, isa: Isa) -> f64 {
        fn lanes<W: Words>(_: W) -> usize {
            VECTORS * W::LANES
        }
        let words = rows.div_ceil(64).min(bound / 28 + 1);
        let contexts = (with_isa!(isa, |simd| lanes(simd)) - 1) * (rows + bound);
        500.0 + PER_WORD * (words * (columns + contexts)) as f64
    }

    /// The ends whose distance is within `bound`, in order, with their distances.
    /// With `is_best`, some that are not the least may be left out.
    pub fn scan(
        &self,
        text: &[Letter],
        bound: i64,
        is_best: bool,
        advance: Advance<'_>,
    ) -> Result<Vec<(usize, i64)>, Stopped> {
        let bound = bound as u64;
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || match self.absent {
                ..8 => self.scan_with::<_, 3>(simd, text, bound, is_best, advance),
                _ => self.scan_with::<_, MOST_BITS>(simd, text, bound, is_best, advance),
            }
        ))
    }

    #[inline(always)]
    fn scan_with<W: Words, const BITS: usize>(
        &self,
        simd: W,
        text: &[Letter],
        mut bound: u64,
        is_best: bool,
        advance: Advance<'_>,
    ) -> Result<Vec<(usize, i64)>, Stopped> {
        let (lanes, reach) = (VECTORS * W::LANES, self.rows + bound as usize);
        let stride = text.len().saturating_sub(reach).div_ceil(lanes);
        let width = text.len().min(reach + stride);
        let mut found: Vec<Vec<(usize, i64)>> = vec![Vec::new(); lanes];
        let mut tile = TextTile {
            clear: [[[0; MOST_LANES]; TILE]; MOST_BITS],
            columns: [[0; MOST_LANES]; TILE],
            across: [[[0; MOST_LANES]; 2]; TILE],
        };
        let last = (self.rows - 1) / 64;
        let mut words = vec![self.word_below([0; MOST_LANES], 0)];
        while words.len() <= last.min(bound as usize / 64) {
            words.push(self.word_below(words[words.len() - 1].distance, words.len()));
        }
        let mut tiles = 0;
        for at in (0..width).step_by(TILE) {
            self.spread::<W, BITS>(simd, text, at, stride, &mut tile);
            let mut word = 0;
            while word < words.len() {
                let before = words[word].distance;
                let touches = self.sweep::<W, BITS>(simd, word, &mut words[word], &mut tile, bound);
                if word == last && touches {
                    for (lane, found) in found.iter_mut().enumerate() {
                        let first = if lane == 0 { 0 } else { lane * stride + reach };
                        let own = first + 1..=text.len().min(lane * stride + width);
                        for (end, column) in (lane * stride + at + 1..).zip(&tile.columns) {
                            if column[lane] <= bound && own.contains(&end) {
                                found.push((end, column[lane] as i64));
                                bound = if is_best { column[lane] } else { bound };
                            }
                        }
                    }
                }
                word += 1;
                if word == words.len()
                    && word <= last
                    && (touches || before[..lanes].iter().any(|&distance| distance <= bound))
                {
                    words.push(self.word_below(before, word));
                }
            }
            // A distance changes by at most 1 a row, so a word's two ends limit all its rows.
            while let [.., above, below] = &words[..]
                && (0..lanes).all(|l| above.distance[l] + below.distance[l] > 2 * bound + 64)
            {
                words.pop();
            }
            tiles += word;
            if tiles >= TILES_AT_A_TIME {
                tiles = 0;
                advance(0)?;
            }
        }
        Ok(found.concat())
    }

    /// A word that only deletions have reached.
    #[inline(always)]
    fn word_below(&self, above: PerLane<u64>, word: usize) -> Word {
        let distance = above.map(|distance| distance + self.height(word));
        Word { down: [[u64::MAX; MOST_LANES], [0; MOST_LANES]], distance }
    }

    #[inline(always)]
    fn height(&self, word: usize) -> u64 {
        (self.rows - 64 * word).min(64) as u64
    }

    /// Puts the letters of the columns from `at` in each lane into the tile.
    #[inline(always)]
    fn spread<W: Words, const BITS: usize>(
        &self,
        simd: W,
        text: &[Letter],
        at: usize,
        stride: usize,
        tile: &mut TextTile,
    ) {
        let mut packed = [[0; MOST_LANES]; TILE / 8];
        for lane in 0..VECTORS * W::LANES {
            let rest = text.get(lane * stride + at..).unwrap_or(&[]);
            let mut bytes = [0; TILE];
            let mut narrow = |letters: &[Letter]| {
                for (byte, letter) in bytes.iter_mut().zip(letters) {
                    *byte = letter.0.min(self.absent.into()) as u8;
                }
            };
            // A length that is known makes straight vector code.
            match rest.first_chunk::<TILE>() {
                Some(whole) => narrow(whole),
                None => narrow(rest),
            }
            for (packed, eight) in packed.iter_mut().zip(bytes.as_chunks::<8>().0) {
                packed[lane] = u64::from_le_bytes(*eight);
            }
        }
        for column in 0..TILE {
            for bit in 0..BITS {
                let to_top = simd.splat((63 - 8 * (column % 8) - bit) as u64);
                for v in 0..VECTORS {
                    let letters = simd.load(&packed[column / 8][v * W::LANES..]);
                    let is_set = simd.top_bit(simd.shift_left(letters, to_top));
                    let clear = &mut tile.clear[bit][column][v * W::LANES..];
                    simd.store(simd.add(is_set, simd.splat(u64::MAX)), clear);
                }
            }
        }
    }

    /// Crosses the tile, and returns whether the word's last row came within the bound.
    #[inline(always)]
    fn sweep<W: Words, const BITS: usize>(
        &self,
        simd: W,
        number: usize,
        word: &mut Word,
        tile: &mut TextTile,
        bound: u64,
    ) -> bool {
        let (zero, one) = (simd.splat(0), simd.splat(1));
        let (unused, less_bound) = (simd.splat(64 - self.height(number)), simd.splat(!bound));
        let (mut down, mut distance, mut within) = ([[zero; 2]; VECTORS], [zero; VECTORS], zero);
        for v in 0..VECTORS {
            let at = v * W::LANES;
            down[v] = [simd.load(&word.down[0][at..]), simd.load(&word.down[1][at..])];
            distance[v] = simd.load(&word.distance[at..]);
        }
        let planes = self.planes[number];
        for time in 0..TILE {
            let (column, [some, two]) = (&mut tile.columns[time], &mut tile.across[time]);
            for v in 0..VECTORS {
                let at = v * W::LANES;
                // Along the first row the distance stays 0, which is a step of 1.
                let above = match number {
                    0 => [one, zero],
                    _ => [simd.load(&some[at..]), simd.load(&two[at..])],
                };
                let mut matches = simd.splat(u64::MAX);
                for (clear, &plane) in tile.clear.iter().zip(&planes[..BITS]) {
                    let agree = simd.xor(simd.load(&clear[time][at..]), simd.splat(plane));
                    matches = simd.and(matches, agree);
                }
                let below = Levenshtein::advance(simd, matches, &mut down[v], above);
                let some_out = simd.top_bit(simd.shift_left(below[0], unused));
                let two_out = simd.top_bit(simd.shift_left(below[1], unused));
                simd.store(some_out, &mut some[at..]);
                simd.store(two_out, &mut two[at..]);
                // The distance changes by 1 - step, which is 2 + !step.
                let not_step = simd.xor(simd.add(some_out, two_out), simd.splat(u64::MAX));
                distance[v] = simd.add(distance[v], simd.add(not_step, simd.splat(2)));
                simd.store(distance[v], &mut column[at..]);
                within = simd.or(within, simd.add(distance[v], less_bound));
            }
        }
        for v in 0..VECTORS {
            let at = v * W::LANES;
            simd.store(down[v][0], &mut word.down[0][at..]);
            simd.store(down[v][1], &mut word.down[1][at..]);
            simd.store(distance[v], &mut word.distance[at..]);
        }
        let mut signs = [0; MOST_LANES];
        simd.store(simd.top_bit(within), &mut signs);
        signs[..W::LANES].contains(&1)
    }
}
