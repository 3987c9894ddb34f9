//! Which entries of a matrix are listed, and what comes back.

use super::order::Shard;
use crate::Value;
use crate::problem::Input;

/// Which entries [`Comparer::entries`](crate::Comparer::entries) gives.
#[derive(Clone, Debug)]
#[must_use]
pub struct Selection<'a> {
    pub(super) columns: Option<Vec<Input<'a>>>,
    pub(super) max: Option<Value>,
    pub(super) shard: Shard,
}

impl<'a> Selection<'a> {
    /// Each pair of two inputs: once if the costs are symmetric, and otherwise in both directions.
    pub fn all() -> Self {
        Self { columns: None, max: None, shard: Shard::WHOLE }
    }

    /// Each input with each of these columns.
    pub fn against(columns: impl IntoIterator<Item = impl Into<Input<'a>>>) -> Self {
        Self { columns: Some(columns.into_iter().map(Into::into).collect()), ..Self::all() }
    }

    /// Only those with a distance of at most `max`.
    pub fn within(self, max: impl Into<Value>) -> Self {
        Self { max: Some(max.into()), ..self }
    }

    /// Only one share of the rows.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }
}

/// An entry of a matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The place of A among the inputs, from 0.
    pub row: usize,
    /// The place of B among the columns, which are the inputs unless others were given.
    pub column: usize,
    /// The distance or the score.
    pub value: Value,
}

/// What is known once the entries have been listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listed {
    /// How many there were.
    pub entries: u64,
    /// As [`Distances::fingerprint`](crate::Distances::fingerprint).
    pub fingerprint: u64,
}
