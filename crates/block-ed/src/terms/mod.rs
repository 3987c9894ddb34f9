//! The plain types in which every layer speaks.

mod bounds;
mod ends;
mod engine;
mod error;
mod report;
mod total;

pub use bounds::Bounds;
pub(crate) use ends::Leeway;
pub use ends::{FreeEnds, UnknownEnd};
pub use engine::{Engine, UnknownEngine};
pub use error::Error;
pub use report::{Outcome, Report};
pub(crate) use total::{FLOAT_TOLERANCE, ROUNDING_MARGIN, Total};
