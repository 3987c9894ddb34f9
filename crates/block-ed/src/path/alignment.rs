//! An edit script as its user sees it.

use std::fmt;
use std::iter::{FusedIterator, Peekable};
use std::ops::Range;

use super::Edit;
use super::script::{Script, Stretches};
use crate::Value;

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

/// An optimal edit script, and its cost. It prints as an extended CIGAR.
///
/// A stretch that repeats is stored once, so a script of 10^11 runs may take a few megabytes.
///
/// ```
/// use block_ed::{Comparer, Edit};
///
/// let alignment = Comparer::new().align("kitten", "sitting")?.value;
/// assert_eq!(alignment.value().as_integer(), Some(3));
/// assert_eq!(alignment.to_string(), "1X3=1X1=1I");
/// let inserted = alignment.runs().find(|run| run.edit == Edit::Insert).unwrap();
/// assert_eq!(inserted.b, 6..7);
/// # Ok::<(), block_ed::Error>(())
/// ```
#[derive(Clone)]
pub struct Alignment {
    pub(crate) value: Value,
    pub(crate) script: Script,
}

impl Alignment {
    /// The distance or, with similarities, the score.
    pub fn value(&self) -> Value {
        self.value
    }

    /// Streams the runs from the start of the strings. Neighbours have different edits.
    pub fn runs(&self) -> Runs<'_> {
        Runs { stretches: self.script.stretches().peekable(), at: [0; 2] }
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Going through the formatter for each run would take longer than finding it.
        const BATCH: usize = 4096;
        let mut text = String::new();
        for run in self.runs() {
            push_digits(&mut text, run.count);
            text.push(run.edit.cigar());
            if text.len() >= BATCH {
                f.write_str(&text)?;
                text.clear();
            }
        }
        f.write_str(&text)
    }
}

fn push_digits(text: &mut String, number: u64) {
    if number >= 10 {
        push_digits(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

impl fmt::Debug for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Alignment").field("value", &self.value).finish_non_exhaustive()
    }
}

/// The runs of an [`Alignment`].
#[derive(Clone, Debug)]
pub struct Runs<'a> {
    stretches: Peekable<Stretches<'a>>,
    at: [u64; 2],
}

impl Iterator for Runs<'_> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        let (edit, mut count) = self.stretches.next()?;
        while let Some((_, more)) = self.stretches.next_if(|next| next.0 == edit) {
            count += more;
        }
        let ([a, b], [down, across]) = (self.at, edit.span(count));
        self.at = [a + down, b + across];
        Some(Run { edit, count, a: a..a + down, b: b..b + across })
    }
}

impl FusedIterator for Runs<'_> {}
