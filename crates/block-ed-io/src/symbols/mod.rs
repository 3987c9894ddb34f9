//! The last sink, which makes symbols of bytes.

pub(crate) mod collector;
pub(crate) mod copier;
pub(crate) mod probe;
pub(crate) mod splitter;
mod tokens;
