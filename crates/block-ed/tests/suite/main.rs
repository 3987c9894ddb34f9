//! The tests of the public interface. As one program, they are built far sooner.

mod adaptive;
mod affine;
mod align;
mod align_blocks;
mod circular;
#[path = "../common/mod.rs"]
mod common;
mod dense;
mod diagonal;
mod direct;
mod engines;
mod entries;
mod float;
mod four_russians;
mod inputs;
mod matrix;
mod maximum;
mod placing;
mod policy;
mod projections;
mod search;
mod searcher;
mod short;
mod succinct;
mod sweep;
mod tidy;
