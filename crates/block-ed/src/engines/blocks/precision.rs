//! Keeps the `f64` results of dense tables within the tolerance.
//!
//! A search in a table lets rounding in its heavy paths steer the choice among its light ones. Where
//! the answer is tiny beside the gap costs, only tables that are never searched can be trusted.

use dist_tables::Costs;

use crate::engines::Solution;
use crate::problem::Problem;
use crate::terms::{Engine, Error, FLOAT_TOLERANCE};

/// Calls `solve` with the largest block size that it may choose: any at first, and `unsearched` if
/// [`check_rounding`] refuses the result.
pub(super) fn with_enough_precision(
    problem: &Problem<'_>,
    unsearched: u64,
    solve: impl Fn(u64) -> Result<Solution, Error>,
) -> Result<Solution, Error> {
    match solve(u64::MAX) {
        Err(Error::Refused { .. }) if problem.settings.block_size.is_none() => solve(unsearched),
        outcome => outcome,
    }
}

/// Refuses a `weight` that searching tables of block size `x` may have put outside the tolerance.
pub(super) fn check_rounding(
    problem: &Problem<'_>,
    costs: &Costs<f64>,
    engine: Engine,
    [x, unsearched]: [u64; 2],
    weight: f64,
) -> Result<(), Error> {
    let deletes = problem.a.census().map(|(letter, _)| costs.delete(letter));
    let inserts = problem.b.census().map(|(letter, _)| costs.insert(letter));
    let block_side = (4.0 * x as f64).min(problem.symbols() as f64);
    let heaviest = deletes.chain(inserts).fold(0.0, f64::max) * block_side;
    // The weight is that of a real path, so zero cannot be too high.
    if x <= unsearched || weight == 0.0 || heaviest * f64::EPSILON <= weight * FLOAT_TOLERANCE {
        return Ok(());
    }
    let reason = format!(
        "would lose precision, as the gap costs dwarf the distance; \
         use exact costs, or a block size of at most {unsearched}"
    );
    Err(Error::Refused { engine, reason })
}
