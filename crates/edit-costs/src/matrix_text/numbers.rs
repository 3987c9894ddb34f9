//! Reads numbers with a decimal point or a decimal comma, and guesses neither.

use super::cells::Separator;
use crate::{ParseValueError, Value};

pub(super) fn parse(cell: &str) -> Result<Value, ParseValueError> {
    cell.parse().or_else(|error| cell.replacen(',', ".", 1).parse().map_err(|_| error))
}

/// Whether `mark` could stand between the thousands and the rest.
fn may_group(cell: &str, mark: char) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim_start_matches(['-', '+', '\u{2212}']).split_once(mark).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && is_digits(high)
            && is_digits(low)
    })
}

/// The line and text of a number that could be read in two ways, given all the others.
pub(super) fn doubtful<'a>(
    cells: impl Iterator<Item = (usize, &'a str)> + Clone,
    separator: Separator,
) -> Option<(usize, &'a str)> {
    // Spreadsheets put semicolons between cells where the comma is the decimal mark.
    let usual = if separator == Separator::One(';') { ',' } else { '.' };
    let is_decimal =
        |mark: char| cells.clone().any(|(_, cell)| cell.contains(mark) && !may_group(cell, mark));
    [('.', ','), (',', '.')].into_iter().find_map(|(mark, other)| {
        let is_trusted = !is_decimal(other) && (mark == usual || is_decimal(mark));
        cells.clone().find(|(_, cell)| may_group(cell, mark)).filter(|_| !is_trusted)
    })
}
