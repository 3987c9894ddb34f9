//! Which entries of a row are kept: those within a maximum, or the best few, by distance or by normalised distance.

use std::cmp::Ordering;

use dist_tables::Letter;

use super::distances::Values;
use crate::problem::Weights;
use crate::terms::{Both, Error, FLOAT_TOLERANCE, Total};
use crate::{CostModel, Value};

/// Above the weight of any path.
const HEAVIEST: i128 = 1 << 125;

/// Bounds in `f64` only spare work, so they are this much too wide.
const SLACK: f64 = 1.0 + 4.0 * FLOAT_TOLERANCE;

/// What holds for all rows.
pub(super) struct Criteria<'a> {
    weights: &'a Weights,
    values: Values,
    max: Option<(Value, Total)>,
    top: Option<usize>,
    /// If distances are normalised: the costs, and the weights of a deletion, an insertion and a replacement.
    normalizer: Option<(&'a CostModel, [f64; 3])>,
}

impl<'a> Criteria<'a> {
    /// For about so many `entries`.
    pub(super) fn new(
        weights: &'a Weights,
        (max, top): (Option<Value>, Option<usize>),
        normalizer: Option<&'a CostModel>,
        entries: usize,
    ) -> Self {
        let [a, b] = [0, 1].both(Letter);
        let edits = || match weights {
            Weights::Exact(exact) => {
                [exact.costs.delete(a), exact.costs.insert(b), exact.costs.replace(a, b)]
                    .map(|weight| weight as f64)
            }
            Weights::Float(costs) => [costs.delete(a), costs.insert(b), costs.replace(a, b)],
        };
        let max = max.map(|max| (max, weights.limit(max, Some(HEAVIEST))));
        let normalizer = normalizer.map(|costs| (costs, edits()));
        Self { weights, values: Values::new(weights, entries), max, top, normalizer }
    }

    pub(super) fn top(&self) -> Option<usize> {
        self.top
    }

    /// For a row of this length.
    pub(super) fn start(&self, row: usize, len: u64) -> Kept<'_> {
        let bound = self.max.map_or(f64::INFINITY, |(max, weight)| match self.normalizer {
            Some(_) => max.to_f64(),
            None => weight.to_f64(),
        });
        Kept {
            criteria: self,
            row,
            len,
            bound,
            worst: self.max.map(|max| max.0),
            entries: Vec::new(),
            failure: None,
        }
    }

    /// What a weight is divided by, for strings of these lengths. If it `is_ceiling`, it is no less than that of
    /// any shorter strings.
    fn divisor(&self, lengths: [u64; 2], is_ceiling: bool) -> f64 {
        let (Some((_, [delete, insert, replace])), [a, b]) =
            (self.normalizer, lengths.both(|len| len as f64))
        else {
            return 1.0;
        };
        let paired = match is_ceiling {
            true => a.max(b) * delete.max(insert).max(replace),
            false => a.min(b) * replace + (a - b).max(0.0) * delete + (b - a).max(0.0) * insert,
        };
        paired.min(a * delete + b * insert).max(f64::MIN_POSITIVE)
    }

    fn order(&self, one: &Found, other: &Found) -> Ordering {
        let by_value = one.value.partial_cmp(&other.value).unwrap_or(Ordering::Equal);
        if self.weights.is_score() { by_value.reverse() } else { by_value }
            .then(one.input.cmp(&other.input))
    }
}

/// An entry of a row.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) input: usize,
    pub(super) value: Value,
    /// Its weight over its divisor.
    share: f64,
}

/// The entries of one row so far.
pub(super) struct Kept<'a> {
    criteria: &'a Criteria<'a>,
    row: usize,
    len: u64,
    /// The highest share and the worst value that may still be kept.
    bound: f64,
    worst: Option<Value>,
    entries: Vec<Found>,
    failure: Option<Error>,
}

impl Kept<'_> {
    /// No entry is kept that weighs more, and whose column has up to so many symbols.
    #[inline]
    pub(super) fn heaviest(&self, longest: u64) -> f64 {
        self.bound * self.criteria.divisor([self.len, longest], true) * SLACK
    }

    /// The worst distance or score that may be kept, for a column of this length.
    pub(super) fn worst(&self, len: u64) -> Option<Value> {
        match self.criteria.normalizer {
            Some((costs, _)) => self.worst?.checked_mul(costs.greatest([self.len, len]).ok()?),
            None => self.worst,
        }
    }

    /// Takes note of the weight to an input of this length. The row's own input is passed over.
    #[inline]
    pub(super) fn offer(&mut self, input: usize, len: u64, total: Total) {
        let weight = match total {
            Total::Exact(weight) => {
                i64::try_from(weight).map_or_else(|_| total.to_f64(), |weight| weight as f64)
            }
            Total::Float(weight) => weight,
        };
        let share = weight / self.criteria.divisor([self.len, len], false);
        if share <= self.bound * SLACK
            && input != self.row
            && let Err(error) = self.add(input, len, (total, share))
        {
            self.failure = Some(error);
        }
    }

    fn add(&mut self, input: usize, len: u64, (total, share): (Total, f64)) -> Result<(), Error> {
        let Criteria { weights, values, max, top, normalizer } = self.criteria;
        if normalizer.is_none() && max.is_some_and(|max| total > max.1) {
            return Ok(());
        }
        let mut value = values.of(weights, total, || u128::from(self.len) + u128::from(len))?;
        if let Some((costs, _)) = normalizer {
            value = costs.normalized(value, [self.len, len])?;
            if matches!(value, Value::Exact(_)) && max.is_some_and(|max| value > max.0) {
                return Ok(());
            }
        }
        self.entries.push(Found { input, value, share });
        if top.is_some_and(|top| {
            self.entries.len() == top || self.entries.len() > top.saturating_add(top / 2)
        }) {
            self.keep_best();
        }
        Ok(())
    }

    fn keep_best(&mut self) {
        let top = self.criteria.top.unwrap_or(usize::MAX);
        self.entries.sort_unstable_by(|one, other| self.criteria.order(one, other));
        self.entries.truncate(top);
        if let Some(last) = self.entries.last().filter(|_| self.entries.len() == top) {
            self.worst = Some(last.value);
            // The weight of a score depends on the lengths.
            if !self.criteria.weights.is_score() {
                self.bound = last.share;
            }
        }
    }

    /// The entries, best first if only the best are wanted, and otherwise in order.
    pub(super) fn finish(mut self) -> Result<Vec<Found>, Error> {
        match self.criteria.top {
            Some(_) => self.keep_best(),
            None => self.entries.sort_by_key(|found| found.input),
        }
        self.failure.map_or(Ok(self.entries), Err)
    }
}
