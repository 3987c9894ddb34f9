//! Matrices as closures, slices and views of one another.

use crate::Error;

/// A rectangle of entries that can be looked up in any order.
pub trait Matrix {
    /// An entry.
    type Item: Copy;

    /// The number of rows.
    fn rows(&self) -> usize;

    /// The number of columns.
    fn columns(&self) -> usize;

    /// The entry at a position, which must be inside the matrix.
    fn at(&self, row: usize, column: usize) -> Self::Item;

    /// A view with rows and columns exchanged.
    fn transposed(&self) -> impl Matrix<Item = Self::Item> {
        from_fn(self.columns(), self.rows(), |row, column| self.at(column, row))
    }

    /// A view with the columns reversed, which turns Monge into inverse Monge and back.
    ///
    /// ```
    /// use smawk::Matrix;
    ///
    /// let monge = smawk::from_rows(&[[0, 1, 4], [4, 1, 0]])?;
    /// let maxima = smawk::row_maxima(&monge.mirrored());
    /// assert_eq!(monge.columns() - 1 - maxima[0].index, 2);
    /// # Ok::<(), smawk::Error>(())
    /// ```
    fn mirrored(&self) -> impl Matrix<Item = Self::Item> {
        let columns = self.columns();
        from_fn(self.rows(), columns, move |row, column| self.at(row, columns - 1 - column))
    }
}

struct FromFn<F> {
    rows: usize,
    columns: usize,
    entry: F,
}

impl<T: Copy, F: Fn(usize, usize) -> T> Matrix for FromFn<F> {
    type Item = T;

    fn rows(&self) -> usize {
        self.rows
    }

    fn columns(&self) -> usize {
        self.columns
    }

    #[inline]
    fn at(&self, row: usize, column: usize) -> T {
        (self.entry)(row, column)
    }
}

/// The matrix whose entries `entry(row, column)` computes on demand.
pub fn from_fn<T: Copy>(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> T,
) -> impl Matrix<Item = T> {
    FromFn { rows, columns, entry }
}

/// The matrix stored row after row in `entries`.
///
/// # Errors
/// [`Error::Length`] unless there are exactly `rows * columns` entries.
pub fn from_slice<T: Copy>(
    rows: usize,
    columns: usize,
    entries: &[T],
) -> Result<impl Matrix<Item = T>, Error> {
    if rows.checked_mul(columns) != Some(entries.len()) {
        return Err(Error::Length { rows, columns, found: entries.len() });
    }
    Ok(from_fn(rows, columns, move |row, column| entries[row * columns + column]))
}

/// The matrix with the given rows: arrays, vectors or slices.
///
/// # Errors
/// [`Error::Ragged`] if their lengths differ.
pub fn from_rows<T: Copy, R: AsRef<[T]>>(rows: &[R]) -> Result<impl Matrix<Item = T>, Error> {
    let columns = rows.first().map_or(0, |row| row.as_ref().len());
    if let Some(row) = rows.iter().position(|row| row.as_ref().len() != columns) {
        return Err(Error::Ragged { row });
    }
    Ok(from_fn(rows.len(), columns, |row, column| rows[row].as_ref()[column]))
}
