//! The kernels of `block-ed`, with all its `unsafe` code. The interface follows that crate's needs, and may change.
//!
//! Kernels fill a block of the grid, given the two sides where paths come in.
//!
//! They work on [`Gains`](dist_tables::Gains). A side holds *steps*: by how much the best gain rises from each vertex
//! to the next, downwards or to the right. A step is between 0 and ν at any length of string, and
//! the grid's own first row and column are all zeros.

#![allow(
    missing_debug_implementations,
    reason = "a kernel is scratch memory, which says nothing when printed"
)]

mod affine;
mod affixes;
mod batch;
mod bits;
mod choice;
mod extend;
mod kernel;
mod lanes;
mod prefetch;
mod recorder;
mod simd;
mod step;
#[cfg(test)]
mod tests;
mod tiles;
mod words;

pub use affine::{End, LocalKernel, LocalTerms, Turns};
pub use affixes::{shared_byte_prefix, shared_byte_suffix, shared_prefix, shared_suffix};
pub use batch::{
    Crossing, LocalBest, LocalLanes, PackedLanes, PairLanes, PairScratch, QueryLanes, TextLanes,
};
pub use bits::{ColumnRecord, UnitCosts, WordBand, WordMasks, end_distances};
pub use choice::{Kernels, Step};
pub use extend::{Row, extend_points};
pub use kernel::{AnyKernel, Kernel, Speed};
pub use lanes::{FloatStripe, LARGEST_SIDE, Layout, Pairs, SmallGrid, SmallTable, TableLane};
pub use prefetch::prefetch;
pub use recorder::Recorder;
pub use step::AffineDifferences;
pub use step::{Affine, PackedStep};
pub use tiles::{Advance, Stopped, fill_tiles, fill_tiles_with};
pub use words::{PATTERN, Words};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
