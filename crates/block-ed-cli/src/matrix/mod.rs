//! The formats that a matrix is written in.

mod entries;
mod formats;
mod json;
mod listing;
mod phylip;

pub use formats::{Style, write_joined};
pub(crate) use formats::{write, writing_bytes};
pub(crate) use listing::Listing;
pub use phylip::Names;
