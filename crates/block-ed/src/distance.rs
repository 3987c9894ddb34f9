//! The simplest call.

use crate::{Comparer, ShortComparer};

/// Up to this many bytes together, [`distance`] fills the whole grid.
const SHORT: usize = 8192;

/// The Levenshtein distance between two strings of Unicode characters.
///
/// For many short pairs, a [`ShortComparer`] saves the set-up of each call.
///
/// ```
/// assert_eq!(block_ed::distance("a😀b", "ab"), 1);
/// ```
pub fn distance(a: &str, b: &str) -> u64 {
    if a.len() + b.len() <= SHORT {
        return ShortComparer::levenshtein().chars(a, b);
    }
    let outcome = Comparer::new().memory(u64::MAX).distance(a, b);
    let whole = outcome.ok().and_then(|outcome| outcome.value.as_integer());
    whole.expect("unit costs on two strings, with no budget, meet no limit") as u64
}
