//! Kernels for any gains, with a cell in each lane of a vector.

mod choice;
mod float;
mod pairing;
mod profile;
mod scalar;
mod slab;
mod small_grid;
mod small_table;
mod staggered;
mod striped;

pub(crate) use choice::Weighted;
pub use float::FloatStripe;
pub(crate) use pairing::{Compare, Pairing, Shuffle};
pub(crate) use profile::Profile;
pub(crate) use slab::{DEPTH, Slab, collect, deal};
pub use small_grid::{Layout, Pairs, SmallGrid};
pub use small_table::{LARGEST_SIDE, SmallTable, TableLane};
