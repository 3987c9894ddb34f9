//! A bound on the longest common subsequence from *projections*, and the exact search that it prunes.
//!
//! Split the alphabet into classes. A string's projection keeps the letters of one class. A common subsequence splits
//! the same way, so it is no longer than the sum of those of the projections, and that holds for any two suffixes too.
//! With k classes the projections have a k-th of the cells. Where each class has some letters of every loop, as in a
//! program's trace, the bound is within a tenth.
//!
//! A *level* sweeps the projections of some classes in step. Its rows then prune a level with fewer classes that goes
//! the other way, down to one class, which is the exact problem.

mod classes;
mod level;
mod rows;
#[cfg(test)]
mod tests;

pub(crate) use classes::{Classes, MIDDLE};
pub(crate) use level::{Level, Pruning};
pub(crate) use rows::Rows;
