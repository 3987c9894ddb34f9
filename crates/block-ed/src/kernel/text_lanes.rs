//! Searches under Levenshtein costs, with a different part of the text in each lane.
//!
//! The lanes cross a tile of columns with one word of rows at a time, and stop at the first word
//! below which nothing is within the bound (Ukkonen's cut-off). A lane starts one reach before the
//! ends that it reports, which is all that a hit can depend on.

use dist_tables::Letter;

use super::bit_cell::{BitCell, Levenshtein};
use super::simd::{Isa, Words, with_isa};
use crate::Error;

/// Vectors in flight, to hide the latency of the recurrence.
const VECTORS: usize = 2;
const MOST_LANES: usize = 8 * VECTORS;

/// Columns between decisions on the cut-off.
const TILE: usize = 32;

/// Tiles of one word between looks at the budgets.
const TILES_AT_A_TIME: usize = 1 << 12;

/// The most words of masks. Long patterns over large alphabets would need too many.
const MOST_MASKS: usize = 1 << 18;

/// Rough nanoseconds for a column of one word in one lane.
const PER_WORD: f64 = 0.7;

type PerLane<T> = [T; MOST_LANES];

pub(crate) struct TextLanes {
    rows: usize,
    /// For each word and letter, the rows where it occurs. The last letter stands for all later ones.
    masks: Vec<u64>,
    letters: usize,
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
struct Tile {
    /// The match masks of each column, and after the sweep the distances in the word's last row.
    columns: [PerLane<u64>; TILE],
    /// The steps along the row above the next word.
    across: [[PerLane<u64>; 2]; TILE],
}

impl TextLanes {
    pub(crate) const NAME: &str = "bit-parallel Levenshtein, with the text split over lanes";

    /// `None` if the pattern is empty, or its masks would be too large.
    pub(crate) fn new(pattern: &[Letter], isa: Isa) -> Option<Self> {
        let letters = pattern.iter().max()?.index() + 2;
        let count = Some(letters * pattern.len().div_ceil(64)).filter(|&all| all <= MOST_MASKS)?;
        let mut masks = vec![0; count];
        for (row, letter) in pattern.iter().enumerate() {
            masks[row / 64 * letters + letter.index()] |= 1 << (row % 64);
        }
        Some(Self { rows: pattern.len(), masks, letters, isa })
    }

    /// Rough nanoseconds to scan so many columns, where about two rows an edit stay in the bound.
    pub(crate) fn price(&self, columns: usize, bound: usize) -> f64 {
        fn lanes<W: Words>(_: W) -> usize {
            VECTORS * W::LANES
        }
        let words = self.rows.div_ceil(64).min(bound / 28 + 1);
        let contexts = (with_isa!(self.isa, |simd| lanes(simd)) - 1) * (self.rows + bound);
        500.0 + PER_WORD * (words * (columns + contexts)) as f64
    }

    /// The ends after the first `context` columns whose distance is within `bound`, in order, with
    /// their distances. With `is_best`, some that are not the least may be left out.
    pub(crate) fn scan(
        &self,
        text: &[Letter],
        context: usize,
        bound: i64,
        is_best: bool,
        check: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Vec<(usize, i64)>, Error> {
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || self.scan_with(simd, text, context, bound as u64, is_best, check)
        ))
    }

    #[inline(always)]
    fn scan_with<W: Words>(
        &self,
        simd: W,
        text: &[Letter],
        context: usize,
        mut bound: u64,
        is_best: bool,
        check: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Vec<(usize, i64)>, Error> {
        let (lanes, reach) = (VECTORS * W::LANES, self.rows + bound as usize);
        let stride = text.len().saturating_sub(reach).div_ceil(lanes);
        let width = text.len().min(reach + stride);
        let mut found: Vec<Vec<(usize, i64)>> = vec![Vec::new(); lanes];
        let mut tile =
            Tile { columns: [[0; MOST_LANES]; TILE], across: [[[0; MOST_LANES]; 2]; TILE] };
        let last = (self.rows - 1) / 64;
        let mut words = vec![self.word_below([0; MOST_LANES], 0)];
        while words.len() <= last.min(bound as usize / 64) {
            words.push(self.word_below(words[words.len() - 1].distance, words.len()));
        }
        let mut tiles = 0;
        for at in (0..width).step_by(TILE) {
            let mut word = 0;
            while word < words.len() {
                self.gather(word, (0..lanes).map(|lane| lane * stride + at), text, &mut tile);
                let before = words[word].distance;
                let touches = self.sweep(simd, word, &mut words[word], &mut tile, bound);
                if word == last && touches {
                    for (lane, found) in found.iter_mut().enumerate() {
                        let first = if lane == 0 { 0 } else { lane * stride + reach }.max(context);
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
                check()?;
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

    /// Past the end of the text the masks are stale, and nothing there is reported.
    #[inline(always)]
    fn gather(
        &self,
        word: usize,
        starts: impl Iterator<Item = usize>,
        text: &[Letter],
        tile: &mut Tile,
    ) {
        let masks = &self.masks[word * self.letters..][..self.letters];
        let Some(last) = masks.len().checked_sub(1) else { return };
        for (lane, start) in (0..MOST_LANES).zip(starts) {
            for (column, letter) in tile.columns.iter_mut().zip(text.get(start..).unwrap_or(&[])) {
                column[lane] = masks[letter.index().min(last)];
            }
        }
    }

    /// Crosses the tile, and returns whether the word's last row came within the bound.
    #[inline(always)]
    fn sweep<W: Words>(
        &self,
        simd: W,
        number: usize,
        word: &mut Word,
        tile: &mut Tile,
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
        for (column, [some, two]) in tile.columns.iter_mut().zip(&mut tile.across) {
            for v in 0..VECTORS {
                let at = v * W::LANES;
                // Along the first row the distance stays 0, which is a step of 1.
                let above = match number {
                    0 => [one, zero],
                    _ => [simd.load(&some[at..]), simd.load(&two[at..])],
                };
                let below =
                    Levenshtein::advance(simd, simd.load(&column[at..]), &mut down[v], above);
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
