//! Optimal edit scripts.
//!
//! Every engine finds the best weight first, and then traces a path back from the grid's last
//! vertex. What they share is here: a [`Trail`] collects runs backwards, a [`Script`] stores them,
//! and [`trace_back`] follows a path through a block by halving it. A [`Tracer`] does that where
//! the block's letters and steps are at hand, and a [`CostTracer`] where its sides hold weights.

mod alignment;
mod cost_tracer;
mod edit;
mod halving;
mod script;
mod spool;
mod tracer;
mod trail;

pub use alignment::{Alignment, Run, Runs};
pub(crate) use cost_tracer::{CostTracer, gap_weights};
pub use edit::Edit;
pub(crate) use halving::{Cut, Halving, Slices, Vertex, Visit, trace_back};
pub(crate) use script::{EDITS, Piece, Script};
pub(crate) use spool::Spool;
pub(crate) use tracer::Tracer;
pub(crate) use trail::Trail;
