//! Ukkonen's band for the lanes of pairs: a window of a few words that slides down as the columns pass.
//!
//! Steps outside the window stay 0, so a gain from it is that of a real path.
//!
//! Under a low maximum it makes a matrix of reads 2.7 times faster.

use crate::bits::BitCell;
use crate::simd::Words;

/// The window slides by this many rows, after as many columns.
pub(crate) const SLIDE: usize = 4;

/// The words of a window. Each has a kernel of its own.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Width {
    One = 1,
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    /// The diagonals that it holds all the time as it slides.
    fn diagonals(self) -> usize {
        64 * self as usize - SLIDE
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PairBand {
    pub(crate) width: Width,
    /// The columns that pass before the window first slides.
    pub(crate) delay: usize,
}

impl PairBand {
    /// The bands that save work on strings of so many `words`, from the narrowest. They suit rows that
    /// outnumber the columns by `length_difference`.
    pub(crate) fn all(words: usize, length_difference: isize) -> impl Iterator<Item = Self> {
        let widths = [Width::One, Width::Two, Width::Four, Width::Eight].into_iter();
        widths.take_while(move |&width| 3 * width as usize <= 2 * words).map(move |width| {
            let diagonals = width.diagonals();
            let left = (diagonals.saturating_add_signed(-length_difference) / 2).min(diagonals);
            Self { width, delay: (left + SLIDE / 2) / SLIDE * SLIDE }
        })
    }

    /// The fewest gaps on a path that leaves it, where the rows outnumber the columns by `length_difference`.
    #[inline]
    pub(crate) fn gaps_to_leave(self, length_difference: isize) -> u64 {
        let by_way_of =
            |diagonal: isize| diagonal.unsigned_abs() + diagonal.abs_diff(length_difference);
        let [above, below] = [self.delay, self.width.diagonals() - self.delay];
        by_way_of(-1 - above as isize).min(by_way_of(below as isize + 1)) as u64
    }
}

/// The planes of the steps down in a window, and in the 64 rows that it has passed last.
#[derive(Clone, Copy)]
pub(crate) struct BandWindow<W: Words, const WORDS: usize> {
    pub(crate) passed: [W::Vector; 2],
    pub(crate) down: [[W::Vector; 2]; WORDS],
}

impl<W: Words, const WORDS: usize> BandWindow<W, WORDS> {
    #[inline(always)]
    fn level(simd: W) -> [W::Vector; 2] {
        [simd.splat(u64::MAX), simd.splat(0)]
    }

    #[inline(always)]
    pub(crate) fn new(simd: W) -> Self {
        Self { passed: Self::level(simd), down: [Self::level(simd); WORDS] }
    }

    /// Crosses a column. Its matches start `offset` bits into the first of the words from `mask`.
    #[inline(always)]
    pub(crate) fn advance<C: BitCell>(
        &mut self,
        simd: W,
        offset: usize,
        mask: impl Fn(usize) -> W::Vector,
    ) {
        let (right, left) = (simd.splat(offset as u64), simd.splat(63 - offset as u64));
        let mut across = [simd.splat(0); 2];
        for (word, down) in self.down.iter_mut().enumerate() {
            // In two steps, since no shift may be by 64.
            let lower = simd.shift_left(simd.add(mask(word + 1), mask(word + 1)), left);
            let matches = simd.or(simd.shift_right(mask(word), right), lower);
            let [some, two] = C::advance(simd, matches, down, across);
            across = [simd.top_bit(some), simd.top_bit(two)];
        }
    }

    /// Moves down by 1 to 63 rows.
    #[inline(always)]
    pub(crate) fn slide<C: BitCell>(&mut self, simd: W, rows: usize) {
        for plane in 0..C::PLANES {
            self.passed[plane] = moved(simd, [self.passed[plane], self.down[0][plane]], rows);
            for word in 0..WORDS {
                let lower = self.down.get(word + 1).copied().unwrap_or(Self::level(simd));
                self.down[word][plane] = moved(simd, [self.down[word][plane], lower[plane]], rows);
            }
        }
    }
}

/// The 64 bits that start so many `rows` into the upper of two words.
#[inline(always)]
fn moved<W: Words>(simd: W, [upper, lower]: [W::Vector; 2], rows: usize) -> W::Vector {
    let (right, left) = (simd.splat(rows as u64), simd.splat(64 - rows as u64));
    simd.or(simd.shift_right(upper, right), simd.shift_left(lower, left))
}
