//! A matrix as text: the formats that it is written in, and the files of its shards.

mod entries;
mod formats;
mod join;
mod phylip;
mod shards;

pub(crate) use entries::{Heading, spell};
pub(crate) use formats::writing_bytes;
pub use formats::{Style, write};
pub use join::join;
pub use phylip::Names;
pub(crate) use shards::write_shard;
