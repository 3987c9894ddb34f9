//! The simplest call.

use block_ed_kernels::UnitCosts;

use crate::solve::Terms;
use crate::tasks::short::at_unit_costs;
use crate::{Comparer, Input};

/// The Levenshtein distance between two strings of Unicode characters.
///
/// ```
/// assert_eq!(block_ed::distance("a😀b", "ab"), 1);
/// ```
#[inline]
pub fn distance(a: &str, b: &str) -> u64 {
    let terms = Terms { costs: UnitCosts::Levenshtein, max: u64::MAX, is_alone: false };
    at_unit_costs([Input::from(a).content, Input::from(b).content], terms)
        .unwrap_or_else(|| by_an_engine(a, b))
}

fn by_an_engine(a: &str, b: &str) -> u64 {
    let outcome = Comparer::new().memory(u64::MAX).distance(a, b);
    let whole = outcome.ok().and_then(|outcome| outcome.value.as_integer());
    whole.expect("unit costs on two strings, with no budget, meet no limit") as u64
}
