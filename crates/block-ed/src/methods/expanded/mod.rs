//! The back end of `direct`: expanded strings, and a kernel over every live cell that is not flat.
//!
//! The work is about the length times the width of the band, so it does badly on long, dissimilar
//! strings however well they compress.

mod affixes;
mod backend;
mod context;
mod front;
mod history;

pub(crate) use affixes::Affixes;
pub(crate) use backend::{Plain, bytes_per_symbol};
pub(crate) use context::Context;
pub(crate) use front::{PlainFront, Stripe};
pub(crate) use history::{Directed, History, SavedRow};
