//! A picture of the grid.

mod picture;
mod svg;

pub use picture::Plot;
