//! A block at its place in the grid.

use super::memo::Call;
use crate::path::Vertex;

/// Which string a split cuts. It indexes a block's nodes, and the sides that run along them.
pub(super) type Axis = usize;

/// A call at its place in the grid.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) call: Call,
    /// Its top left vertex.
    pub(super) corner: Vertex,
}

impl Task {
    /// The task where its rows meet the columns of another.
    #[inline(always)]
    pub(super) fn with_columns_of(mut self, other: Self) -> Self {
        (self.call.block[1], self.call.inputs[1]) = (other.call.block[1], other.call.inputs[1]);
        self.corner[1] = other.corner[1];
        self
    }
}
