//! One module for each command, with its `Args` and its `run`.

pub(crate) mod align;
mod comparison;
pub(crate) mod completions;
pub(crate) mod compress;
pub(crate) mod diff;
pub(crate) mod distance;
pub(crate) mod expand;
pub(crate) mod info;
pub(crate) mod man;
pub(crate) mod matrix;
pub(crate) mod pairs;
pub(crate) mod plot;
pub(crate) mod search;
