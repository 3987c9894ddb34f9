//! Reads a matrix from text, as NCBI, Biopython, R, pandas and spreadsheets write it.
//!
//! Each separator is tried in turn. If none gives a whole table, the fault is that of the separator
//! under which most lines look like rows.

mod cells;
mod numbers;
mod table;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::str::FromStr;

use super::{Matrix, MatrixError};
use cells::{Line, Separator};

/// The header is among this many first lines, not counting comments and empty ones.
const LONGEST_TITLE: usize = 32;

impl FromStr for Matrix {
    type Err = MatrixError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let mut faults: Vec<(Reverse<usize>, MatrixError)> = Vec::new();
        for separator in Separator::ALL {
            if matches!(separator, Separator::One(separator) if !text.contains(separator)) {
                continue;
            }
            let mut lines = cells::lines(text, separator);
            raise_footer(&mut lines);
            let table = lines.get(find_header(&lines)..).and_then(<[Line]>::split_first);
            let matrix = table.ok_or(MatrixError::Empty);
            match matrix.and_then(|(header, rows)| table::read(header, rows, separator)) {
                Ok(matrix) => return Ok(matrix),
                Err(fault) => {
                    faults.push((Reverse(lines.iter().filter(|l| is_row(l)).count()), fault))
                }
            }
        }
        Err(faults
            .into_iter()
            .min_by_key(|fault| fault.0)
            .map_or(MatrixError::Empty, |fault| fault.1))
    }
}

/// Whether it has a label and then mostly numbers.
fn is_row(line: &Line) -> bool {
    let values = line.cells[1..].iter().filter(|cell| !cell.is_empty());
    2 * values.clone().filter(|cell| numbers::parse(cell).is_ok()).count() > values.count()
}

/// Triangles are often printed with the columns' labels below them.
fn raise_footer(lines: &mut [Line]) {
    let Some((last, above)) = lines.split_last() else { return };
    let labels = last.cells.iter().filter(|cell| !cell.is_empty());
    let Some(first) = above.len().checked_sub(labels.clone().count()) else { return };
    let rows = &above[first..];
    if rows.len() > 1 && rows.iter().all(is_row) && labels.eq(rows.iter().map(|row| &row.cells[0]))
    {
        lines[first..].rotate_right(1);
    }
}

/// The line that names most of the rows below it or, if none does, the one above the first row.
fn find_header(lines: &[Line]) -> usize {
    let places: HashMap<&str, usize> =
        lines.iter().enumerate().map(|(at, line)| (line.cells[0].as_str(), at)).collect();
    let named = |at: usize| {
        let mut below: Vec<usize> = lines[at]
            .filled()
            .iter()
            .filter_map(|cell| places.get(cell.as_str()).copied())
            .collect();
        below.retain(|&row| row > at && !lines[row].cells[0].is_empty());
        below.sort_unstable();
        below.dedup();
        // A line of numbers is the header only if the labels are those numbers.
        let is_data = is_row(&lines[at]) && below.len() + 1 < lines[at].filled().len();
        if is_data { 0 } else { below.len() }
    };
    let candidates = 0..lines.len().min(LONGEST_TITLE);
    // Of equals, one that is not itself a row, and then the lowest.
    let best = candidates.clone().map(|at| (named(at), !is_row(&lines[at]), at)).max();
    let above_a_row = || {
        candidates.clone().find(|&at| !is_row(&lines[at]) && lines.get(at + 1).is_some_and(is_row))
    };
    best.filter(|best| best.0 > 0).map(|best| best.2).or_else(above_a_row).unwrap_or(0)
}
