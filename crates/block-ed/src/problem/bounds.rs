//! What the counts of the letters and the problem's limit say of the answer before it is found.

use std::ops::Range;

use dist_tables::{Costs, Gains, Letter};

use super::pair::Problem;
use super::text::Text;
use super::weights::{Exact, Weights};
use crate::budget::Budget;
use crate::terms::{Both, Bounds, ROUNDING_MARGIN, Total};

impl Problem<'_> {
    /// The least and the most that the lightest path can weigh, from the counts of letters and from
    /// what engines have told the budget.
    pub(crate) fn weight_bounds(&self, budget: &Budget) -> [Total; 2] {
        let [least, most] = match &self.weights {
            Weights::Exact(exact) => {
                [self.most_gain(exact), self.sure_gain(exact)].both(|gain| exact.total(gain))
            }
            Weights::Float(costs) => self.float_bounds(costs).map(Total::Float),
        };
        let least = match least {
            _ if self.settings.is_global() => least,
            Total::Exact(_) => Total::Exact(0),
            Total::Float(_) => Total::Float(0.0),
        };
        let [told_least, told_most] = budget.bounds();
        [
            told_least.filter(|&told| told > least).unwrap_or(least),
            told_most.filter(|&told| told < most).unwrap_or(most),
        ]
    }

    pub(crate) fn bounds(&self, budget: &Budget) -> Option<Bounds> {
        self.bounds_between(self.weight_bounds(budget))
    }

    /// The range of the values of these least and greatest weights.
    pub(crate) fn bounds_between(&self, weights: [Total; 2]) -> Option<Bounds> {
        let [least, most] = weights.both(|weight| self.value(weight).ok());
        let (lower, upper) =
            if self.weights.is_score() { (most?, least?) } else { (least?, most?) };
        Some(Bounds { lower, upper })
    }

    /// What no path can gain more than.
    pub(crate) fn most_gain(&self, exact: &Exact) -> i128 {
        self.gain_bounds(&exact.gains)[0] as i128
    }

    /// What some path is sure to gain.
    fn sure_gain(&self, exact: &Exact) -> i128 {
        let [rows, columns] = self.lengths();
        if exact.opening() == 0 {
            return self.gain_bounds(&exact.gains)[1] as i128;
        }
        let worst = exact.uniform().map_or_else(
            || self.letter_pairs().map(|(a, b)| exact.gain(a, b)).min().unwrap_or(0),
            |[_, unequal]| unequal,
        );
        let straight = i128::from(worst) * i128::from(rows.min(columns))
            + exact.gain_of_gaps([rows.abs_diff(columns), 0]);
        straight.max(exact.gain_of_gaps([rows, columns]))
    }

    /// The most and the least that the best path can gain, if gaps are free to open.
    fn gain_bounds(&self, gains: &Gains) -> [u128; 2] {
        let pairs = u128::from(self.a.len().min(self.b.len()));
        if let Some((equal, unequal)) = gains.uniform() {
            let (bonus, base) = (u128::from(equal - unequal), u128::from(unequal) * pairs);
            let one_letter = u128::from(equal) * u128::from(self.overlap.sure);
            return [base + bonus * u128::from(self.overlap.most), base.max(one_letter)];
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
            text.histogram().map(|(letter, count)| gap(letter) * count as f64).sum()
        };
        [
            forced * rows.abs_diff(columns) as f64,
            all(&self.a, &|a| costs.delete(a))
                + all(&self.b, &|b| costs.insert(b))
                + costs.opening() * self.lengths().iter().filter(|&&len| len > 0).count() as f64,
        ]
    }
}

/// A cell's diagonal is its column less its row. Without a limit, the band is the whole grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LimitBand {
    lowest: i128,
    highest: i128,
}

impl LimitBand {
    pub(crate) fn new(problem: &Problem<'_>) -> Self {
        let [delete, insert] = match &problem.weights {
            Weights::Exact(exact) => problem.cheapest_gaps(&exact.costs),
            Weights::Float(costs) => problem.cheapest_gaps(costs),
        };
        let last = i128::from(problem.b.len()) - i128::from(problem.a.len());
        let forced = last.abs() as f64 * if last < 0 { delete } else { insert };
        // Each diagonal beyond those of the two corners takes one more gap of each kind.
        let detour = match problem.limit {
            Some(limit) if delete + insert > 0.0 => {
                ((limit.to_f64() * ROUNDING_MARGIN - forced) / (delete + insert)) as u64
            }
            _ => u64::MAX,
        };
        Self { lowest: last.min(0) - i128::from(detour), highest: last.max(0) + i128::from(detour) }
    }

    /// The number of diagonals.
    pub(crate) fn width(self) -> f64 {
        (self.highest - self.lowest + 1) as f64
    }

    /// Whether it holds no cell of a rectangle.
    pub(crate) fn misses(self, rows: &Range<usize>, columns: &Range<usize>) -> bool {
        columns.end as i128 - rows.start as i128 <= self.lowest
            || columns.start as i128 - rows.end as i128 >= self.highest
    }
}

#[cfg(test)]
mod tests {
    use crate::audit::{Kind, audit};

    #[test]
    fn audit_the_counts_of_letters() {
        audit(Kind::ALL, |case, verdict| {
            for is_float in [false, true] {
                case.with_problem(is_float, |problem, budget| {
                    let distance =
                        case.problem.value(case.truth.distance().into()).unwrap().to_f64();
                    let bounds = problem.bounds(budget).unwrap();
                    verdict.at_most(bounds.lower.to_f64().ceil() as i64, distance as i64, "lower");
                    verdict.at_most(distance as i64, bounds.upper.to_f64() as i64, "upper");
                    verdict.saves(problem.weight_bounds(budget)[0].to_f64() > 0.0);
                });
            }
        });
    }

    use super::*;

    #[test]
    fn audit_the_band_of_a_limit() {
        audit(Kind::ALL, |case, verdict| {
            case.with_problem(false, |mut problem, _| {
                let limit = case.truth.distance() + case.rng().i64(0..3);
                problem.limit = Some(limit.into());
                let band = LimitBand::new(&problem);
                for [i, j] in case.vertices().filter(|vertex| !vertex.contains(&0)) {
                    if band.misses(&(i - 1..i), &(j - 1..j)) {
                        verdict.at_most(limit + 1, case.truth.through([i, j]), [i, j]);
                        verdict.saves(true);
                    }
                }
            });
        });
    }
}
