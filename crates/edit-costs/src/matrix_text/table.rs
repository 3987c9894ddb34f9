//! Makes a matrix of a header and the rows under it, which may form a triangle.

use std::collections::HashSet;
use std::ops::Range;

use super::cells::{Line, Separator};
use super::numbers;
use crate::model::GAP_LABEL;
use crate::{Matrix, MatrixError, Value};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Full,
    Lower,
    Upper,
}

fn fault(line: usize, cause: String) -> MatrixError {
    MatrixError::Line { line, cause }
}

pub(super) fn read(
    header: &Line,
    rows: &[Line],
    separator: Separator,
) -> Result<Matrix, MatrixError> {
    let (labels, columns) = (rows.iter().map(|row| &row.cells[0]), column_labels(header, rows));
    if rows.is_empty() {
        return Err(MatrixError::Empty);
    }
    check_labels(columns.iter().map(|label| (header.number, label)), "column")?;
    check_labels(rows.iter().map(|row| (row.number, &row.cells[0])), "row")?;

    let count = |row: &Line| row.cells[1..].iter().filter(|cell| !cell.is_empty()).count();
    let shape = match (count(&rows[0]), count(&rows[rows.len() - 1])) {
        _ if !labels.clone().eq(columns) => Shape::Full,
        (0, _) | (_, 0) => {
            let row = if count(&rows[0]) == 0 { &rows[0] } else { &rows[rows.len() - 1] };
            return Err(fault(
                row.number,
                "the row has no values; a triangle needs its diagonal".into(),
            ));
        }
        (1, 2..) => Shape::Lower,
        (2.., 1) => Shape::Upper,
        _ => Shape::Full,
    };
    let mut given: Vec<Vec<Value>> = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        let span = match shape {
            Shape::Full => 0..columns.len(),
            Shape::Lower => 0..at + 1,
            Shape::Upper => at..columns.len(),
        };
        given.push(values(row, columns, span, separator)?);
    }
    let cells =
        rows.iter().flat_map(|row| row.cells[1..].iter().map(|cell| (row.number, cell.as_str())));
    if let Some((line, cell)) = numbers::doubtful(cells, separator) {
        let cause = format!(
            "{cell:?} could have a decimal mark or a separator of thousands; \
             write it without the separator, or with one more decimal"
        );
        return Err(fault(line, cause));
    }
    let value = |row: usize, column: usize| match shape {
        Shape::Full => given[row][column],
        Shape::Lower => given[row.max(column)][row.min(column)],
        Shape::Upper => given[row.min(column)][row.abs_diff(column)],
    };
    let places =
        (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
    Matrix::new(labels, columns, places.map(|(row, column)| value(row, column)))
}

/// The header without the cell in its corner, if it has one.
fn column_labels<'a>(header: &'a Line, rows: &[Line]) -> &'a [String] {
    let (all, widest) = (header.filled(), rows.iter().map(|row| row.filled().len()).max());
    // Where every row is one value short, the first label must not pass for a corner.
    let names_a_row = rows.iter().any(|row| row.cells[0] == all[0]) && !all[1..].contains(&all[0]);
    &all[usize::from(all[0].is_empty() || widest == Some(all.len()) && !names_a_row)..]
}

fn check_labels<'a>(
    labels: impl Iterator<Item = (usize, &'a String)>,
    kind: &str,
) -> Result<(), MatrixError> {
    let mut seen = HashSet::new();
    for (line, label) in labels {
        if label.is_empty() {
            return Err(fault(line, format!("a {kind} has no label; write a space as \" \"")));
        }
        if !seen.insert(label) {
            return Err(fault(line, format!("the {kind} label {label:?} is repeated")));
        }
    }
    Ok(())
}

/// The values of a row in the columns of `span`.
fn values(
    row: &Line,
    columns: &[String],
    span: Range<usize>,
    separator: Separator,
) -> Result<Vec<Value>, MatrixError> {
    let (label, mut cells) = (&row.cells[0], &row.cells[1..]);
    // A spreadsheet leaves the other half of an upper triangle empty.
    if cells.get(..span.start).is_some_and(|half| half.iter().all(String::is_empty)) {
        cells = &cells[span.start..];
    }
    let (found, expected) = (cells.iter().filter(|cell| !cell.is_empty()).count(), span.len());
    let is_ragged = cells.len() < expected || cells[expected..].iter().any(|cell| !cell.is_empty());
    if is_ragged {
        let commas = separator == Separator::One(',') && found > expected;
        let hint = if commas { "; between commas, a decimal comma needs quotes" } else { "" };
        let cause =
            format!("row {label:?} has {found} values, where the header asks for {expected}{hint}");
        return Err(fault(row.number, cause));
    }
    let read = |(cell, column): (&String, &String)| {
        let at_place =
            |cause: String| fault(row.number, format!("row {label:?}, column {column:?}: {cause}"));
        match cell.as_str() {
            // Nothing pairs a gap with a gap.
            "" | GAP_LABEL if label == GAP_LABEL && column == GAP_LABEL => Ok(0.into()),
            "" => Err(at_place("the cell is empty".into())),
            _ => numbers::parse(cell).map_err(|error| at_place(error.to_string())),
        }
    };
    cells.iter().zip(&columns[span]).map(read).collect()
}
