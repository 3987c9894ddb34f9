//! What every format of a matrix is written from.

use std::fmt::Write;

use block_ed::Value;

/// What is known of a matrix beside its entries.
#[derive(Debug, PartialEq)]
pub struct Heading {
    pub names: Vec<String>,
    pub(crate) is_score: bool,
    pub(crate) is_exact: bool,
    pub(crate) is_symmetric: bool,
}

/// Appends the entry in a row and a column, as `distance` prints it. The formats start from this
/// text, so that joined shards give the same bytes as one run.
pub(crate) type Entries<'a> = dyn Fn(usize, usize, &mut String) + 'a;

pub(crate) fn spell(value: Value, out: &mut String) {
    // Writing to a string cannot fail.
    let _ = write!(out, "{value}");
}
