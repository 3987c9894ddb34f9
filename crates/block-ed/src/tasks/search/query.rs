//! What a search is asked, and what it answers.

use std::num::NonZeroUsize;

use crate::Value;
use crate::terms::Error;

/// Which occurrences [`Comparer::search`](crate::Comparer::search) reports. By default, the best ones, anywhere.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Search {
    /// The worst value that counts.
    pub(super) max: Option<Value>,
    /// Whether that is a least score.
    pub(super) is_min: bool,
    pub(super) top: Option<NonZeroUsize>,
    pub(super) is_prefix: bool,
    pub(super) wants_sites: bool,
    pub(super) wants_both_strands: bool,
    pub(super) max_n: Option<f64>,
    pub(super) skips_blank: Option<bool>,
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

    /// All occurrences with a score of at least `min`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, CostModel, Search};
    ///
    /// let comparer = Comparer::new().costs(CostModel::uniform_scores(1, -1, 2)?);
    /// let hits = comparer.search("needle", ["a noodle, a needle"], Search::at_least(5), |_| ControlFlow::Continue(()))?;
    /// assert_eq!(hits.value, 1);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn at_least(min: impl Into<Value>) -> Self {
        Self { is_min: true, ..Self::within(min) }
    }

    /// For each pattern, only the best hit in each of its `count` best texts, best first. With 0, there is no such limit.
    ///
    /// Among equally good hits the earlier text wins, then the given strand, and then the first [site](Self::sites).
    /// A hit must be better than pairing the pattern with nothing.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, Search};
    ///
    /// let mut texts = Vec::new();
    /// Comparer::new().search("needle", ["noodle", "hay", "needles"], Search::best().top(2), |hit| {
    ///     texts.push(hit.text);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(texts, [2, 0]);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn top(self, count: usize) -> Self {
        Self { top: NonZeroUsize::new(count), ..self }
    }

    /// Whether occurrences must begin at the start of their text. The reverse strand starts at the text's end.
    pub fn prefix(self, is_prefix: bool) -> Self {
        Self { is_prefix, ..self }
    }

    /// Whether to give one hit for each occurrence, and not one for each end.
    ///
    /// The best hit is taken, those that overlap it are dropped, and so on. Among equally good ends and
    /// starts, the length nearest the pattern's wins, and then the first along the hit's own strand. So a
    /// text and its reverse complement have mirrored sites.
    pub fn sites(self, wants_sites: bool) -> Self {
        Self { wants_sites, ..self }
    }

    /// Whether to look for the reverse complement of each pattern too.
    pub fn both_strands(self, wants_both_strands: bool) -> Self {
        Self { wants_both_strands, ..self }
    }

    /// Drops the hits in which more than this share of the text, from 0 to 1, is `N`.
    ///
    /// The default is 0.2 under [`CostModel::iupac`](crate::CostModel::iupac), and otherwise 1.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, CostModel, Search};
    ///
    /// let comparer = Comparer::new().costs(CostModel::levenshtein().iupac()?);
    /// let count = |search| comparer.search("GATTA", ["GANNA"], search, |_| ControlFlow::Continue(()));
    /// assert_eq!(count(Search::within(0))?.value, 0);
    /// assert_eq!(count(Search::within(0).max_n(0.4))?.value, 1);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn max_n(self, share: f64) -> Self {
        Self { max_n: Some(share), ..self }
    }

    /// Whether to skip the patterns that are empty or all white space, which would occur nearly everywhere.
    ///
    /// By default they are skipped if there are several patterns. The others keep their numbers.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, Search};
    ///
    /// let count = |search| Comparer::new().search(" ", ["a b"], search, |_| ControlFlow::Continue(()));
    /// assert_eq!(count(Search::best())?.value, 1);
    /// assert_eq!(count(Search::best().skip_blank(true))?.value, 0);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn skip_blank(self, skips_blank: bool) -> Self {
        Self { skips_blank: Some(skips_blank), ..self }
    }

    /// Whether the reverse strand is read from the end of the text.
    pub(super) fn reads_backwards(self) -> bool {
        self.is_prefix || self.wants_sites || self.top.is_some()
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
    /// Where the occurrence starts, from 0. Of several starts with this value it is the last, except
    /// among [sites](Search::sites).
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

/// A hit in the terms of one text and of the model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found<W> {
    pub(super) weight: W,
    pub(super) start: u64,
    pub(super) end: u64,
}

impl<W> Found<W> {
    /// The same span, counted from the other end of a text of this length.
    pub(super) fn mirrored(self, len: u64) -> Self {
        Self { start: len - self.end, end: len - self.start, ..self }
    }

    pub(super) fn moved(self, by: u64) -> Self {
        Self { start: self.start + by, end: self.end + by, ..self }
    }
}

/// Why hits stopped coming.
pub(super) enum Halt {
    Enough,
    Failed(Error),
}

impl Halt {
    /// A caller that has seen enough is no failure.
    pub(super) fn outcome(ended: Result<(), Self>) -> Result<(), Error> {
        match ended {
            Err(Self::Failed(error)) => Err(error),
            Ok(()) | Err(Self::Enough) => Ok(()),
        }
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Takes a hit, with the number of its text.
pub(super) type Emit<'e, W> = dyn FnMut(usize, Found<W>) -> Result<(), Halt> + 'e;
