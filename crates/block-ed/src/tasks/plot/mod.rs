//! A picture of the grid.

mod panel;
mod picture;
mod svg;

pub use picture::Plot;
