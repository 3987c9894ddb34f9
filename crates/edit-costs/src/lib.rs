//! Edit costs, from the numbers that a user writes to the weights of the grid's edges.
//!
//! A [`CostModel`] describes costs as a user states them. Binding it to an alphabet gives [`Costs`] over
//! dense [`Letter`]s, and [`Gains`] restate those as what each pair of letters saves.

pub mod bases;
mod bind;
mod bound;
mod error;
mod gains;
mod matrix;
mod matrix_text;
mod model;
mod named;
mod side;
mod unbound;
mod value;

pub use bind::Letters;
pub use bound::{Costs, Letter, Weight};
pub use error::CostError;
pub use gains::Gains;
pub use matrix::{Matrix, MatrixError};
pub use model::CostModel;
pub use side::Side;
pub use value::{ParseValueError, Rational, Value};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
