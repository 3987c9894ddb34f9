//! A door to short strings that holds its own buffers.

use std::fmt;

use crate::Symbol;
use crate::engines::short::{Short, Terms};
use crate::kernel::UnitCosts;
use crate::problem::{Content, Input};

/// Compares many pairs of short strings under Levenshtein or indel costs.
///
/// A call starts no threads and plans nothing, and allocates only if its strings are longer than
/// any before. Past some tens of thousands of symbols a [`Comparer`](crate::Comparer) is faster.
///
/// ```
/// let mut comparer = block_ed::ShortComparer::levenshtein();
/// let nearest = ["mitten", "sitting", "kit"].map(|word| comparer.chars("kitten", word));
/// assert_eq!(nearest, [1, 3, 3]);
/// ```
pub struct ShortComparer {
    costs: UnitCosts,
    short: Box<Short>,
}

impl ShortComparer {
    /// Every edit costs 1.
    pub fn levenshtein() -> Self {
        Self::new(UnitCosts::Levenshtein)
    }

    /// Insertions and deletions cost 1, so that a replacement costs 2.
    pub fn indel() -> Self {
        Self::new(UnitCosts::Indel)
    }

    fn new(costs: UnitCosts) -> Self {
        Self { costs, short: Box::default() }
    }

    /// The distance between two strings of bytes.
    pub fn bytes(&mut self, a: &[u8], b: &[u8]) -> u64 {
        self.distance([a, b].map(Content::Bytes))
    }

    /// The distance between two strings of Unicode characters.
    pub fn chars(&mut self, a: &str, b: &str) -> u64 {
        self.distance([a, b].map(|text| Input::from(text).content))
    }

    /// The distance between two strings of symbols from one alphabet.
    pub fn symbols(&mut self, a: &[Symbol], b: &[Symbol]) -> u64 {
        self.distance([a, b].map(Content::Symbols))
    }

    #[inline]
    fn distance(&mut self, contents: [Content<'_>; 2]) -> u64 {
        let terms = Terms { costs: self.costs, max: u64::MAX, is_alone: true };
        self.short.at_unit_costs(contents, terms).expect("alone, it takes any grid")
    }
}

impl fmt::Debug for ShortComparer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShortComparer").field("costs", &self.costs).finish_non_exhaustive()
    }
}
