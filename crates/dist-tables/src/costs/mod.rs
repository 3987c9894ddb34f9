//! Costs, from the numbers that a user writes to the weights of the grid's edges.

pub mod bases;
mod bind;
mod bound;
mod error;
mod gains;
mod matrix;
mod matrix_text;
mod model;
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
