//! Upper and lower bounds for the band. A *guide* is a good path that is found in near-linear time. Its gain is
//! the band's floor, and its checkpoints give the band its schedule.
//!
//! - *Anchors* are the phrases of some dozen letters that an alignment of phrases matches. They see across gaps of
//!   any length, and keep loops in step. The blocks between them are followed by a wavefront, or traced.
//! - A *beam* follows the most promising vertices. It needs no matches, and is lost at a long gap.
//! - A *detour* is a long gap and an opposite one. A beam may cut across it.
//!
//! *Seeds* then bound what a path loses where it leaves the guide.

mod anchors;
mod beam;
mod detours;
mod follow;
mod route;
mod seeds;
#[cfg(test)]
mod tests;

pub(crate) use anchors::through_anchors;
pub(crate) use beam::{beam, rival_beam, score_beam};
pub(crate) use detours::Detours;
pub(crate) use route::Route;
pub(crate) use seeds::Seeds;
