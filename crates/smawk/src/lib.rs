//! Row and column minima of totally monotone matrices, found without reading most of the entries.
//!
//! # The idea
//!
//! A matrix is *totally monotone* if a column that is strictly smaller than an earlier column in
//! one row stays so in every row below. The minima of its rows then move only to the right, and one
//! comparison rules out a whole stretch of a column. SMAWK (Aggarwal, Klawe, Moran, Shor and
//! Wilber, 1987) alternates two steps:
//!
//! 1. *Reduce*: drop columns that hold no minimum, until there are no more columns than rows.
//! 2. *Interpolate*: solve every second row, then search each remaining row only between the minima
//!    of its two neighbours.
//!
//! For `m` rows and `n` columns this crate finds the row minima in at most `2m + 8n` look-ups. The
//! matrix need not be stored: a closure will do.
//!
//! ```
//! // For each sorted query, the nearest of some sorted points.
//! let (queries, points) = ([1, 6, 20], [0, 5, 9, 18_i32]);
//! let distances = smawk::from_fn(3, 4, |row, column| (queries[row] - points[column]).pow(2));
//! assert!(smawk::is_monge(&distances));
//!
//! let nearest = smawk::row_minima(&distances);
//! assert_eq!(nearest[2], smawk::Extremum { index: 3, value: 4 });
//! ```
//!
//! # Which matrices qualify
//!
//! The usual source is the *Monge* property, `M[i][j] + M[i+1][j+1] <= M[i][j+1] + M[i+1][j]`. It
//! holds for a convex function of a difference, and for shortest paths that must cross in a planar
//! graph. It survives transposing, and adding a constant to a row or a column.
//!
//! | Matrix | Minima | Maxima |
//! |---|---|---|
//! | Monge | [`row_minima`], [`column_minima`] | of [`Matrix::mirrored`] |
//! | Inverse Monge (`>=` above) | of [`Matrix::mirrored`] | [`row_maxima`], [`column_maxima`] |
//! | Monge inside a band or staircase | [`Workspace::banded_row_minima`] | |
//! | Monge, revealed as it is solved | [`online_minima`] | |
//! | Inverse Monge, revealed as it is solved | [`online_minima_concave`] | |
//!
//! [`min_plus_product`], [`k_link_path`] and [`convex_convolution`] add entries as well as compare them.
//!
//! # Forbidden entries
//!
//! A *forbidden* entry is one that no solution may use: [`Cost::Forbidden`], or a float's infinity. The calls
//! that only compare also take any one value that is worse than all others, such as `u64::MAX` under saturating
//! sums. It may stand wherever the Monge inequality still holds between any two rows and any two columns, as
//! in triangular matrices, bands and DIST tables. [`is_monge`] checks that.
//!
//! | Call | Where entries may be forbidden |
//! |---|---|
//! | [`online_minima`], [`min_plus_product`], [`k_link_path`] | Anywhere |
//! | [`online_minima_concave`] | In whole rows and whole columns |
//! | [`row_minima`] and its siblings | On both sides of a band that starts in the first row and moves right, and in the rows below it |
//! | [`Workspace::banded_row_minima`] | Outside the spans |
//!
//! A row with no finite entry may have to be read whole, since one could hide anywhere in it.
//!
//! ```
//! let near = |row: usize, column: usize| match column.abs_diff(50 * row) {
//!     gap @ ..=3 => gap as f64,
//!     _ => f64::INFINITY,
//! };
//! let minima = smawk::row_minima(&smawk::from_fn(200, 10_000, near));
//! assert!(minima.iter().enumerate().all(|(row, best)| best.index == 50 * row));
//! ```
//!
//! # Guarantees
//!
//! - **Ties** go to the smallest index: the leftmost column, or the topmost row.
//! - A matrix with no rows or no columns gives an empty result.
//! - A matrix that is not totally monotone, or holds NaN, gives entries that may not be the best
//!   ones. It never causes a panic or a look-up outside the matrix or its band.

#![no_std]

extern crate alloc;

mod band;
mod concave;
mod convolution;
mod error;
mod extremum;
mod infinite;
mod links;
mod matrix;
mod monge;
mod number;
mod online;
mod search;
mod workspace;

pub use concave::online_minima_concave;
pub use convolution::convex_convolution;
pub use error::Error;
pub use extremum::Extremum;
pub use links::{Path, k_link_path};
pub use matrix::{Matrix, from_fn, from_rows, from_slice};
pub use monge::{is_monge, min_plus_product};
pub use number::{Cost, Number};
pub use online::online_minima;
pub use workspace::{Workspace, column_maxima, column_minima, row_maxima, row_minima};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
