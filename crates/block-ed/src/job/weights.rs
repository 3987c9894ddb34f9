//! The arithmetic of a job: its costs, exact or `f64`, and the weight of a path.

use dist_tables::{Costs, Gains, Letter, Letters, Value};

use crate::text::Text;
use crate::{Comparer, Error};

/// The relative error that `f64` results stay under.
pub(crate) const FLOAT_TOLERANCE: f64 = 1e-9;

/// A factor on a limit that is far more than rounding can put between two sums of one path.
pub(crate) const ROUNDING_MARGIN: f64 = 1.0 + 1e-6;

/// Costs that are bound to letters.
#[derive(Clone)]
pub(crate) enum Weights {
    Exact(Exact),
    Float(Costs<f64>),
}

impl Weights {
    /// The costs for these letters. [`Exact::total`] needs [`Exact::set_strings`] first.
    pub(crate) fn bind(options: &Comparer, letters: &Letters<'_>) -> Result<Self, Error> {
        Ok(if options.float {
            Self::Float(options.costs.float(letters)?)
        } else {
            let costs = options.costs.exact(letters)?;
            Self::Exact(Exact { gains: Gains::new(&costs), costs, all_gaps: 0 })
        })
    }

    /// What the user's cost model calls a path of this weight, between strings of `symbols` in all.
    pub(crate) fn value(&self, total: Total, symbols: u128) -> Result<Value, Error> {
        Ok(match (self, total) {
            (Self::Exact(exact), Total::Exact(total)) => exact.costs.value(total, symbols)?,
            (Self::Float(costs), Total::Float(total)) => costs.value(total, symbols)?,
            _ => unreachable!("an engine answers in the arithmetic of its job"),
        })
    }
}

/// Exact costs, and the same as gains.
#[derive(Clone)]
pub(crate) struct Exact {
    pub(crate) costs: Costs<i64>,
    pub(crate) gains: Gains,
    /// The weight of deleting all of A and inserting all of B.
    pub(super) all_gaps: i128,
}

impl Exact {
    /// Makes the grid that of these strings.
    pub(super) fn set_strings(&mut self, a: &Text<'_>, b: &Text<'_>) {
        // Lengths are within 2^63 and costs within 2^61, so nothing here overflows.
        let deleting = a.sum(|letter| self.costs.delete(letter) as u64);
        let inserting = b.sum(|letter| self.costs.insert(letter) as u64);
        self.all_gaps = (deleting + inserting) as i128;
    }

    /// Whether pairing a letter with itself is no dearer than two gaps.
    pub(crate) fn may_match(&self, letter: Letter) -> bool {
        self.costs.replace(letter, letter) <= self.costs.delete(letter) + self.costs.insert(letter)
    }

    /// The weight of a path across the whole grid with this gain.
    pub(crate) fn total(&self, gain: u128) -> Total {
        self.total_from(self.all_gaps, gain)
    }

    /// The same across another grid, whose [`Self::gaps`] are given.
    #[inline]
    pub(crate) fn total_from(&self, gaps: i128, gain: u128) -> Total {
        Total::Exact(gaps - gain as i128 * i128::from(self.gains.unit()))
    }

    /// The weight of deleting `a` and inserting `b`.
    pub(crate) fn gaps(&self, a: &[Letter], b: &[Letter]) -> i128 {
        let costs = &self.costs;
        if costs.is_uniform() {
            let [delete, insert] =
                [costs.delete(Letter(0)), costs.insert(Letter(0))].map(i128::from);
            return delete * a.len() as i128 + insert * b.len() as i128;
        }
        let each = a.iter().map(|&a| costs.delete(a)).chain(b.iter().map(|&b| costs.insert(b)));
        each.map(i128::from).sum()
    }
}

/// The weight of a path across the whole grid.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Total {
    Exact(i128),
    Float(f64),
}

impl Total {
    /// The nearest `f64`.
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Exact(weight) => weight as f64,
            Self::Float(weight) => weight,
        }
    }
}

impl From<i64> for Total {
    fn from(weight: i64) -> Self {
        Self::Exact(weight.into())
    }
}

impl From<f64> for Total {
    fn from(weight: f64) -> Self {
        Self::Float(weight)
    }
}

/// The heaviest weight from 0 to `most` that `fits`. Bisection needs no arithmetic on fractions,
/// which could overflow.
pub(crate) fn last_that_fits(most: i128, fits: impl Fn(i128) -> bool) -> i128 {
    let (mut within, mut over) = (0, most + 1);
    while over - within > 1 {
        let middle = within.midpoint(over);
        *if fits(middle) { &mut within } else { &mut over } = middle;
    }
    within
}
