//! Markdown tables that also read well as plain text.

use std::fmt;

/// Rows of text under a header.
pub(crate) struct Table {
    /// The header comes first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(header: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { rows: vec![header.into_iter().map(Into::into).collect()] }
    }

    /// Adds a row, which must have a cell for each column.
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = String>) {
        let row: Vec<String> = row.into_iter().map(|cell| cell.replace('|', "\\|")).collect();
        assert_eq!(row.len(), self.rows[0].len(), "a row has a cell for each column");
        self.rows.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.rows.iter().map(|row| row[column].chars().count()).fold(1, usize::max)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (cell, width) in row.iter().zip(&widths) {
                write!(f, "| {cell:width$} ")?;
            }
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

/// A number to three significant digits, or to the unit if it has more.
pub(crate) fn significant(number: f64) -> String {
    let decimals = if number.is_normal() { 2.0 - number.abs().log10().floor() } else { 0.0 };
    format!("{number:.*}", decimals.max(0.0) as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up() {
        let mut table = Table::new(["σ", "name"]);
        table.push(["20".into(), "a|b".into()]);
        assert_eq!(table.to_string(), "| σ  | name |\n| -- | ---- |\n| 20 | a\\|b |\n");
    }

    #[test]
    fn numbers_keep_three_digits() {
        assert_eq!(
            [0.0, 0.012345, 12.34, 1234.6].map(significant),
            ["0", "0.0123", "12.3", "1235"]
        );
    }
}
