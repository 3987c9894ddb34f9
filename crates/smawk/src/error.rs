use core::fmt;

/// Why a matrix, a band or a product was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A slice does not hold `rows * columns` entries.
    Length {
        /// The rows asked for.
        rows: usize,
        /// The columns asked for.
        columns: usize,
        /// The length of the slice.
        found: usize,
    },
    /// A row differs in length from the first.
    Ragged {
        /// The first such row.
        row: usize,
    },
    /// A row's span is empty or reaches outside the matrix.
    Span {
        /// The first such row.
        row: usize,
    },
    /// The ends of the spans move both left and right.
    Zigzag {
        /// The first row by which they have done both.
        row: usize,
    },
    /// The inner sizes of a product differ, or are zero.
    InnerSize {
        /// The columns of the left factor.
        left: usize,
        /// The rows of the right factor.
        right: usize,
    },
    /// A sequence lies above the mean of its two neighbours somewhere.
    NotConvex {
        /// The first such place.
        index: usize,
    },
    /// A sum, or the number of a product's entries, does not fit its type.
    Overflow,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length { rows, columns, found } => {
                write!(f, "{found} entries do not make {rows} rows of {columns}")
            }
            Self::Ragged { row } => write!(f, "row {row} differs in length from row 0"),
            Self::Span { row } => write!(f, "the span of row {row} is empty or outside the matrix"),
            Self::Zigzag { row } => {
                write!(f, "by row {row} the spans have moved both left and right")
            }
            Self::InnerSize { left, right } => {
                write!(
                    f,
                    "a product's inner sizes must be equal and not 0, but are {left} and {right}"
                )
            }
            Self::NotConvex { index } => write!(f, "the sequence is not convex at index {index}"),
            Self::Overflow => {
                f.write_str("a sum of two entries, or the size of a product, overflows")
            }
        }
    }
}

impl core::error::Error for Error {}
