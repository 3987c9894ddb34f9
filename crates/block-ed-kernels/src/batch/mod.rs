//! Kernels that keep a pair of strings, or a part of a text, in each lane.

mod local_lanes;
mod packed_lanes;
mod pair_band;
mod pair_lanes;
mod query_lanes;
mod text_lanes;

pub use local_lanes::{LocalBest, LocalLanes};
pub use packed_lanes::{Crossing, PackedLanes};
pub use pair_lanes::{PairLanes, PairScratch};
pub use query_lanes::QueryLanes;
pub use text_lanes::TextLanes;
