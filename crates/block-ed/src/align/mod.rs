//! Optimal edit scripts.
//!
//! Every engine finds the best weight first, and then traces a path back from the grid's last
//! vertex. What they share is here: a [`Trail`] collects runs backwards, a [`Script`] stores them,
//! and a [`Tracer`] crosses a block whose letters and sides are at hand.

mod alignment;
mod script;
mod tracer;
mod trail;

pub use alignment::{Alignment, Edit, Run, Runs};
pub(crate) use script::{Piece, Script};
pub(crate) use tracer::Tracer;
pub(crate) use trail::Trail;
