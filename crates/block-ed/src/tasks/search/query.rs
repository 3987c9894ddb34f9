//! What a search is asked, and what it answers.

use crate::Value;

/// Which occurrences [`Comparer::search`](crate::Comparer::search) reports. By default, the best ones, anywhere.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Search {
    pub(super) max: Option<Value>,
    pub(super) is_prefix: bool,
}

impl Search {
    /// The occurrences with the least distance, or the best score, over all the texts.
    pub fn best() -> Self {
        Self::default()
    }

    /// All occurrences with a distance of at most `max`.
    pub fn within(max: impl Into<Value>) -> Self {
        Self { max: Some(max.into()), is_prefix: false }
    }

    /// Whether occurrences must begin at the start of their text.
    pub fn prefix(self, is_prefix: bool) -> Self {
        Self { is_prefix, ..self }
    }
}

/// The best occurrence of the pattern that ends at one position of a text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The cost of turning the pattern into the occurrence or, with similarities, their score.
    pub value: Value,
    /// The text's place among the texts, from 0.
    pub text: usize,
    /// Where the occurrence starts, from 0. Of several starts with this value it is the last.
    pub start: u64,
    /// The position after its last symbol.
    pub end: u64,
}
