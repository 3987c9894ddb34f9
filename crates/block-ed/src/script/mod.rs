//! Optimal edit scripts.
//!
//! Every engine finds the best weight first, and then traces a path back from the grid's last
//! vertex. What they share is here: a [`Trail`] collects runs backwards, a [`Script`] stores them,
//! and [`trace_back`] follows a path through a block by halving it. A [`Tracer`] does that where
//! the block's letters and steps are at hand, and a [`CostTracer`] where its sides hold weights.

mod alignment;
mod cost_tracer;
mod edit;
mod folds;
mod gather;
mod halving;
mod runs;
mod slider;
mod store;
mod tape;
mod tidy;
mod tracer;

pub use alignment::Alignment;
pub(crate) use cost_tracer::{CostTracer, GotohTracer, Weighed, gap_weights};
pub(crate) use edit::Trail;
pub use edit::{Counts, Edit};
pub use folds::{Fold, Folds};
pub(crate) use halving::{Cut, Halving, Slices, Vertex, Visit, trace_back};
pub use runs::{Region, Run, Runs};
pub(crate) use slider::{Lean, Tidier};
pub(crate) use store::{EDITS, Piece, Script, Spool};
pub(crate) use tracer::Tracer;
