//! The plain types in which every layer speaks.

mod ends;
mod engine;
mod error;
mod report;
mod tools;

pub(crate) use ends::FreeEnd;
pub use ends::{FreeEnds, UnknownEnd};
pub use engine::{Engine, UnknownEngine};
pub use error::Error;
pub use report::{Bounds, Outcome, Report};
pub(crate) use report::{FLOAT_TOLERANCE, ROUNDING_MARGIN, Total};
#[cfg(test)]
pub(crate) use tools::SCALE;
pub(crate) use tools::{Both, Size, sort_by_number};
