//! The values of the lightest weights, kept ready to save arithmetic on fractions.

use crate::Value;
use crate::problem::Weights;
use crate::terms::{Error, Total};

const READY: usize = 1024;

pub(super) struct Values(Vec<Value>);

impl Values {
    /// For about so many `entries`.
    pub(super) fn new(weights: &Weights, entries: usize) -> Self {
        let ready =
            if matches!(weights, Weights::Exact(_)) && !weights.is_score() { READY } else { 0 };
        Self(
            (0..ready.min(entries) as i64)
                .map_while(|weight| weights.value(weight.into(), 0).ok())
                .collect(),
        )
    }

    /// As [`Weights::value`].
    #[inline]
    pub(super) fn of(
        &self,
        weights: &Weights,
        total: Total,
        symbols: impl FnOnce() -> u128,
    ) -> Result<Value, Error> {
        match total {
            Total::Exact(weight) if weight < self.0.len() as i128 => Ok(self.0[weight as usize]),
            _ => weights.value(total, symbols()),
        }
    }
}
