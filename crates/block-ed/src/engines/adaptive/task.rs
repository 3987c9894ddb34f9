//! A block at its place in the grid.

use super::band::Point;
use super::memo::Call;
use super::shape::Node;

/// Which string a split cuts. It indexes a block's nodes, and the sides that run along them.
pub(super) type Axis = usize;

/// The top left vertex of a block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Corner {
    /// Its row and column.
    pub(super) vertex: [u64; 2],
    pub(super) at: Point,
    /// The gain there, while the block may be on the band's edge.
    pub(super) gain: Option<i128>,
}

impl Corner {
    /// Moves it along `node`.
    #[inline]
    pub(super) fn pass(&mut self, node: &Node, axis: Axis) {
        self.vertex[axis] += node.len;
        *if axis == 0 { &mut self.at.u } else { &mut self.at.v } += node.ceiling;
    }
}

/// A call at its place in the grid.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) call: Call,
    pub(super) corner: Corner,
}
