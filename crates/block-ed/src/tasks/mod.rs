//! What a user asks for: a distance, an alignment, a plot, a search or a matrix.

pub(crate) mod matrix;
pub(crate) mod options;
pub(crate) mod pair;
pub(crate) mod parting;
pub(crate) mod plot;
pub(crate) mod search;
pub(crate) mod short;
pub(crate) mod tallies;
