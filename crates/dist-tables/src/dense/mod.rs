//! DIST tables with every entry stored, for any costs.

mod apply;
mod build;
mod merge;
mod square;
mod table;

pub use apply::DenseWorkspace;
pub use table::DenseTable;
