//! DIST tables with every entry stored, for any costs.

mod apply;
mod build;
mod merge;
mod range;
mod square;
mod table;

pub use apply::DenseWorkspace;
pub use range::DenseError;
pub(crate) use range::{check_block, or_panic};
pub use table::DenseTable;
