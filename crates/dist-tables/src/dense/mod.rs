//! DIST tables with every entry stored, for any costs.

mod apply;
mod build;
mod merge;

use std::ops::Range;

pub use apply::DenseWorkspace;

use crate::Weight;

/// The cheapest path from each input of a block to each of its outputs.
///
/// Inputs and outputs are both numbered from the bottom left corner to the top right one, as in the
/// paper but from zero. A vertex's number is thus its diagonal. For 2 rows and 3 columns:
///
/// ```text
/// inputs   2 3 4 5      outputs  . . . 5
///          1 . . .               . . . 4
///          0 . . .               0 1 2 3
/// ```
///
/// A table takes O(x²) space for a block of side x. It pays only if it is applied many times.
/// Path weights, with any inputs added, must stay below [`Weight::INFINITY`].
///
/// ```
/// use dist_tables::{CostModel, DenseTable, DenseWorkspace, Letter, Letters};
///
/// let costs = CostModel::levenshtein().exact(&Letters::named(&["a", "b"]))?;
/// let (a, b) = (Letter(0), Letter(1));
/// let table = DenseTable::build(&[a, b], &[b, a, b], &costs);
/// assert_eq!(table.get(2, 3), Some(1)); // From corner to corner: "ab" to "bab".
/// assert_eq!(table.get(5, 0), None); // Paths never go left.
///
/// let mut boundary = [2, 1, 0, 1, 2, 3];
/// table.apply(&mut boundary, &mut DenseWorkspace::new());
/// assert_eq!(boundary, [2, 1, 2, 1, 2, 3]);
/// # Ok::<(), dist_tables::CostError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct DenseTable<W> {
    rows: usize,
    columns: usize,
    /// Output after output, with `W::INFINITY` for the inputs that do not reach it.
    entries: Box<[W]>,
}

impl<W: Weight> DenseTable<W> {
    /// The block's height: the length of its substring of A.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The block's width: the length of its substring of B.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of inputs, which is also the number of outputs: `rows + columns + 1`.
    pub fn vertices(&self) -> usize {
        self.rows + self.columns + 1
    }

    /// The weight of the cheapest path from `input` to `output`, or `None` if there is no path or
    /// no such vertex.
    pub fn get(&self, input: usize, output: usize) -> Option<W> {
        (output < self.vertices() && self.sources(output).contains(&input))
            .then(|| self.paths_to(output)[input])
    }

    fn unreachable(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![W::INFINITY; (rows + columns + 1).pow(2)].into() }
    }

    /// The inputs that reach `output`.
    #[inline]
    fn sources(&self, output: usize) -> Range<usize> {
        output.saturating_sub(self.columns)..output.min(self.columns) + self.rows + 1
    }

    #[inline]
    fn paths_to(&self, output: usize) -> &[W] {
        &self.entries[output * self.vertices()..][..self.vertices()]
    }

    #[inline]
    fn paths_to_mut(&mut self, output: usize) -> &mut [W] {
        let vertices = self.vertices();
        &mut self.entries[output * vertices..][..vertices]
    }
}
