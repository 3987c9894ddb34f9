//! The arithmetic of a problem: its costs, exact or `f64`, and the weight of a path.

use dist_tables::{CostModel, Costs, Gains, Letter, Letters, Value, Weight};

use super::text::Text;
use crate::terms::{Both, Error, FLOAT_TOLERANCE, Total};

/// A rounded cost has at most so many bits, and the second number with those of the strings' length.
const FINEST_BITS: u32 = 44;
const TOTAL_BITS: u32 = 55;

/// A kernel's totals may span a whole tile, however short the strings are.
const PADDING: u64 = 4096;

/// Costs that are bound to letters.
#[derive(Clone)]
pub(crate) enum Weights {
    Exact(Exact),
    Float(Costs<f64>),
}

impl Weights {
    /// The costs for these letters. [`Exact::total`] needs [`Exact::set_strings`] first.
    pub(crate) fn bind(
        model: &CostModel,
        float: bool,
        letters: &Letters<'_>,
    ) -> Result<Self, Error> {
        Ok(if float {
            Self::Float(model.float(letters)?)
        } else {
            Self::Exact(Exact::new(model.exact(letters)?))
        })
    }

    /// Costs in `f64` as whole numbers, where that moves none by more than half the tolerance, and the totals of strings with so
    /// many `symbols` fit. The vector kernels and the bounds take only those.
    pub(crate) fn rounded(self, symbols: u64) -> Self {
        let Self::Float(costs) = &self else { return self };
        let share = FLOAT_TOLERANCE / 2.0;
        let bits = TOTAL_BITS.saturating_sub(symbols.saturating_add(PADDING).ilog2() + 1);
        let finest = costs
            .rounded(FINEST_BITS, share)
            .filter(|own| own.largest().max(own.opening()) >> bits == 0);
        finest
            .or_else(|| costs.rounded(bits, share))
            .map_or(self, |costs| Self::Exact(Exact::new(costs)))
    }

    /// The costs with B as the first string. [`Exact::total`] needs [`Exact::set_strings`] again.
    pub(crate) fn transposed(&self) -> Self {
        match self {
            Self::Exact(exact) => Self::Exact(Exact::new(exact.costs.transposed())),
            Self::Float(costs) => Self::Float(costs.transposed()),
        }
    }

    pub(crate) fn is_affine(&self) -> bool {
        match self {
            Self::Exact(exact) => exact.costs.opening() > 0,
            Self::Float(costs) => costs.opening() > 0.0,
        }
    }

    /// Whether the pair weighs nothing, as equal letters do under uniform costs or scores.
    pub(crate) fn pairs_as_equal(&self, a: Letter, b: Letter) -> bool {
        match self {
            Self::Exact(exact) => exact.costs.replace(a, b) == 0,
            Self::Float(costs) => costs.replace(a, b) == 0.0,
        }
    }

    pub(crate) fn is_score(&self) -> bool {
        match self {
            Self::Exact(exact) => exact.costs.score_per_symbol().is_some(),
            Self::Float(costs) => costs.score_per_symbol().is_some(),
        }
    }

    /// The heaviest weight of a distance within `max`, up to `most` or else the weight of all gaps.
    pub(crate) fn limit(&self, max: Value, most: Option<i128>) -> Total {
        match self {
            Self::Float(_) => Total::Float(max.to_f64() * (1.0 + FLOAT_TOLERANCE)),
            Self::Exact(exact) => {
                let max = if exact.costs.gives_floats() {
                    Value::Float(max.to_f64() * (1.0 + FLOAT_TOLERANCE))
                } else {
                    max
                };
                let all_gaps = exact.all_gaps + 2 * i128::from(exact.costs.opening());
                Total::Exact(last_that_fits(most.unwrap_or(all_gaps), |weight| {
                    self.value(Total::Exact(weight), 0).is_ok_and(|value| value <= max)
                }))
            }
        }
    }

    /// The heaviest weight of a score of at least `min`, between strings of `symbols` in all.
    pub(crate) fn limit_of_score(&self, min: Value, symbols: u128) -> Total {
        let lowered = min.to_f64() - FLOAT_TOLERANCE * min.to_f64().abs();
        match self {
            Self::Float(costs) => {
                let most = costs.score_per_symbol().unwrap_or(0.0) * symbols as f64;
                Total::Float(most * (1.0 + FLOAT_TOLERANCE) - lowered)
            }
            Self::Exact(exact) => {
                let min = if exact.costs.gives_floats() { Value::Float(lowered) } else { min };
                let reaches = |weight: i128| {
                    self.value(Total::Exact(weight), symbols).is_ok_and(|value| value >= min)
                };
                Total::Exact(last_that_fits(
                    exact.all_gaps + 2 * i128::from(exact.costs.opening()),
                    reaches,
                ))
            }
        }
    }

