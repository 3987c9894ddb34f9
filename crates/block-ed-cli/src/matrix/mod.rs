//! A matrix as text: the formats that it is written in, and the files of its shards.

mod entries;
mod formats;
mod join;
mod listing;
mod phylip;
mod shards;

pub(crate) use entries::{Heading, spell};
pub use formats::Style;
pub(crate) use formats::{write, writing_bytes};
pub use join::join;
pub(crate) use listing::{Listing, Scope};
pub use phylip::Names;
pub(crate) use shards::ShardWriter;
