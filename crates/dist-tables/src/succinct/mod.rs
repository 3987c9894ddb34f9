//! DIST tables in linear space, for small rational costs.

mod apply;
mod build;
mod comb;
mod corridor;
mod entries;
mod grow;
mod merge;
mod planes;
mod sift;
mod slots;
mod spelling;
mod table;
mod walk;
mod workspace;

pub(crate) use entries::{GapSums, parts};
pub use table::{BlowUpError, SuccinctTable};
pub use workspace::SuccinctWorkspace;
