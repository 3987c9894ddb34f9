//! The limit on unknown bases in a hit. Under IUPAC's codes, a run of N would match any pattern.

use std::ops::Range;

use dist_tables::Letter;

use super::haystack::Haystack;
use crate::problem::{Lettering, Text};
use crate::terms::Error;

/// Symbols that are counted between looks at the budgets.
const BATCH: u64 = 1 << 14;

/// The greatest share of a hit's text that may be N. It is below 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct MaxN(pub(super) f64);

impl MaxN {
    pub(super) fn allows(self, unknown: u64, len: u64) -> bool {
        unknown == 0 || unknown as f64 / len as f64 <= self.0
    }
}

/// The letters that stand for N, and the limit on them.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    /// The two cases. They are the same letter if the texts have only one.
    letters: [Letter; 2],
    pub(super) max: MaxN,
}

impl Unknown {
    /// `None` if no text has an N.
    pub(super) fn new(max: MaxN, lettering: &Lettering, texts: &[Text<'_>]) -> Option<Self> {
        let mut letters = (0..lettering.len() as u32).map(Letter).filter(|&letter| {
            lettering.label(letter).eq_ignore_ascii_case("N")
                && texts.iter().any(|text| text.has(letter))
        });
        let first = letters.next()?;
        Some(Self { letters: [first, letters.next().unwrap_or(first)], max })
    }

    pub(super) fn is(&self, letter: Letter) -> bool {
        (letter == self.letters[0]) | (letter == self.letters[1])
    }

    pub(super) fn count(&self, letters: &[Letter]) -> u64 {
        letters.iter().filter(|&&letter| self.is(letter)).count() as u64
    }
}

/// The N in the last span of one text. Neighbouring hits overlap, so only their difference is read.
#[derive(Default)]
pub(super) struct Counted {
    span: Range<u64>,
    count: u64,
    letters: Vec<Letter>,
}

impl Counted {
    pub(super) fn of(
        &mut self,
        span: Range<u64>,
        unknown: Unknown,
        text: &Text<'_>,
        haystack: &Haystack<'_>,
    ) -> Result<u64, Error> {
        if !self.span.contains(&span.start) || span.end < self.span.end {
            (self.span, self.count) = (span.start..span.start, 0);
        }
        let mut count = |part: Range<u64>| {
            part.clone().step_by(BATCH as usize).try_fold(0, |count, start| {
                self.letters.clear();
                haystack.append(text, start..part.end.min(start + BATCH), &mut self.letters);
                if start > part.start {
                    haystack.budget.advance(0)?;
                }
                Ok::<u64, Error>(count + unknown.count(&self.letters))
            })
        };
        self.count += count(self.span.end..span.end)?;
        self.count -= count(self.span.start..span.start)?;
        self.span = span;
        Ok(self.count)
    }
}
