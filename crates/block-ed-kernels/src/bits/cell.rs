//! One column of 64 cells in a few word operations.
//!
//! ```text
//!              across (one bit a plane)
//!                 |
//!   down  --> [ 64 rows ] --> down
//!                 |
//!              across
//! ```
//!
//! Steps down are two planes of bits, "is 0" and "is 2". Steps across are "at least 1" and "at
//! least 2". An addition carries a step through a run of rows whose step down is 0.

use crate::simd::{Portable, Words};

/// The two planes of a lone word.
pub(crate) type Planes = [[u64; 1]; 2];

/// Steps down that are all 0.
pub(crate) const LEVEL: Planes = [[u64::MAX], [0]];

/// The sum of the steps down so many of a word's `rows`.
#[inline(always)]
pub(crate) fn gain_of([[flat], [steep]]: Planes, rows: usize) -> u64 {
    let unused = u64::MAX.unbounded_shl(rows as u32);
    ((flat | unused).count_zeros() + (steep & !unused).count_ones()).into()
}

/// A recurrence on bit planes.
pub(crate) trait BitCell: Copy + Send + 'static {
    const NAME: &'static str;
    /// How many of the two planes it uses, which is ν.
    const PLANES: usize;

    /// Updates `down`, and returns the steps across below every row.
    fn advance<W: Words>(
        simd: W,
        matches: W::Vector,
        down: &mut [W::Vector; 2],
        across: [W::Vector; 2],
    ) -> [W::Vector; 2];

    /// The same for a lone word. It returns only the steps below the last row, as the next word takes them.
    #[inline(always)]
    fn advance_word(matches: u64, down: &mut Planes, across: Planes) -> Planes {
        Self::advance(Portable::<1>, [matches], down, across).map(|[plane]| [plane >> 63])
    }
}

/// Myers' recurrence: a match gains 2 and a mismatch 1.
#[derive(Clone, Copy)]
pub(crate) struct Levenshtein;

impl BitCell for Levenshtein {
    const NAME: &'static str = "bit-parallel Levenshtein";
    const PLANES: usize = 2;

    #[inline(always)]
    fn advance<W: Words>(
        simd: W,
        matches: W::Vector,
        down: &mut [W::Vector; 2],
        [some_in, two_in]: [W::Vector; 2],
    ) -> [W::Vector; 2] {
        let [flat, steep] = *down;
        let sum = simd.add(simd.add(simd.and(matches, flat), flat), two_in);
        // The addition's carries mark the rows with a step of 2 above them.
        let two_above = simd.xor(sum, simd.without(flat, matches));
        let two_from_above = simd.or(matches, two_above);
        let two_below = simd.and(flat, two_from_above);
        let some_below = simd.without(simd.or(simd.or(matches, flat), sum), steep);
        let some_above = simd.or(simd.add(some_below, some_below), some_in);
        let two_from_left = simd.or(matches, steep);
        *down = [
            simd.or(two_above, simd.without(some_above, two_from_left)),
            simd.without(two_from_left, some_above),
        ];
        [some_below, two_below]
    }
}

/// The longest common subsequence: a match gains 1 and a mismatch nothing.
#[derive(Clone, Copy)]
pub(crate) struct Indel;

impl BitCell for Indel {
    const NAME: &'static str = "bit-parallel indel";
    const PLANES: usize = 1;

    #[inline(always)]
    fn advance<W: Words>(
        simd: W,
        matches: W::Vector,
        down: &mut [W::Vector; 2],
        [some_in, none]: [W::Vector; 2],
    ) -> [W::Vector; 2] {
        let flat = down[0];
        let gained = simd.and(flat, matches);
        let sum = simd.add(simd.add(flat, gained), some_in);
        down[0] = simd.or(sum, simd.without(flat, matches));
        [simd.or(gained, simd.without(flat, sum)), none]
    }

    /// The step below is the addition's carry, which only a lone word gets for nothing.
    #[inline(always)]
    fn advance_word(matches: u64, [[flat], _]: &mut Planes, [[some_in], none]: Planes) -> Planes {
        let (sum, first) = flat.overflowing_add(*flat & matches);
        let (sum, second) = sum.overflowing_add(some_in);
        *flat = sum | *flat & !matches;
        [[u64::from(first | second)], none]
    }
}
