//! Matrices of which each row has only a span of columns.

use core::ops::Range;

use crate::search::Problem;
use crate::{Error, Extremum, Matrix, Workspace};

impl<T: Copy + PartialOrd> Workspace<T> {
    /// The leftmost minimum of each row within `span(row)`. Entries outside the spans are never
    /// looked up, and those inside must be finite and totally monotone.
    ///
    /// This covers bands, triangles and staircases. If the ends of the spans move only right from
    /// row to row, the search is linear. If they move only left, it takes `O((m + n) log m)`
    /// look-ups. For columns, search [`Matrix::transposed`].
    ///
    /// ```
    /// let matrix = smawk::from_fn(3, 5, |row, column| (2 * row).abs_diff(column));
    /// let mut workspace = smawk::Workspace::new();
    /// let minima = workspace.banded_row_minima(&matrix, |row| row + 1..row + 3)?;
    /// assert_eq!(minima.iter().map(|best| best.index).collect::<Vec<_>>(), [1, 2, 4]);
    /// # Ok::<(), smawk::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Span`] for a span that is empty or too long for the matrix, and [`Error::Zigzag`]
    /// if the ends move both ways.
    pub fn banded_row_minima(
        &mut self,
        matrix: &impl Matrix<Item = T>,
        span: impl Fn(usize) -> Range<usize>,
    ) -> Result<&[Extremum<T>], Error> {
        self.best_in_band(matrix, span, T::lt)
    }

    /// Like [`Self::banded_row_minima`], for the maxima of an inverse Monge band.
    ///
    /// # Errors
    /// The same.
    pub fn banded_row_maxima(
        &mut self,
        matrix: &impl Matrix<Item = T>,
        span: impl Fn(usize) -> Range<usize>,
    ) -> Result<&[Extremum<T>], Error> {
        self.best_in_band(matrix, span, T::gt)
    }

    fn best_in_band(
        &mut self,
        matrix: &impl Matrix<Item = T>,
        span: impl Fn(usize) -> Range<usize>,
        beats: impl Fn(&T, &T) -> bool,
    ) -> Result<&[Extremum<T>], Error> {
        let (rows, columns) = (matrix.rows(), matrix.columns());
        if !moves_left(rows, columns, &span)? {
            let entry = |row, column| matrix.at(row, column);
            self.search.run(&Problem { rows, columns, entry, span, beats });
            return Ok(&self.search.found);
        }
        self.combined.clear();
        self.combined.extend((0..rows).map(|row| {
            let index = span(row).start;
            Extremum { index, value: matrix.at(row, index) }
        }));
        self.cover(matrix, &span, &beats, 0..rows, 0..columns);
        Ok(&self.combined)
    }

    /// Searches the part of a left-moving band inside a window: first the rectangle that all its
    /// rows share, then what lies on either side of that, in each half of the rows.
    fn cover(
        &mut self,
        matrix: &impl Matrix<Item = T>,
        span: &impl Fn(usize) -> Range<usize>,
        beats: &impl Fn(&T, &T) -> bool,
        rows: Range<usize>,
        window: Range<usize>,
    ) {
        if rows.is_empty() {
            return;
        }
        let (top, bottom) = (span(rows.start), span(rows.end - 1));
        let window = window.start.max(bottom.start)..window.end.min(top.end);
        if window.is_empty() {
            return;
        }
        let shared = window.start.max(top.start)..window.end.min(bottom.end);
        let sides = if shared.is_empty() {
            [window, 0..0]
        } else {
            let columns = shared.len();
            let entry = |row, column| matrix.at(rows.start + row, shared.start + column);
            self.search.run(&Problem {
                rows: rows.len(),
                columns,
                entry,
                span: |_| 0..columns,
                beats,
            });
            for (best, found) in self.combined[rows.clone()].iter_mut().zip(&self.search.found) {
                let (index, value) = (shared.start + found.index, found.value);
                if beats(&value, &best.value) || (value == best.value && index < best.index) {
                    *best = Extremum { index, value };
                }
            }
            [window.start..shared.start, shared.end..window.end]
        };
        let middle = rows.start + rows.len() / 2;
        for side in sides {
            self.cover(matrix, span, beats, rows.start..middle, side.clone());
            self.cover(matrix, span, beats, middle..rows.end, side);
        }
    }
}

/// Checks the spans, and tells whether they move left.
fn moves_left(
    rows: usize,
    columns: usize,
    span: impl Fn(usize) -> Range<usize>,
) -> Result<bool, Error> {
    if rows == 0 {
        return Ok(false);
    }
    let (mut left, mut right, mut above) = (false, false, span(0));
    for row in 0..rows {
        let here = span(row);
        if here.is_empty() || here.end > columns {
            return Err(Error::Span { row });
        }
        left |= (here.start < above.start) | (here.end < above.end);
        right |= (here.start > above.start) | (here.end > above.end);
        if left && right {
            return Err(Error::Zigzag { row });
        }
        above = here;
    }
    Ok(left)
}
