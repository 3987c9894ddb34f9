//! Kernels for gaps that cost something to open.
//!
//! In gains, a gap takes one opening off a path, however long it is. So a cell's best gain is the larger of
//! its diagonal's and, less an opening, the best above it in its column or before it in its row.

mod cells;
mod choice;
mod column;
mod ends;
mod staggered;
mod striped;
#[cfg(test)]
mod tests;

pub(super) use cells::Cells;
pub(crate) use cells::Turns;
pub(super) use choice::AffineChoice;
pub(crate) use ends::{Finish, best_end};
