//! The costs of edits, in the levels of a wavefront.

use std::ops::RangeInclusive;

/// Equal letters cost nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Penalties {
    pub(crate) mismatch: Mismatch,
    pub(crate) opening: usize,
    /// Each letter of a gap. It is at least 1.
    pub(crate) extension: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mismatch {
    /// Two gaps are always as cheap.
    Never,
    Costs(usize),
    /// [`Strings::mismatch`](super::fronts::Strings::mismatch) gives each cost, which is under that of two gaps.
    ByLetters,
}

impl Penalties {
    pub(crate) const LEVENSHTEIN: Self =
        Self { mismatch: Mismatch::Costs(1), opening: 0, extension: 1 };
    pub(crate) const INDEL: Self = Self { mismatch: Mismatch::Never, ..Self::LEVENSHTEIN };

    /// Whether every edit takes one level.
    #[inline(always)]
    pub(crate) fn are_unit(self) -> bool {
        self.opening == 0 && self.extension == 1 && self.mismatch != Mismatch::ByLetters
    }

    /// The most levels that one edit spans.
    #[inline(always)]
    pub(crate) fn reach(self) -> usize {
        let gap = self.opening + self.extension;
        match self.mismatch {
            Mismatch::Never => gap,
            Mismatch::Costs(cost) => gap.max(cost),
            Mismatch::ByLetters => 2 * gap,
        }
    }

    /// The most gap letters that so many levels pay for.
    #[inline(always)]
    pub(crate) fn gaps_within(self, levels: usize) -> i64 {
        (if self.extension == 1 { levels } else { levels / self.extension }).min(1 << 62) as i64
    }

    /// The diagonals from which `diagonal` may be reached within so many `levels`. One more at each side keeps
    /// a front from being empty while a gap is still being paid for.
    #[inline(always)]
    pub(crate) fn cone(self, diagonal: i64, levels: usize) -> RangeInclusive<i64> {
        let gaps = self.gaps_within(levels) + i64::from(!self.are_unit());
        diagonal.saturating_sub(gaps)..=diagonal.saturating_add(gaps)
    }

    /// The rows that a front stores for each diagonal: the best, and with affine gaps those in each kind of gap.
    #[inline(always)]
    pub(super) fn states(self) -> usize {
        if self.opening > 0 { 3 } else { 1 }
    }

    /// The work of so many levels that have so many points in all, in rough nanoseconds.
    #[inline(always)]
    pub(crate) fn price(self, levels: usize, points: usize) -> usize {
        let (per_level, per_four_points) = if self.are_unit() { (28, 5) } else { (60, 8) };
        levels.saturating_mul(per_level).saturating_add(points.saturating_mul(per_four_points) / 4)
    }
}
