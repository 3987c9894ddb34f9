//! The Monge check and min-plus products.
//!
//! Leave out the rows and columns of a Monge matrix that are wholly forbidden. The finite entries of each other
//! row then form one span, and neither end of the spans moves left.

use alloc::vec::Vec;
use core::ops::Range;

use crate::{Error, Extremum, Matrix, Number};

/// Whether `M[i][j] + M[k][l] <= M[i][l] + M[k][j]` for all `i < k` and `j < l`, in O(mn) look-ups.
///
/// The comparison is exact: it neither overflows nor rounds. A sum with a [forbidden](crate#forbidden-entries)
/// entry is above every finite one. A NaN or minus infinity fails.
///
/// ```
/// assert!(smawk::is_monge(&smawk::from_rows(&[[i8::MIN, i8::MAX], [i8::MAX, i8::MIN]])?));
/// assert!(!smawk::is_monge(&smawk::from_rows(&[[1e30, 1e30], [0.0, 1.0]])?));
/// assert!(smawk::is_monge(&smawk::from_rows(&[[0.0, 1.0], [f64::INFINITY, 0.0]])?));
/// # Ok::<(), smawk::Error>(())
/// ```
pub fn is_monge<T: Number>(matrix: &impl Matrix<Item = T>) -> bool {
    let live = Vec::from_iter((0..matrix.columns()).filter(|&column| is_live(matrix, column)));
    let entry = |row, at: usize| matrix.at(row, live[at]);
    let spans = (0..matrix.rows()).map(|row| (row, span(live.len(), |at| entry(row, at))));
    let mut above: Option<(usize, Range<usize>)> = None;
    spans.filter(|(_, span)| !span.is_empty()).all(|(row, span)| {
        let is_whole =
            T::FORBIDDEN.is_none() || !span.clone().any(|at| entry(row, at).is_forbidden());
        let fits = |(upper, earlier): (usize, Range<usize>)| {
            let square = |at: usize| {
                let falling = [entry(upper, at - 1), entry(row, at)];
                T::sum_at_most(falling, [entry(upper, at), entry(row, at - 1)])
            };
            earlier.start <= span.start
                && earlier.end <= span.end
                && (span.start + 1..earlier.end).all(square)
        };
        is_whole && above.replace((row, span.clone())).is_none_or(fits)
    })
}

/// The product `P[i][j] = min over k of left[i][k] + right[k][j]` of two Monge matrices, row after
/// row, each entry with its smallest `k`. The product is Monge too.
///
/// The best `k` for an entry lies between those of the entries above it and to its right. These
/// ranges telescope along each diagonal, so square matrices take quadratic time, not cubic. That holds with
/// [forbidden](crate#forbidden-entries) entries too. A forbidden entry of the product has the index 0.
///
/// ```
/// let step = smawk::from_fn(5, 5, |from, to| from.abs_diff(to).pow(2));
/// let two_steps = smawk::min_plus_product(&step, &step)?;
/// assert_eq!(two_steps[4], smawk::Extremum { index: 2, value: 8 });
/// # Ok::<(), smawk::Error>(())
/// ```
///
/// # Errors
/// [`Error::InnerSize`] if the shapes do not fit, or leave an entry with no `k` to choose, and
/// [`Error::Overflow`] if a sum that had to be compared does not fit `T`, or the number of
/// entries does not fit `usize`.
pub fn min_plus_product<T: Number>(
    left: &impl Matrix<Item = T>,
    right: &impl Matrix<Item = T>,
) -> Result<Vec<Extremum<T>>, Error> {
    let (rows, inner, columns) = (left.rows(), left.columns(), right.columns());
    let empty = rows == 0 || columns == 0;
    if inner != right.rows() || (inner == 0 && !empty) {
        return Err(Error::InnerSize { left: inner, right: right.rows() });
    }
    if empty {
        return Ok(Vec::new());
    }
    let mut product = Vec::with_capacity(rows.checked_mul(columns).ok_or(Error::Overflow)?);
    let is_usable = |&k: &usize| is_live(left, k) && is_live(&right.transposed(), k);
    let live = Vec::from_iter((0..inner).filter(is_usable));
    // The places in `live` that each column's best may have. The row above raises the first.
    let mut open = Vec::from_iter(
        (0..columns).map(|column| span(live.len(), |at| right.at(live[at], column))),
    );
    for row in 0..rows {
        let mut own = span(live.len(), |at| left.at(row, live[at]));
        for (column, open) in open.iter_mut().enumerate().rev() {
            let mut best: Option<Extremum<T>> = None;
            let places = own.start.max(open.start)..own.end.min(open.end);
            for (index, k) in places.map(|index| (index, live[index])) {
                let sum = left.at(row, k).checked_sum(right.at(k, column));
                let value = sum.ok_or(Error::Overflow)?;
                if best.is_none_or(|best| value < best.value) {
                    best = Some(Extremum { index, value });
                }
            }
            product.push(match best {
                Some(Extremum { index, value }) => {
                    (open.start, own.end) = (index, index + 1);
                    Extremum { index: live[index], value }
                }
                None => {
                    Extremum { index: 0, value: T::FORBIDDEN.expect("finite ranges always meet") }
                }
            });
        }
        product[row * columns..].reverse();
    }
    Ok(product)
}

/// Whether a column has a finite entry.
fn is_live<T: Number>(matrix: &impl Matrix<Item = T>, column: usize) -> bool {
    T::FORBIDDEN.is_none() || (0..matrix.rows()).any(|row| !matrix.at(row, column).is_forbidden())
}

/// From the first finite one of `len` entries to the last.
pub(crate) fn span<T: Number>(len: usize, entry: impl Fn(usize) -> T) -> Range<usize> {
    let is_finite = |&at: &usize| T::FORBIDDEN.is_none() || !entry(at).is_forbidden();
    let start = (0..len).find(is_finite).unwrap_or(len);
    start..(start..len).rfind(is_finite).map_or(start, |last| last + 1)
}
