//! The pattern with its costs.

use dist_tables::{Costs, Letter, Weight};

use super::unknown::Unknown;
use crate::problem::Text;
use crate::terms::{Error, FLOAT_TOLERANCE};
use crate::{CostError, Value};

/// What a search needs of its arithmetic.
pub(super) trait Cost: Weight {
    /// The sum of two weights must stay under this.
    const MOST: f64;

    /// The heaviest weight that ties with this one.
    fn tolerated(self) -> Self;
    fn to_bits(self) -> u64;
    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError>;
}

impl Cost for i64 {
    const MOST: f64 = (1_u64 << 61) as f64;

    fn tolerated(self) -> Self {
        self
    }

    fn to_bits(self) -> u64 {
        self as u64
    }

    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError> {
        costs.value(self.into(), symbols)
    }
}

impl Cost for f64 {
    const MOST: f64 = f64::MAX / 2.0;

    fn tolerated(self) -> Self {
        self * (1.0 + FLOAT_TOLERANCE)
    }

    fn to_bits(self) -> u64 {
        self.to_bits()
    }

    fn value(self, costs: &Costs<Self>, symbols: u128) -> Result<Value, CostError> {
        costs.value(self, symbols)
    }
}

/// Similarities come as costs with a charge for each symbol of both strings. Occurrences differ in
/// length, so here the pattern's symbols carry the whole charge.
pub(super) struct PricedPattern<'a, W> {
    pub(super) costs: Costs<W>,
    pub(super) pattern: &'a [Letter],
    /// The cost of deleting each row.
    pub(super) delete: Vec<W>,
    /// The cost of inserting each letter that a text has.
    pub(super) insert: Vec<Option<W>>,
    /// The weight of the empty occurrence, which no hit passes.
    pub(super) heaviest: W,
    /// The limit on N in a hit, if a text has any.
    pub(super) unknown: Option<Unknown>,
}

impl<'a, W: Cost> PricedPattern<'a, W> {
    pub(super) fn new(
        costs: Costs<W>,
        pattern: &'a [Letter],
        letters: usize,
        texts: &[Text<'_>],
        unknown: Option<Unknown>,
    ) -> Result<Self, Error> {
        let charge = costs.score_per_symbol().unwrap_or(W::ZERO);
        let mut insert = vec![None; letters];
        for (letter, _) in texts.iter().flat_map(Text::census) {
            insert[letter.index()] = Some(costs.insert(letter) - charge);
        }

        let delete: Vec<W> = pattern.iter().map(|&letter| costs.delete(letter) + charge).collect();
        if delete.iter().map(|cost| cost.to_f64()).sum::<f64>() + costs.opening().to_f64()
            >= W::MOST
        {
            return Err(Error::Overflow);
        }
        let opening = if pattern.is_empty() { W::ZERO } else { costs.opening() };
        let heaviest = delete.iter().fold(opening, |sum, &cost| sum + cost);
        Ok(Self { costs, pattern, delete, insert, heaviest, unknown })
    }

    /// The same costs for `reversed`, which is the pattern backwards.
    pub(super) fn backwards<'r>(&self, reversed: &'r [Letter]) -> PricedPattern<'r, W> {
        PricedPattern {
            costs: self.costs.clone(),
            pattern: reversed,
            delete: self.delete.iter().rev().copied().collect(),
            insert: self.insert.clone(),
            heaviest: self.heaviest,
            unknown: self.unknown,
        }
    }

    pub(super) fn value(&self, weight: W) -> Result<Value, Error> {
        Ok(weight.value(&self.costs, 2 * self.pattern.len() as u128)?)
    }
}

impl PricedPattern<'_, i64> {
    /// The heaviest weight whose value is at most `max`. A prefix may pass the empty occurrence.
    pub(super) fn weight_within(&self, max: Value) -> i64 {
        let fits = |weight: i128| self.value(weight as i64).is_ok_and(|value| value <= max);
        crate::problem::last_that_fits(i64::MOST as i128, fits) as i64
    }
}
