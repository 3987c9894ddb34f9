//! The paper's block procedure: cut both strings into pieces, build a table for each distinct pair
//! of pieces, and sweep the grid a block at a time.
//!
//! It wins where a few long pieces cover the strings. On strings that do not compress, the pieces
//! stay a few symbols long, and it is no faster than the plain recurrence.

pub(crate) mod dense;
pub(crate) mod four_russians;
mod halves;
pub(crate) mod masek_paterson;
mod pieces;
mod sides;
pub(crate) mod succinct;
mod sweep;
mod trace;
