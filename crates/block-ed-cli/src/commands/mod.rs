//! One module for each command, with its `Args` and its `run`.

pub(crate) mod compress;
pub(crate) mod distance;
pub(crate) mod expand;
pub(crate) mod info;
