//! Kernels fill a block of the grid, given the two sides where paths come in.
//!
//! They work on [`Gains`](dist_tables::Gains). A side holds *steps*: by how much the best gain rises from each vertex
//! to the next, downwards or to the right. A step is between 0 and ν at any length of string, and
//! the grid's own first row and column are all zeros.

mod affine;
mod bit_cell;
mod bit_parallel;
mod bit_sweep;
mod choice;
mod column_record;
mod fitting;
mod flat;
mod float;
mod match_masks;
mod packed_lanes;
mod pair_band;
mod pair_lanes;
mod pairing;
mod planes;
mod prefetch;
mod profile;
mod recorder;
mod scalar;
pub(crate) mod simd;
mod slab;
mod slides;
mod small_grid;
mod speed;
mod staggered;
mod step;
mod stripe;
mod striped;
#[cfg(test)]
mod tests;
mod text_lanes;
mod unit_costs;
mod weighted;
mod word_band;
mod words;

pub(crate) use affine::{Finish, Turns, best_end};
pub(crate) use choice::Kernels;
pub(crate) use column_record::ColumnRecord;
pub(crate) use flat::{Ceilings, flat_axis, skim};
pub(crate) use float::FloatStripe;
pub(crate) use packed_lanes::{Crossing, PackedLanes};
pub(crate) use pair_lanes::{PairLanes, PairScratch};
pub(crate) use prefetch::prefetch;
pub(crate) use recorder::Recorder;
pub(crate) use slides::slide_points;
pub(crate) use small_grid::{Layout, Pairs, SmallGrid};
pub(crate) use speed::Speed;
pub(crate) use step::{Affine, Joint, Step, with_step};
pub(crate) use stripe::{AnyKernel, Kernel};
pub(crate) use text_lanes::TextLanes;
pub(crate) use unit_costs::{UnitCosts, WordMasks, end_distances};
pub(crate) use word_band::WordBand;
pub(crate) use words::{PATTERN, Words};
