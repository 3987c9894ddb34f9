//! The plain types in which every layer speaks.

mod ends;
mod engine;
mod error;
mod report;
mod size;
mod total;

pub(crate) use block_ed_kernels::Leeway;
pub use ends::{FreeEnds, UnknownEnd};
pub use engine::{Engine, UnknownEngine};
pub use error::Error;
pub use report::{Bounds, Outcome, Report};
#[cfg(test)]
pub(crate) use size::SCALE;
pub(crate) use size::Size;
pub(crate) use total::{FLOAT_TOLERANCE, ROUNDING_MARGIN, Total};
