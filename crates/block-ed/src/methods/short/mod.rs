//! Methods for short strings, where setting up a problem would cost more than the answer.
//!
//! None of them counts letters or starts threads. Each allocates only for longer strings than before, or for new
//! costs.

mod banded;
mod binding;
mod numbering;
mod weighted;

pub(crate) use banded::{Banded, Rules, Traced, starts_apart};
pub(crate) use binding::{Binding, Bindings, Uniform};
pub(crate) use numbering::{Numbered, Numbering, middles, middles_of_text};
pub(crate) use weighted::{Filler, Weighted, filler};
