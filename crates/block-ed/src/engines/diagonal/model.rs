//! Which costs allow sliding over equal letters, and the same costs in a form that shows it.
//!
//! Give each letter a *worth* h, at least what it can gain against any letter of the other string.
//! Let a gap cost h and a pair h(a) + h(b) - 2 gain(a, b). No cost is negative, and a path across
//! the grid costs the worth of both strings less twice its gain, so the best path is the same.
//!
//! - **Sliding** is exact if each letter that both strings have gains most against itself. A path
//!   that does not pair two equal first letters pairs at most one of them, as two pairs would
//!   cross, and loses nothing by trading that pair. If a letter gains more against another, then
//!   "a" against "ab" or "ab" against "a" is a counter-example, so the condition is necessary.
//! - **Keeping only the furthest point** of a diagonal is exact if also all those letters gain the
//!   same, the largest gain ν. With every worth ν, cost never falls along a diagonal, since one
//!   more letter on each side adds at most ν to the gain. With unequal worths it can fall: a later
//!   point may have to skip a dearer letter than an earlier one would.

use dist_tables::{Gains, Letter};

use crate::problem::Problem;

/// The largest ν for fronts, which keep a level for each unit of a gap's cost.
const LARGEST_GAIN: u64 = 256;

pub(super) enum SlideRule<'a> {
    /// Every pair gains the same, or there are no pairs: this is the best gain.
    Known(u128),
    /// The furthest point of each diagonal is enough.
    Furthest(Levels<'a>),
    /// Sliding is exact, with these worths of the letters in A and in B.
    Sliding([Vec<u64>; 2]),
}

impl<'a> SlideRule<'a> {
    /// `None` if sliding is not exact.
    pub(super) fn new(problem: &Problem<'_>, gains: &'a Gains) -> Option<Self> {
        let (shorter, largest) = (problem.a.len().min(problem.b.len()), gains.largest());
        let flat = gains.uniform().is_some_and(|(equal, unequal)| equal == unequal);
        if flat || shorter == 0 || largest == 0 {
            return Some(Self::Known(u128::from(shorter) * u128::from(largest)));
        }
        if let (Some((_, unequal)), true) = (gains.uniform(), largest <= LARGEST_GAIN) {
            return Some(Self::Furthest(Levels::new(gains, [unequal])));
        }
        let worths = problem.best_gains(gains);
        let mut even = largest <= LARGEST_GAIN;
        for letter in problem.shared_letters() {
            let own = gains.gain(letter, letter);
            if worths.iter().any(|side| side[letter.index()] > own) {
                return None;
            }
            even &= own == largest;
        }
        let unequal =
            || problem.letter_pairs().filter(|(a, b)| a != b).map(|(a, b)| gains.gain(a, b));
        // A free replacement would stay within one level, so it is left to the search.
        Some(if even && unequal().all(|gain| gain < largest) {
            Self::Furthest(Levels::new(gains, unequal()))
        } else {
            Self::Sliding(worths.clone())
        })
    }
}

/// Costs with every worth ν, in whole levels.
#[derive(Clone, Copy)]
pub(super) struct Levels<'a> {
    gains: &'a Gains,
    /// The cost is divided by 2 to this power. Gains are coprime, so no other factor is common.
    halvings: u32,
}

impl<'a> Levels<'a> {
    fn new(gains: &'a Gains, unequal: impl IntoIterator<Item = u64>) -> Self {
        let largest = gains.largest();
        let bits = unequal.into_iter().fold(largest, |bits, gain| bits | (2 * (largest - gain)));
        Self { gains, halvings: bits.trailing_zeros() }
    }

    pub(super) fn gap(self) -> u64 {
        self.gains.largest() >> self.halvings
    }

    /// The cost of pairing unequal letters, from 1 to two gaps.
    pub(super) fn replace(self, a: Letter, b: Letter) -> u64 {
        (2 * (self.gains.largest() - self.gains.gain(a, b))) >> self.halvings
    }

    /// That cost, if it is the same for all letters.
    pub(super) fn uniform_replace(self) -> Option<u64> {
        self.gains.uniform().map(|_| self.replace(Letter(0), Letter(1)))
    }

    /// The level at which a path across the grid with this gain ends.
    pub(super) fn level(self, gain: u128, symbols: u128) -> u64 {
        ((u128::from(self.gains.largest()) * symbols - 2 * gain) >> self.halvings) as u64
    }

    /// The gain of a path across the grid that ends at `level`.
    pub(super) fn gain(self, level: u64, symbols: u128) -> u128 {
        (u128::from(self.gains.largest()) * symbols - (u128::from(level) << self.halvings)) / 2
    }
}
