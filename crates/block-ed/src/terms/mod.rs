//! The plain types in which every layer speaks.

mod both;
mod ends;
mod engine;
mod error;
mod report;
mod size;

pub(crate) use both::Both;
pub(crate) use ends::FreeEnd;
pub use ends::{FreeEnds, UnknownEnd};
pub use engine::{Engine, UnknownEngine};
pub use error::Error;
pub use report::{Bounds, Outcome, Report};
pub(crate) use report::{FLOAT_TOLERANCE, ROUNDING_MARGIN, Total};
#[cfg(test)]
pub(crate) use size::SCALE;
pub(crate) use size::Size;
