//! The DIST tables of blocks of the edit distance grid.
//!
//! A *block* is the part of the grid that belongs to a substring of A (its rows) and a substring
//! of B (its columns). Its DIST table holds the cheapest path from each vertex on its left and top
//! sides to each on its bottom and right sides. With the table, the block's outputs follow from
//! its inputs in time linear in its side, not its area.
//!
//! A [`CostModel`] describes costs as a user states them. Binding it to an alphabet gives
//! [`Costs`] over dense [`Letter`]s, which is what tables are built from. These come from the crate `edit-costs`.
//!
//! # Two kinds of table
//!
//! Paths between interleaved pairs of vertices must cross, so a table is a Monge matrix. A
//! [`DenseTable`] stores that matrix, and applies it by a search for minima that reads only O(x) of
//! its x² entries. It takes any costs.
//!
//! With small rational costs, neighbouring entries differ by so little that a permutation
//! determines them all. A [`SuccinctTable`] stores only that, in O(x) space, and works on
//! [`Gains`]: what pairing two letters saves over deleting one and inserting the other.
//!
//! [`SemiLocal`] reads a succinct table as distances between parts of the two strings.
//!
//! Either kind merges with a neighbour's table without looking at the letters again. A string
//! that is made of repeated parts thus gets its table from theirs:
//!
//! ```
//! use dist_tables::{CostModel, Gains, Letter, Letters, SuccinctTable, SuccinctWorkspace};
//!
//! let gains = Gains::new(&CostModel::indel().exact(&Letters::named(&["a", "b"]))?);
//! let (a, b, workspace) = (Letter(0), Letter(1), &mut SuccinctWorkspace::new());
//! let mut table = SuccinctTable::build(&[a, b], &[b, a], &gains, workspace)?;
//! for _ in 0..10 {
//!     let wide = table.merge_horizontal(&table, workspace);
//!     table = wide.merge_vertical(&wide, workspace);
//! }
//!
//! // The longest common subsequence of "abab…" and "baba…", with 2,048 letters each.
//! assert_eq!(table.gain(table.rows(), table.columns()), Some(2047));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dense;
pub mod isa;
mod permutation;
mod semi_local;
mod simd;
mod succinct;

pub use dense::{DenseError, DenseTable, DenseWorkspace};
pub use edit_costs::{
    CostError, CostModel, Costs, Gains, Letter, Letters, Matrix, MatrixError, ParseValueError,
    Rational, Side, Value, Weight,
};
pub use permutation::{Permutation, PermutationError};
pub use semi_local::{SemiLocal, SemiLocalError};
pub use simd::{Simd, UnknownSimd};
pub use succinct::{BlowUpError, SuccinctTable, SuccinctWorkspace};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
