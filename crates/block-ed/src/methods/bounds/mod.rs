//! Good paths in near-linear time. Such a *guide* gives the sweep its floor and its schedule.
//!
//! - A *sketch* aligns the two strings as phrases of some dozen letters, and then fills in between
//!   the phrases that match. It sees across gaps of any length, and keeps loops in step.
//! - *Following* goes from one run of equal letters to the next. A sketch tries that first.
//! - A *beam* follows the most promising vertices. It needs no matches, and is lost at a long gap.
//! - A *detour* is a long gap and an opposite one. A beam may cut across it.
//! - *Polishing* solves windows of a path exactly.
//!
//! Seeds then bound what a path loses where it leaves the guide.

mod anchors;
mod beam;
mod detours;
mod follow;
mod phrases;
mod realign;
mod route;
mod seed_index;
mod seeds;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use anchors::sketch;
pub(crate) use beam::{beam, glimpse, rival_beam};
pub(crate) use detours::Detours;
pub(crate) use realign::polish;
pub(crate) use route::Route;
pub(crate) use seeds::Seeds;
