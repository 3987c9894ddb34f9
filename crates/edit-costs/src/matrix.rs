//! A table of numbers with labelled rows and columns.

use std::collections::HashMap;

use super::Value;

/// Numbers for pairs of symbols: rows are the symbols of A, and columns those of B.
///
/// It parses from text with a header of column labels and a label before each row. Blanks, tabs,
/// commas or semicolons separate the cells, which may be in double quotes and may have decimal
/// commas. `#` comments and a title are skipped, and a triangle stands for a symmetric matrix.
///
/// ```
/// use edit_costs::{Matrix, Value};
///
/// let matrix: Matrix = "  a b\n a 0 2\n b 1/2 0".parse()?;
/// assert_eq!(matrix.get("b", "a"), Some(Value::from(0.5)));
/// # Ok::<(), edit_costs::MatrixError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub(super) rows: Labels,
    pub(super) columns: Labels,
    values: Vec<Value>,
}

/// A matrix that is malformed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MatrixError {
    /// There is no header, or no row under it.
    #[error("the matrix is empty; it needs a header of labels and a labelled row for each symbol")]
    Empty,
    /// Two rows, or two columns, have one label.
    #[error("the label {0:?} is repeated")]
    RepeatedLabel(String),
    /// The number of values is not rows times columns.
    #[error("{found} values do not fill a matrix of {expected}")]
    Shape {
        /// Rows times columns.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// A line of the text is wrong.
    #[error("line {line}: {cause}")]
    Line {
        /// The line, from 1.
        line: usize,
        /// What is wrong, in words.
        cause: String,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Labels {
    pub(super) names: Vec<String>,
    positions: HashMap<String, usize>,
}

impl Labels {
    fn new(names: Vec<String>) -> Result<Self, MatrixError> {
        let mut positions = HashMap::new();
        for (position, name) in names.iter().enumerate() {
            if positions.insert(name.clone(), position).is_some() {
                return Err(MatrixError::RepeatedLabel(name.clone()));
            }
        }
        Ok(Self { names, positions })
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }
}

impl Matrix {
    /// A matrix from its labels, and its values row by row.
    pub fn new(
        rows: impl IntoIterator<Item: Into<String>>,
        columns: impl IntoIterator<Item: Into<String>>,
        values: impl IntoIterator<Item: Into<Value>>,
    ) -> Result<Self, MatrixError> {
        let rows = Labels::new(rows.into_iter().map(Into::into).collect())?;
        let columns = Labels::new(columns.into_iter().map(Into::into).collect())?;
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        match rows.names.len().saturating_mul(columns.names.len()) {
            0 => Err(MatrixError::Empty),
            expected if expected != values.len() => {
                Err(MatrixError::Shape { expected, found: values.len() })
            }
            _ => Ok(Self { rows, columns, values }),
        }
    }

    /// The value at these labels, if the matrix has both.
    pub fn get(&self, row: &str, column: &str) -> Option<Value> {
        Some(self.at(self.rows.position(row)?, self.columns.position(column)?))
    }

    /// The matrix with its ASCII labels in upper case, for strings that were folded likewise.
    pub fn to_uppercase(&self) -> Result<Self, MatrixError> {
        let fold = |labels: &Labels| -> Vec<String> {
            labels.names.iter().map(|name| name.to_ascii_uppercase()).collect()
        };
        Self::new(fold(&self.rows), fold(&self.columns), self.values.iter().copied())
    }

    pub(super) fn at(&self, row: usize, column: usize) -> Value {
        self.values[row * self.columns.names.len() + column]
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (&str, &str, Value)> {
        let width = self.columns.names.len();
        self.values.iter().enumerate().map(move |(at, &value)| {
            (self.rows.names[at / width].as_str(), self.columns.names[at % width].as_str(), value)
        })
    }
}
