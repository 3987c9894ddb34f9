//! Kernels for gaps that cost something to open.
//!
//! In gains, a gap takes one opening off a path, however long it is. So a cell's best gain is the larger of
//! its diagonal's and, less an opening, the best above it in its column or before it in its row.

mod cells;
mod choice;
mod column;
mod local;
mod staggered;
mod striped;
#[cfg(test)]
mod tests;

pub(crate) use cells::Cells;
pub use cells::Turns;
pub(crate) use choice::AffineChoice;
pub(crate) use local::local_kernel;
pub use local::{End, LocalKernel, LocalTerms};
