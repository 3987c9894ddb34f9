//! Steps over infinite entries, with no value for infinity.
//!
//! SMAWK learns nothing from a tie of two infinite entries, which may lie on either side of their
//! row's finite ones. So each row is scanned for its first finite entry. In a Monge matrix that entry
//! never moves left, so the scans of all rows add up to one pass over the columns. Within the spans
//! that start there, the matrix is totally monotone.
//!
//! Only an order is at hand, so a scan skips a *suspect* value, which is infinite if any is. That is
//! harmless where the suspect is finite: a column that loses to a later one in some row loses to it
//! in every row below.

use core::ops::Range;

/// What a scan finds in a row.
pub(crate) enum Scan {
    /// The first column that beats the suspect.
    Starts(usize),
    /// An entry is worse than the suspect, which is therefore finite.
    Finite,
    /// Every entry equals the suspect.
    Tied,
}

pub(crate) fn scan<T: PartialOrd>(
    columns: Range<usize>,
    entry: impl Fn(usize) -> T,
    suspect: &T,
    beats: impl Fn(&T, &T) -> bool,
) -> Scan {
    match columns.map(|column| (column, entry(column))).find(|(_, value)| value != suspect) {
        Some((column, value)) if beats(&value, suspect) => Scan::Starts(column),
        Some(_) => Scan::Finite,
        None => Scan::Tied,
    }
}

/// A row to search, from a column on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start {
    pub(crate) row: usize,
    pub(crate) column: usize,
}
