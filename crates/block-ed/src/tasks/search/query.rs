//! What a search is asked, and what it answers.

use crate::Value;

/// Which occurrences [`Comparer::search`](crate::Comparer::search) reports. By default, the best ones, anywhere.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Search {
    pub(super) max: Option<Value>,
    pub(super) is_prefix: bool,
    pub(super) wants_sites: bool,
    pub(super) wants_both_strands: bool,
}

impl Search {
    /// The occurrences with the least distance, or the best score, over all the texts.
    pub fn best() -> Self {
        Self::default()
    }

    /// All occurrences with a distance of at most `max`.
    pub fn within(max: impl Into<Value>) -> Self {
        Self { max: Some(max.into()), ..Self::default() }
    }

    /// Whether occurrences must begin at the start of their text.
    pub fn prefix(self, is_prefix: bool) -> Self {
        Self { is_prefix, ..self }
    }

    /// Whether to give one hit for each occurrence, and not one for each end.
    ///
    /// The best hit is taken, those that overlap it are dropped, and so on. Of two equally good ones, the
    /// one whose length is nearer the pattern's is better, and then the earlier.
    pub fn sites(self, wants_sites: bool) -> Self {
        Self { wants_sites, ..self }
    }

    /// Whether to look for the reverse complement of each pattern too.
    pub fn both_strands(self, wants_both_strands: bool) -> Self {
        Self { wants_both_strands, ..self }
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
    /// The pattern's place among the patterns, from 0.
    pub pattern: usize,
    /// Whether it is the pattern's reverse complement that occurs there.
    pub is_reverse: bool,
}

impl Hit {
    /// A hit of the first pattern.
    pub(super) fn new(value: Value, text: usize, span: std::ops::Range<u64>) -> Self {
        Self { value, text, start: span.start, end: span.end, pattern: 0, is_reverse: false }
    }
}
