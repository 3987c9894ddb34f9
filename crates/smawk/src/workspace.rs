//! Minima and maxima of whole rectangles.

use alloc::vec::Vec;

use crate::infinite::{Scan, Start, scan};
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
    /// The rows of a search that may have infinite entries.
    pub(crate) starts: Vec<Start>,
    /// The sources of an online search that may hold a minimum.
    pub(crate) sources: Vec<usize>,
}

impl<T> Default for Workspace<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Workspace<T> {
    /// An empty workspace, which grows as needed.
    pub const fn new() -> Self {
        Self {
            search: RowSearch::new(),
            combined: Vec::new(),
            starts: Vec::new(),
            sources: Vec::new(),
        }
    }

    /// A workspace with room for searches that give up to `results` results.
    pub fn with_capacity(results: usize) -> Self {
        let mut search = RowSearch::new();
        search.reserve(results);
        Self {
            search,
            combined: Vec::with_capacity(results),
            starts: Vec::with_capacity(results),
            sources: Vec::with_capacity(results),
        }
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
        // Infinite entries left of a band mislead only where two tie, and then two in this corner do.
        let corner = (rows > 1 && columns > 1).then(|| entry(rows - 1, 0));
        let Some(suspect) = corner.filter(|&corner| corner == entry(rows - 1, 1)) else {
            self.search.run(&Problem { rows, columns, entry, span: |_| 0..columns, beats });
            return &self.search.found;
        };
        self.find_starts(matrix, suspect, &beats);
        let Self { search, starts, .. } = self;
        search.run(&Problem {
            rows: starts.len(),
            columns,
            entry: |place: usize, column| entry(starts[place].row, column),
            span: |place: usize| starts[place].column..columns,
            beats,
        });
        // Each result moves down to its row, past the rows that are wholly infinite.
        let infinite = Extremum { index: 0, value: suspect };
        search.found.resize(rows, infinite);
        for (place, start) in starts.iter().enumerate().rev() {
            search.found[start.row] = core::mem::replace(&mut search.found[place], infinite);
        }
        &search.found
    }

    /// Lists every row that is not shown to be wholly infinite.
    fn find_starts(
        &mut self,
        matrix: &impl Matrix<Item = T>,
        suspect: T,
        beats: &impl Fn(&T, &T) -> bool,
    ) {
        let (mut column, mut is_infinite) = (0, false);
        self.starts.clear();
        for row in 0..matrix.rows() {
            let entry = |column| matrix.at(row, column);
            match scan(column..matrix.columns(), entry, &suspect, beats) {
                Scan::Starts(first) => {
                    column = first;
                    self.starts.push(Start { row, column });
                }
                Scan::Tied if is_infinite => {}
                // In a finite matrix, a column that has beaten the first never ties with it again.
                Scan::Tied
                    if row > 0 && entry(0) == suspect && first_loses(matrix, row - 1, beats) =>
                {
                    is_infinite = true;
                }
                Scan::Tied | Scan::Finite => {
                    return self
                        .starts
                        .extend((row..matrix.rows()).map(|row| Start { row, column }));
                }
            }
        }
    }
}

/// Whether some entry of the row beats its first.
fn first_loses<T: Copy>(
    matrix: &impl Matrix<Item = T>,
    row: usize,
    beats: impl Fn(&T, &T) -> bool,
) -> bool {
    let first = matrix.at(row, 0);
    (1..matrix.columns()).any(|column| beats(&matrix.at(row, column), &first))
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
