//! Which costs allow extending over equal letters, and the same costs in a form that shows it.
//!
//! Give each letter a *worth* h, at least what it can gain against any letter of the other string.
//! Let a gap cost h and a pair h(a) + h(b) - 2 gain(a, b). No cost is negative, and a path across
//! the grid costs the worth of both strings less twice its gain, so the best path is the same.
//!
//! - **Extending** is exact if each letter that both strings have gains most against itself. A path
//!   that does not pair two equal first letters pairs at most one of them, as two pairs would
//!   cross, and loses nothing by trading that pair. If a letter gains more against another, then
//!   "a" against "ab" or "ab" against "a" is a counter-example, so the condition is necessary.
//! - **Keeping only the furthest point** of a diagonal is exact if also all those letters gain the
//!   same, the largest gain ν. With every worth ν, cost never falls along a diagonal, since one
//!   more letter on each side adds at most ν to the gain. With unequal worths it can fall: a later
//!   point may have to skip a more expensive letter than an earlier one would.
//!
//! With affine gaps, an opening costs twice what it takes off a gain, and only a path that is in no gap extends.

use std::ops::RangeInclusive;

use dist_tables::Letter;

use crate::problem::{Exact, Problem};

/// The largest ν for fronts, which keep a level for each unit of a gap's cost.
const LARGEST_GAIN: u64 = 256;

pub(super) enum ExtensionRule<'a> {
    /// Every pair gains the same, or there are no pairs: this is the best gain, and its pairs.
    Known(i128, u64),
    /// The furthest point of each diagonal is enough.
    Furthest(Levels<'a>),
    /// Extending is exact, with these worths of the letters in A and in B.
    Extending([Vec<u64>; 2]),
}

impl<'a> ExtensionRule<'a> {
    /// `None` if extending is not exact.
    pub(super) fn new(problem: &Problem<'_>, exact: &'a Exact) -> Option<Self> {
        let (gains, [rows, columns]) = (&exact.gains, problem.lengths());
        let (shorter, largest) = (rows.min(columns), gains.largest());
        let flat = exact.uniform().filter(|[equal, unequal]| equal == unequal);
        if flat.is_some() || shorter == 0 || gains.raised().largest() == 0 {
            let apart = exact.gain_of_gaps([rows, columns]);
            let straight = flat.map(|[gain, _]| {
                i128::from(gain) * i128::from(shorter)
                    + exact.gain_of_gaps([rows.abs_diff(columns), 0])
            });
            return Some(
                straight
                    .filter(|&gain| gain > apart)
                    .map_or(Self::Known(apart, 0), |gain| Self::Known(gain, shorter)),
            );
        }
        let is_small = (1..=LARGEST_GAIN).contains(&largest) && gains.opening() <= LARGEST_GAIN;
        if let (Some([_, unequal]), true) = (exact.uniform(), is_small) {
            return Some(Self::Furthest(Levels::new(exact, [unequal])));
        }
        let worths = problem.best_gains(gains);
        let mut even = is_small && gains.opening() == 0;
        for letter in problem.shared_letters() {
            let own = u64::try_from(exact.gain(letter, letter)).ok()?;
            if worths.iter().any(|side| side[letter.index()] > own) {
                return None;
            }
            even &= own == largest;
        }
        let unequal =
            || problem.letter_pairs().filter(|(a, b)| a != b).map(|(a, b)| exact.gain(a, b));
        // A free replacement would stay within one level, so it is left to the search.
        Some(if even && unequal().all(|gain| gain < largest as i64) {
            Self::Furthest(Levels::new(exact, unequal()))
        } else {
            Self::Extending(worths.clone())
        })
    }
}

/// Costs with every worth ν, in whole levels.
#[derive(Clone, Copy)]
pub(super) struct Levels<'a> {
    exact: &'a Exact,
    /// The cost is divided by 2 to this power. Gains are coprime, so no other factor is common.
    halvings: u32,
}

impl<'a> Levels<'a> {
    fn new(exact: &'a Exact, unequal: impl IntoIterator<Item = i64>) -> Self {
        let largest = exact.gains.largest() as i64;
        let bits = unequal
            .into_iter()
            .fold(largest | (2 * exact.opening()), |bits, gain| bits | (2 * (largest - gain)));
        Self { exact, halvings: bits.trailing_zeros() }
    }

    pub(super) fn penalties(self) -> Penalties {
        let levels = |loss: u64| (loss >> self.halvings) as usize;
        let mismatch = match self.exact.uniform() {
            Some(_) => self.mismatch(Letter(0), Letter(1)).map_or(Mismatch::Never, Mismatch::Costs),
            None => Mismatch::ByLetters,
        };
        let gains = &self.exact.gains;
        Penalties {
            mismatch,
            opening: levels(2 * gains.opening()),
            extension: levels(gains.largest()),
        }
    }

    /// The cost of pairing unequal letters, unless two gaps are as cheap.
    pub(super) fn mismatch(self, a: Letter, b: Letter) -> Option<usize> {
        let loss = 2 * (self.exact.gains.largest() as i64 - self.exact.gain(a, b));
        self.exact.is_pair(a, b).then_some(loss as usize >> self.halvings)
    }

    /// The level at which a path across the grid with this gain ends.
    pub(super) fn level(self, gain: i128, symbols: u128) -> usize {
        ((i128::from(self.exact.gains.largest()) * symbols as i128 - 2 * gain) >> self.halvings)
            as usize
    }

    /// The level that the counts of the letters call for, or that of a maximum which ends the work sooner.
    pub(super) fn least_level(self, problem: &Problem<'_>) -> usize {
        let gain = problem.most_gain(self.exact).max(problem.least_gain());
        self.level(gain.min(self.gain(0, problem.symbols())), problem.symbols())
    }

    /// The gain of a path across the grid that ends at `level`.
    pub(super) fn gain(self, level: usize, symbols: u128) -> i128 {
        (i128::from(self.exact.gains.largest()) * symbols as i128
            - ((level as i128) << self.halvings))
            >> 1
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::audit::{Case, Kind};

    /// The costs under which all equal letters gain the same.
    pub(crate) const KINDS: &[Kind] =
        &[Kind::Levenshtein, Kind::Indel, Kind::Uniform, Kind::Affine, Kind::Scores];

    fn levels<'a>(case: &Case<'a>) -> Option<Levels<'a>> {
        match ExtensionRule::new(case.problem, case.exact)? {
            ExtensionRule::Furthest(levels) => Some(levels),
            _ => None,
        }
    }

    /// The penalties of a case, and the level of its best path.
    pub(crate) fn penalties_of(case: &Case<'_>) -> Option<(Penalties, usize)> {
        Some((levels(case)?.penalties(), level_at(case, case.truth.end())))
    }

    /// The level of a best path to a vertex.
    pub(crate) fn level_at(case: &Case<'_>, vertex @ [i, j]: [usize; 2]) -> usize {
        let gain = case.truth.gain(vertex, case.truth.before(vertex));
        levels(case).unwrap().level(gain.into(), (i + j) as u128)
    }
}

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
