//! The entries of a matrix, in 8 bytes each.

use std::fmt;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use super::order::Order;
use crate::budget::lock;
use crate::problem::Weights;
use crate::terms::{Error, Total};
use crate::{CostModel, Value};

/// In place of a weight that needs more bits.
const LARGE: u64 = u64::MAX;

/// The distances, or scores, between all pairs of some inputs, or one shard of them.
pub struct Distances {
    pub(super) order: Order,
    pub(super) weights: Weights,
    fingerprint: u64,
    slots: Vec<AtomicU64>,
    large: Mutex<FxHashMap<u64, i128>>,
    values: Values,
    /// The costs, if the distances are normalised.
    normalizer: Option<CostModel>,
}

impl Distances {
    pub(super) fn new(
        order: Order,
        weights: Weights,
        normalizer: Option<CostModel>,
        fingerprint: u64,
    ) -> Self {
        let slots: Vec<_> = (0..order.slots()).map(|_| AtomicU64::new(0)).collect();
        Self {
            values: Values::new(&weights, slots.len()),
            order,
            weights,
            fingerprint,
            normalizer,
            slots,
            large: Mutex::default(),
        }
    }

    pub(super) fn bytes(order: &Order) -> u128 {
        size_of::<AtomicU64>() as u128 * u128::from(order.slots())
    }

    /// The caller knows that the total has a value.
    pub(super) fn set(&self, slot: u64, total: Total) {
        let bits = match total {
            Total::Float(weight) => weight.to_bits(),
            Total::Exact(weight) if weight < LARGE.into() => weight as u64,
            Total::Exact(weight) => {
                lock(&self.large).insert(slot, weight);
                LARGE
            }
        };
        self.slots[slot as usize].store(bits, Relaxed);
    }

    /// The number of rows, and of columns.
    pub fn size(&self) -> usize {
        self.order.lengths.len()
    }

    /// Whether the costs are the same in both directions, so that each pair was computed once.
    pub fn is_symmetric(&self) -> bool {
        self.order.is_symmetric
    }

    /// A checksum of the inputs and the costs, to tell shards of different matrices apart. It does
    /// not depend on how the inputs are compressed, and may change between versions.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The cost of turning input `row` into input `column`, or their score. `None` if the entry
    /// is outside the matrix, or in another shard.
    pub fn get(&self, row: usize, column: usize) -> Option<Value> {
        let slot = self.order.slot(row, column)?;
        let bits = self.slots[slot as usize].load(Relaxed);

        let total = match (&self.weights, bits) {
            (Weights::Float(_), bits) => Total::Float(f64::from_bits(bits)),
            (Weights::Exact(_), LARGE) => Total::Exact(lock(&self.large)[&slot]),
            (Weights::Exact(_), weight) => Total::Exact(weight.into()),
        };
        let symbols =
            || u128::from(self.order.lengths[row]) + u128::from(self.order.lengths[column]);
        let value = self.values.of(&self.weights, total, symbols).ok()?;
        let lengths = [self.order.lengths[row], self.order.lengths[column]];
        self.normalizer.as_ref().map_or(Some(value), |costs| costs.normalized(value, lengths).ok())
    }

    /// The row, column and value of each entry that was computed, in no fixed order. Of two
    /// mirrored entries of a symmetric matrix, only one comes.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Value)> {
        let pairs = (0..self.order.slots()).map(|slot| self.order.pair(slot));
        pairs.filter_map(|[row, column]| Some((row, column, self.get(row, column)?)))
    }
}

impl fmt::Debug for Distances {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Distances").field("size", &self.size()).finish_non_exhaustive()
    }
}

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
