//! The terrain of `direct`: expanded strings, and a kernel over every live cell that is not flat.
//!
//! The work is about the length times the width of the band, so it does badly on long, dissimilar
//! strings however well they compress.

mod checkpoint;
mod front;
mod ground;
mod history;
mod margins;
mod plain;
mod strand;
mod stripe;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use front::PlainFront;
pub(crate) use ground::Ground;
pub(crate) use margins::Margins;
pub(crate) use plain::{Plain, bytes_per_symbol};
pub(crate) use strand::Strand;
pub(crate) use stripe::Stripe;
