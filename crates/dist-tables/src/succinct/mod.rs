//! DIST tables in linear space, for small rational costs.

mod apply;
mod build;
mod comb;
mod entries;
mod merge;
mod slots;
mod table;
mod workspace;

pub use table::{BlowUpError, SuccinctTable};
pub use workspace::SuccinctWorkspace;
