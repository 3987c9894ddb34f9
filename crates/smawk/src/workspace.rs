//! Minima and maxima of whole rectangles.

use alloc::vec::Vec;

use crate::search::{Problem, RowSearch};
use crate::{Extremum, Matrix};

/// Buffers that are kept from one search to the next.
///
/// A search does not allocate if its results number no more than the capacity.
///
/// ```
/// let mut workspace = smawk::Workspace::with_capacity(100);
/// for shift in 0..10 {
///     let matrix = smawk::from_fn(100, 200, |row, column| (row + shift).abs_diff(column));
///     assert_eq!(workspace.row_minima(&matrix)[7].index, 7 + shift);
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Workspace<T> {
    pub(crate) search: RowSearch<T>,
    /// The best entries so far, where several searches contribute to a row.
    pub(crate) combined: Vec<Extremum<T>>,
}

impl<T> Default for Workspace<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Workspace<T> {
    /// An empty workspace, which grows as needed.
    pub const fn new() -> Self {
        Self { search: RowSearch::new(), combined: Vec::new() }
    }

    /// A workspace with room for searches that give up to `results` results.
    pub fn with_capacity(results: usize) -> Self {
        let mut search = RowSearch::new();
        search.reserve(results);
        Self { search, combined: Vec::with_capacity(results) }
    }
}

impl<T: Copy + PartialOrd> Workspace<T> {
    /// Like [`row_minima`], into this workspace.
    pub fn row_minima(&mut self, matrix: &impl Matrix<Item = T>) -> &[Extremum<T>] {
        self.best_of_rows(matrix, T::lt)
    }

    /// Like [`row_maxima`], into this workspace.
    pub fn row_maxima(&mut self, matrix: &impl Matrix<Item = T>) -> &[Extremum<T>] {
        self.best_of_rows(matrix, T::gt)
    }

    /// Like [`column_minima`], into this workspace.
    pub fn column_minima(&mut self, matrix: &impl Matrix<Item = T>) -> &[Extremum<T>] {
        self.row_minima(&matrix.transposed())
    }

    /// Like [`column_maxima`], into this workspace.
    pub fn column_maxima(&mut self, matrix: &impl Matrix<Item = T>) -> &[Extremum<T>] {
        self.row_maxima(&matrix.transposed())
    }

    fn best_of_rows(
        &mut self,
        matrix: &impl Matrix<Item = T>,
        beats: impl Fn(&T, &T) -> bool,
    ) -> &[Extremum<T>] {
        let (rows, columns) = (matrix.rows(), matrix.columns());
        let entry = |row, column| matrix.at(row, column);
        self.search.run(&Problem { rows, columns, entry, span: |_| 0..columns, beats });
        &self.search.found
    }
}

/// The leftmost minimum of each row of a totally monotone (for instance, Monge) matrix.
pub fn row_minima<T: Copy + PartialOrd>(matrix: &impl Matrix<Item = T>) -> Vec<Extremum<T>> {
    let mut workspace = Workspace::new();
    workspace.row_minima(matrix);
    workspace.search.found
}

/// The leftmost maximum of each row of a matrix whose negation is totally monotone (for instance,
/// an inverse Monge matrix). For a Monge matrix, see [`Matrix::mirrored`].
pub fn row_maxima<T: Copy + PartialOrd>(matrix: &impl Matrix<Item = T>) -> Vec<Extremum<T>> {
    let mut workspace = Workspace::new();
    workspace.row_maxima(matrix);
    workspace.search.found
}

/// The topmost minimum of each column: the [`row_minima`] of the transpose.
pub fn column_minima<T: Copy + PartialOrd>(matrix: &impl Matrix<Item = T>) -> Vec<Extremum<T>> {
    row_minima(&matrix.transposed())
}

/// The topmost maximum of each column: the [`row_maxima`] of the transpose.
pub fn column_maxima<T: Copy + PartialOrd>(matrix: &impl Matrix<Item = T>) -> Vec<Extremum<T>> {
    row_maxima(&matrix.transposed())
}
