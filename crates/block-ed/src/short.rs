//! The Levenshtein distance in one call.

use crate::Comparer;

/// The Levenshtein distance between two strings of Unicode characters.
///
/// ```
/// assert_eq!(block_ed::distance("a😀b", "ab"), 1);
/// ```
pub fn distance(a: &str, b: &str) -> u64 {
    let outcome = Comparer::new().memory(u64::MAX).distance(a, b);
    let whole = outcome.ok().and_then(|outcome| outcome.value.as_integer());
    whole.expect("unit costs on two strings, with no budget, meet no limit") as u64
}
