//! Optimal edit scripts.
//!
//! Every engine finds the best weight first, and then traces a path back from the grid's last
//! vertex. What they share is here: a [`Trail`] collects runs backwards, a [`Script`] stores them,
//! and a [`Tracer`] crosses a block whose letters and sides are at hand. A [`CostTracer`] does
//! the same where the sides hold weights and not steps.

mod alignment;
mod cost_tracer;
mod script;
mod spool;
mod tracer;
mod trail;

pub use alignment::{Alignment, Edit, Run, Runs};
pub(crate) use cost_tracer::{CostTracer, gap_weights};
pub(crate) use script::{Piece, Script};
pub(crate) use spool::Spool;
pub(crate) use tracer::Tracer;
pub(crate) use trail::Trail;
