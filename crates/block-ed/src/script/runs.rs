//! The runs of an edit script, with their positions.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::edit::Edit;
use super::store::Stretches;
use super::tidy::Tidy;

/// Equal edits in a row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Run {
    /// The edit.
    pub edit: Edit,
    /// How many times it occurs, at least once.
    pub count: u64,
    /// The positions in A that it covers. An insertion covers none.
    pub a: Range<u64>,
    /// The positions in B that it covers. A deletion covers none.
    pub b: Range<u64>,
}

impl Run {
    #[inline]
    fn at([a, b]: [u64; 2], edit: Edit, count: u64) -> Self {
        let [down, across] = edit.span(count);
        Self { edit, count, a: a..a + down, b: b..b + across }
    }

    /// Appends it to an extended CIGAR.
    ///
    /// ```
    /// let (alignment, mut cigar) = (block_ed::Comparer::new().align("ab", "abc")?.value, String::new());
    /// alignment.runs().for_each(|run| run.push_cigar(&mut cigar));
    /// assert_eq!(cigar, "2=1I");
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    #[inline]
    pub fn push_cigar(&self, text: &mut String) {
        push_digits(text, self.count);
        text.push(self.edit.cigar());
    }

    pub(super) fn part(&self, edits: Range<u64>) -> Self {
        let before = Self::at([self.a.start, self.b.start], self.edit, edits.start);
        Self::at([before.a.end, before.b.end], self.edit, edits.end - edits.start)
    }
}

fn push_digits(text: &mut String, number: u64) {
    if number >= 10 {
        push_digits(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

/// The runs of an [`Alignment`](super::Alignment).
#[derive(Clone)]
pub struct Runs<'a> {
    source: Source<'a>,
    next: Option<(Edit, u64)>,
    at: [u64; 2],
}

#[derive(Clone)]
pub(super) enum Source<'a> {
    Stored(Stretches<'a>),
    Tidied(Box<Tidy<'a>>),
}

impl Source<'_> {
    #[inline]
    fn next(&mut self) -> Option<(Edit, u64)> {
        match self {
            Self::Stored(stretches) => stretches.next(),
            Self::Tidied(tidy) => tidy.next(),
        }
    }
}

impl<'a> Runs<'a> {
    pub(super) fn new(mut source: Source<'a>, at: [u64; 2]) -> Self {
        Self { next: source.next(), source, at }
    }
}

impl Iterator for Runs<'_> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        let (edit, mut count) = self.next?;
        loop {
            self.next = self.source.next();
            match self.next {
                Some((same, more)) if same == edit => count += more,
                _ => break,
            }
        }
        let run = Run::at(self.at, edit, count);
        self.at = [run.a.end, run.b.end];
        Some(run)
    }
}

impl FusedIterator for Runs<'_> {}

impl fmt::Debug for Runs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runs").field("at", &self.at).finish_non_exhaustive()
    }
}
