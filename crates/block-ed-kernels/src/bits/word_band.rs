//! Ukkonen's band in one word, which slides down a row with each column. It needs no set-up.
//!
//! Steps outside the word stay 0, so a distance from it is that of a real path.

use super::cell::{BitCell, LEVEL, Planes, gain_of};

/// After each so many columns it looks at the cost so far.
const LOOK_EVERY: usize = 8;

/// The diagonals that one word holds.
#[derive(Clone, Copy)]
pub struct WordBand {
    /// The word stays at the top for this many columns, and one more.
    pub(crate) delay: usize,
    /// Its rows that have matches.
    height: usize,
    /// It holds every path that costs at most this.
    most: usize,
}

impl WordBand {
    /// One bit stays free, for the step beside the band that a traceback looks at.
    pub const MOST_EDITS: usize = 62;

    /// The band for paths that cost at most `most`, if there may be such paths and a word holds them.
    #[inline]
    pub fn new([rows, columns]: [usize; 2], most: usize) -> Option<Self> {
        if rows <= 64 {
            return Some(Self { delay: columns, height: rows, most: usize::MAX });
        }
        let length_difference = rows.abs_diff(columns);
        let detour = most.checked_sub(length_difference).filter(|_| most <= Self::MOST_EDITS)? / 2;
        let delay = detour + columns.saturating_sub(rows);
        Some(Self { delay, height: 2 * detour + length_difference + 1, most })
    }

    pub(crate) fn holds(self, distance: u64) -> bool {
        distance <= self.most as u64
    }

    /// The distance or, if the band does not hold that, any cost that it does not hold.
    ///
    /// `masks` is all zeros, before and after. `keep` gets the steps down after so many columns. `goes_on`
    /// gets so many columns with their cost on the last corner's diagonal, and may give up.
    #[inline(always)]
    pub(crate) fn distance<C: BitCell>(
        self,
        masks: &mut [u64; 256],
        [rows, columns]: [&[u8]; 2],
        mut keep: impl FnMut(usize, Planes),
        goes_on: impl Fn(usize, u64) -> bool,
    ) -> Option<u64> {
        // A row has the bit of its number modulo 64, so that no mask has to slide.
        let flip = |masks: &mut [u64; 256], row: usize| {
            if let Some(&byte) = rows.get(row) {
                masks[usize::from(byte)] ^= 1 << (row % 64);
            }
        };
        (0..self.height).for_each(|row| flip(masks, row));
        let (early, late) = columns.split_at(self.delay.min(columns.len()));
        let mut down = LEVEL;
        for (column, &byte) in early.iter().enumerate() {
            C::advance_word(masks[usize::from(byte)], &mut down, [[0]; 2]);
            keep(column + 1, down);
        }
        // The rows that the word has passed, and their gain.
        let (mut passed, mut gain, mut chunks) = (0, 0, late.chunks(LOOK_EVERY));
        let to_diagonal = rows.len() - late.len();
        let found = loop {
            for &byte in chunks.next().unwrap_or_default() {
                let matches = masks[usize::from(byte)].rotate_right(passed as u32);
                C::advance_word(matches, &mut down, [[0]; 2]);
                keep(early.len() + passed + 1, down);
                let [[flat], [steep]] = down;
                gain += (!flat & 1) + (steep & 1);
                down = [[flat >> 1 | 1 << 63], [steep >> 1]];
                flip(masks, passed);
                flip(masks, passed + self.height);
                passed += 1;
            }
            // Costs never fall along a diagonal, so one too high on that of the last corner settles it.
            let crossed = early.len() + passed;
            let symbols = (passed + to_diagonal + crossed) as u64;
            let cost = symbols - (gain + gain_of(down, to_diagonal)) * 2 / C::PLANES as u64;
            if crossed == columns.len() || !self.holds(cost) {
                break Some(cost);
            } else if !goes_on(crossed, cost) {
                break None;
            }
        };
        rows[passed..].iter().take(self.height).for_each(|&byte| masks[usize::from(byte)] = 0);
        found
    }
}
