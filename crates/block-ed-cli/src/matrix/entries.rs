//! What every format of a matrix is written from.

use block_ed::Value;

use super::listing::Scope;

/// What is known of a matrix beside its entries.
#[derive(Debug, PartialEq)]
pub struct Heading {
    pub names: Vec<String>,
    pub(crate) is_score: bool,
    pub(crate) is_exact: bool,
    pub(crate) is_symmetric: bool,
    /// Unless it is the whole square.
    pub(crate) scope: Option<Scope>,
}

impl Heading {
    /// What JSON calls a value.
    pub(crate) fn key(&self) -> &'static str {
        if self.is_score { "score" } else { "distance" }
    }
}

/// Appends the entry in a row and a column, as `distance` prints it. The formats start from this
/// text, so that joined shards give the same bytes as one run.
pub(crate) type Entries<'a> = dyn Fn(usize, usize, &mut String) + 'a;

pub(crate) fn spell(value: Value, out: &mut String) {
    // Going through a formatter would take longer than computing a short pair.
    match value.as_integer() {
        Some(small @ 0..100) => out.extend(
            [small / 10, small % 10][usize::from(small < 10)..]
                .iter()
                .map(|&digit| char::from(b'0' + digit as u8)),
        ),
        _ => out.push_str(&value.to_string()),
    }
}
