//! Reads a matrix from text.

use std::str::FromStr;

use super::{Matrix, MatrixError, Value};

impl FromStr for Matrix {
    type Err = MatrixError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut lines = (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
        let (_, header) = lines.next().ok_or(MatrixError::Empty)?;
        let columns: Vec<&str> = header.split_whitespace().collect();
        let (mut rows, mut values) = (Vec::new(), Vec::new());
        for (line, text) in lines {
            let at_line = |cause: String| MatrixError::Line { line, cause };
            let cells: Vec<&str> = text.split_whitespace().collect();
            if cells.len() != columns.len() + 1 {
                let (found, expected) = (cells.len() - 1, columns.len());
                return Err(at_line(format!("{found} values under a header of {expected} labels")));
            }
            rows.push(cells[0]);
            for cell in &cells[1..] {
                values.push(cell.parse::<Value>().map_err(|error| at_line(error.to_string()))?);
            }
        }
        Self::new(rows, columns, values)
    }
}
