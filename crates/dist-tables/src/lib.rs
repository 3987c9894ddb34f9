//! Edit cost models, and the DIST tables of blocks of the edit distance grid.
//!
//! A *block* is the part of the grid that belongs to a substring of A (its rows) and a substring
//! of B (its columns). Its DIST table holds the cheapest path from each vertex on its left and top
//! sides to each on its bottom and right sides. With the table, the block's outputs follow from
//! its inputs in time linear in its side, not its area.
//!
//! A [`CostModel`] describes costs as a user states them. Binding it to an alphabet gives
//! [`Costs`] over dense [`Letter`]s, which is what tables are built from.

mod costs;
mod dense;
mod permutation;
mod simd;
mod succinct;

pub use costs::{
    CostError, CostModel, Costs, Gains, Letter, Letters, Matrix, MatrixError, ParseValueError,
    Rational, Side, Value, Weight,
};
pub use dense::{DenseTable, DenseWorkspace};
pub use permutation::{Permutation, PermutationError};
pub use simd::{Simd, UnknownSimd};
pub use succinct::{BlowUpError, SuccinctTable, SuccinctWorkspace};
