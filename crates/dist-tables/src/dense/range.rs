//! Keeps path weights below [`Weight::INFINITY`], by one check before the work.
//!
//! No cheapest path in a block weighs more than deleting all its rows and inserting all its columns.
//! A path that is only tried weighs at most twice that, which still fits the arithmetic.

use crate::{Costs, Letter, Weight};

/// Why a dense table could not be made or applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DenseError {
    /// A path would weigh [`Weight::INFINITY`] or more.
    #[error("a path's weight would overflow; use simpler costs, floats or a smaller block")]
    Overflow,
    /// A gap costs something to open.
    #[error("a table takes no cost for opening a gap")]
    Affine,
}

/// Checks that a table can be built for this block.
pub(crate) fn check_block<W: Weight>(
    a: &[Letter],
    b: &[Letter],
    costs: &Costs<W>,
) -> Result<(), DenseError> {
    if costs.opening() != W::ZERO {
        return Err(DenseError::Affine);
    }
    check_sum(a.iter().map(|&a| costs.delete(a)).chain(b.iter().map(|&b| costs.insert(b))))
}

pub(super) fn check_sum<W: Weight>(weights: impl IntoIterator<Item = W>) -> Result<(), DenseError> {
    let add = |sum: W, weight| Some(sum + weight).filter(|&sum| sum < W::INFINITY);
    weights.into_iter().try_fold(W::ZERO, add).map(drop).ok_or(DenseError::Overflow)
}

#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T, DenseError>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
