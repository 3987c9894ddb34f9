//! What is known of the answer before it is found.

use std::fmt;

use dist_tables::{Costs, Gains, Letter};

use crate::Value;
use crate::job::{Job, Total, Weights};
use crate::text::Text;

/// The range in which the distance, or the score, is known to lie.
///
/// The error of a spent budget carries it:
///
/// ```
/// use std::time::Duration;
/// use block_ed::{Comparer, Error};
///
/// let outcome = Comparer::new().timeout(Duration::ZERO).distance("kitten", "sitting");
/// let Err(Error::TimedOut { bounds: Some(bounds), .. }) = outcome else { panic!() };
/// assert!(bounds.lower <= 3.into() && bounds.upper >= 3.into());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// It is at least this.
    pub lower: Value,
    /// It is at most this.
    pub upper: Value,
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "between {} and {}", self.lower, self.upper)
    }
}

impl Job<'_> {
    /// The least and the most that the lightest path can weigh, from the counts of letters and from
    /// what engines have told the meter.
    pub(crate) fn weight_bounds(&self) -> [Total; 2] {
        let [least, most] = match &self.weights {
            Weights::Exact(exact) => self.gain_bounds(&exact.gains).map(|gain| exact.total(gain)),
            Weights::Float(costs) => self.float_bounds(costs).map(Total::Float),
        };
        let [told_least, told_most] = self.meter.bounds();
        [
            told_least.filter(|&told| told > least).unwrap_or(least),
            told_most.filter(|&told| told < most).unwrap_or(most),
        ]
    }

    pub(crate) fn bounds(&self) -> Option<Bounds> {
        let [least, most] = self.weight_bounds().map(|weight| self.value(weight).ok());
        let (lower, upper) =
            if self.options.costs.is_score() { (most?, least?) } else { (least?, most?) };
        Some(Bounds { lower, upper })
    }

    /// The most and the least that the best path can gain.
    fn gain_bounds(&self, gains: &Gains) -> [u128; 2] {
        let pairs = u128::from(self.a.len().min(self.b.len()));
        let common =
            || self.a.counts().iter().zip(self.b.counts()).map(|(a, b)| u128::from(*a.min(b)));
        if let Some((equal, unequal)) = gains.uniform() {
            let (bonus, base) = (u128::from(equal - unequal), u128::from(unequal) * pairs);
            let one_letter = u128::from(equal) * common().max().unwrap_or(0);
            return [base + bonus * common().sum::<u128>(), base.max(one_letter)];
        }
        let [best_a, best_b] = self.best_gains(gains);
        let ceiling = |text: &Text<'_>, best: &[u64]| text.sum(|letter| best[letter.index()]);
        let least = self.letter_pairs().map(|(a, b)| gains.gain(a, b)).min().unwrap_or(0);
        [ceiling(&self.a, best_a).min(ceiling(&self.b, best_b)), u128::from(least) * pairs]
    }

    /// The gaps that the lengths force, and gaps for everything.
    fn float_bounds(&self, costs: &Costs<f64>) -> [f64; 2] {
        let (rows, columns) = (self.a.len(), self.b.len());
        let forced = self.cheapest_gaps(costs)[usize::from(rows < columns)];
        let all = |text: &Text<'_>, gap: &dyn Fn(Letter) -> f64| -> f64 {
            text.census().map(|(letter, count)| gap(letter) * count as f64).sum()
        };
        [
            forced * rows.abs_diff(columns) as f64,
            all(&self.a, &|a| costs.delete(a)) + all(&self.b, &|b| costs.insert(b)),
        ]
    }
}