    /// What the user's model charges for a replacement, a deletion and an insertion, if that is all there is to it.
    pub(crate) fn prices(&self) -> Option<[f64; 3]> {
        fn each<W: Weight + Into<Total>>(costs: &Costs<W>) -> Option<[Total; 3]> {
            let [a, b] = [0, 1].map(Letter);
            (costs.is_uniform() && costs.opening() == W::ZERO && costs.score_per_symbol().is_none())
                .then(|| [costs.replace(a, b), costs.delete(a), costs.insert(b)].map(Into::into))
        }
        let weights = match self {
            Self::Exact(exact) => each(&exact.costs),
            Self::Float(costs) => each(costs),
        };
        Some(weights?.map(|weight| self.value(weight, 0).map_or(0.0, Value::to_f64)))
    }

    /// What the user's cost model calls a path of this weight, between strings of `symbols` in all.
    pub(crate) fn value(&self, total: Total, symbols: u128) -> Result<Value, Error> {
        Ok(match (self, total) {
            (Self::Exact(exact), Total::Exact(total)) => exact.costs.value(total, symbols)?,
            (Self::Float(costs), Total::Float(total)) => costs.value(total, symbols)?,
            _ => unreachable!("an engine answers in the arithmetic of its problem"),
        })
    }
}

/// Exact costs, and the same as gains.
#[derive(Clone)]
pub(crate) struct Exact {
    pub(crate) costs: Costs<i64>,
    pub(crate) gains: Gains,
    /// The weight of deleting all of A and inserting all of B, without the openings.
    pub(super) all_gaps: i128,
}

impl Exact {
    /// Levenshtein costs, for any letters.
    pub(crate) fn levenshtein() -> Result<Self, Error> {
        Ok(Self::new(CostModel::levenshtein().exact(&Letters::named(&["a", "b"]))?))
    }

    pub(crate) fn new(costs: Costs<i64>) -> Self {
        Self { gains: Gains::new(&costs), costs, all_gaps: 0 }
    }

    /// What a pair gains. With affine gaps that may be a loss, of up to two openings.
    #[inline]
    pub(crate) fn gain(&self, a: Letter, b: Letter) -> i64 {
        self.gains.raised().gain(a, b) as i64 - 2 * self.opening()
    }

    /// The same for equal and for unequal letters, if that is all that matters.
    #[inline]
    pub(crate) fn uniform(&self) -> Option<[i64; 2]> {
        self.gains
            .raised()
            .uniform()
            .map(|pair| [pair.0, pair.1].both(|gain| gain as i64 - 2 * self.opening()))
    }

    /// What equal letters gain, if that is the same for all, and more than gaps or any other pair.
    pub(crate) fn gain_of_every_match(&self) -> Option<i64> {
        self.uniform().and_then(|[equal, unequal]| (equal > unequal.max(0)).then_some(equal))
    }

    /// What opening a gap takes off a gain.
    #[inline]
    pub(crate) fn opening(&self) -> i64 {
        self.gains.opening() as i64
    }

    /// The most that a gain changes by for each symbol.
    pub(crate) fn swing(&self) -> u64 {
        self.gains.largest() + 2 * self.gains.opening()
    }

    /// The gain of pairing nothing, in strings of these lengths.
    pub(crate) fn gain_of_gaps(&self, lengths: [u64; 2]) -> i128 {
        -i128::from(self.opening()) * lengths.iter().filter(|&&len| len > 0).count() as i128
    }

    /// Whether a diagonal step is a pair. If not, it stands for two gaps, which may be cheaper.
    #[inline]
    pub(crate) fn is_pair(&self, a: Letter, b: Letter) -> bool {
        self.gains.raised().gain(a, b) > 0 || a == b && self.may_match(a)
    }

    /// Makes the grid that of these strings.
    pub(super) fn set_strings(&mut self, a: &Text<'_>, b: &Text<'_>) {
        // Lengths are within 2^63 and costs within 2^61, so nothing here overflows.
        let deleting = a.sum(|letter| self.costs.delete(letter) as u64);
        let inserting = b.sum(|letter| self.costs.insert(letter) as u64);
        self.all_gaps = (deleting + inserting) as i128;
    }

    /// Whether pairing a letter with itself is no more expensive than two gaps.
    pub(crate) fn may_match(&self, letter: Letter) -> bool {
        self.costs.replace(letter, letter)
            <= self.costs.delete(letter) + self.costs.insert(letter) + 2 * self.costs.opening()
    }

    /// The weight of a path across the whole grid with this gain.
    pub(crate) fn total(&self, gain: i128) -> Total {
        self.total_from(self.all_gaps, gain)
    }

    /// The same across another grid, whose [`Self::gaps`] are given.
    #[inline]
    pub(crate) fn total_from(&self, gaps: i128, gain: i128) -> Total {
        Total::Exact(gaps - gain * i128::from(self.gains.unit()))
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
