//! What needs arithmetic as well as order: the Monge check and min-plus products.

use alloc::{vec, vec::Vec};

use crate::{Error, Extremum, Matrix};

mod sealed {
    pub trait Sealed: Sized {
        /// Whether it is a float's positive infinity.
        fn is_unreachable(&self) -> bool {
            false
        }

        /// The sum, unless it overflows, or is NaN or minus infinity.
        fn checked_sum(self, other: Self) -> Option<Self>;

        /// Whether `a + b <= c + d`, as if with unlimited range and precision. False if any of them
        /// is not finite.
        fn sum_at_most(ab: [Self; 2], cd: [Self; 2]) -> bool;
    }
}

/// A primitive integer or float, whose sums can be checked and compared exactly. The trait is
/// sealed. Searching for minima needs only [`PartialOrd`].
pub trait Number: sealed::Sealed + Copy + PartialOrd {}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Number for $integer {}

        impl sealed::Sealed for $integer {
            #[inline]
            fn checked_sum(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }

            #[inline]
            fn sum_at_most([a, b]: [Self; 2], [c, d]: [Self; 2]) -> bool {
                match (a <= c, b <= d) {
                    (true, true) => true,
                    (false, false) => false,
                    (true, false) => b.abs_diff(d) <= c.abs_diff(a),
                    (false, true) => a.abs_diff(c) <= d.abs_diff(b),
                }
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! floats {
    ($($float:ty)*) => {$(
        impl Number for $float {}

        impl sealed::Sealed for $float {
            #[inline]
            fn is_unreachable(&self) -> bool {
                *self == Self::INFINITY
            }

            #[inline]
            fn checked_sum(self, other: Self) -> Option<Self> {
                let is_exact = |sum: Self| sum == Self::INFINITY && self.max(other) == sum;
                Some(self + other).filter(|&sum| sum.is_finite() || is_exact(sum))
            }

            fn sum_at_most([a, b]: [Self; 2], [c, d]: [Self; 2]) -> bool {
                if ![a, b, c, d].iter().all(|value| value.is_finite()) {
                    return false;
                }
                // Dekker's sum: the rounded value, and exactly what rounding lost.
                let exact = |x: Self, y: Self| {
                    let (large, small) = if x.abs() >= y.abs() { (x, y) } else { (y, x) };
                    (large + small, small - ((large + small) - large))
                };
                if (a + b).is_infinite() && (c + d).is_infinite() {
                    // All four are huge, so halving them is exact.
                    return exact(a / 2.0, b / 2.0) <= exact(c / 2.0, d / 2.0);
                }
                exact(a, b) <= exact(c, d)
            }
        }
    )*};
}
floats!(f32 f64);

/// Whether `M[i][j] + M[i+1][j+1] <= M[i][j+1] + M[i+1][j]` everywhere.
///
/// The comparison is exact: it neither overflows nor rounds. An infinity or a NaN fails every
/// inequality that it is part of; leave such entries out with a
/// [band](crate::Workspace::banded_row_minima).
///
/// ```
/// assert!(smawk::is_monge(&smawk::from_rows(&[[i8::MIN, i8::MAX], [i8::MAX, i8::MIN]])?));
/// assert!(!smawk::is_monge(&smawk::from_rows(&[[1e30, 1e30], [0.0, 1.0]])?));
/// # Ok::<(), smawk::Error>(())
/// ```
pub fn is_monge<T: Number>(matrix: &impl Matrix<Item = T>) -> bool {
    (1..matrix.rows()).all(|i| {
        (1..matrix.columns()).all(|j| {
            T::sum_at_most(
                [matrix.at(i - 1, j - 1), matrix.at(i, j)],
                [matrix.at(i - 1, j), matrix.at(i, j - 1)],
            )
        })
    })
}

/// The product `P[i][j] = min over k of left[i][k] + right[k][j]` of two Monge matrices, row after
/// row, each entry with its smallest `k`. The product is Monge too.
///
/// The best `k` for an entry lies between those of the entries above it and to its right. These
/// ranges telescope along each diagonal, so square matrices take quadratic time, not cubic. Floats
/// may be [infinite](crate#infinite-entries), but an infinite entry of the product narrows no range.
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
    let mut above = vec![0; columns];
    for row in 0..rows {
        let mut last = inner - 1;
        for (column, first) in above.iter_mut().enumerate().rev() {
            let through = |index| {
                let sum = left.at(row, index).checked_sum(right.at(index, column));
                sum.map(|value| Extremum { index, value }).ok_or(Error::Overflow)
            };
            let mut best = through(*first)?;
            for index in *first + 1..=last {
                let candidate = through(index)?;
                if candidate.value < best.value {
                    best = candidate;
                }
            }
            if best.value.is_unreachable() {
                best.index = 0;
            } else {
                (*first, last) = (best.index, best.index);
            }
            product.push(best);
        }
        product[row * columns..].reverse();
    }
    Ok(product)
}
