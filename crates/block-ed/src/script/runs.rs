//! The runs of an edit script, with their positions, and the largest regions that they form.

use std::cmp::Reverse;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::edit::{Counts, Edit};
use super::store::{Piece, Script, Stretches};
use super::tidy::Tidy;
use crate::terms::Both;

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

/// Changes that lie close together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// Its positions in A.
    pub a: Range<u64>,
    /// Its positions in B.
    pub b: Range<u64>,
    /// Its edits.
    pub counts: Counts,
}

/// A region, by the edits before it and in it.
#[derive(Clone, Copy)]
struct RegionSite {
    before: Counts,
    own: Counts,
}

/// A stretch of a script, as its neighbours see it.
#[derive(Clone, Copy, Default)]
struct Outline {
    all: Counts,
    /// Its first region, and its last if that is another. Both may go on outside it.
    first: Option<RegionSite>,
    last: Option<RegionSite>,
    /// The most changes in a region between those.
    inner: u64,
}

impl Outline {
    fn of(edit: Edit, count: u64) -> Self {
        let all = Counts::of(edit, count);
        Self {
            all,
            first: (all.changes() > 0)
                .then_some(RegionSite { before: Counts::default(), own: all }),
            ..Self::default()
        }
    }

    /// The outline of both. `found` gets the regions that now lie between the first and the last.
    fn then(mut self, next: &Self, apart: u64, found: &mut dyn FnMut(RegionSite)) -> Self {
        let moved = |site: RegionSite| RegionSite { before: self.all + site.before, ..site };
        for (number, site) in [next.first, next.last].into_iter().flatten().map(moved).enumerate() {
            let is_alone = self.last.is_none();
            let Some(open) = self.last.as_mut().or(self.first.as_mut()) else {
                self.first = Some(site);
                continue;
            };
            let between = site.before.equal - open.before.equal - open.own.equal;
            if number == 0 && between < apart {
                open.own = open.own + Counts::of(Edit::Match, between) + site.own;
                continue;
            }
            if !is_alone {
                self.inner = self.inner.max(open.own.changes());
                found(*open);
            }
            self.last = Some(site);
        }
        Self { all: self.all + next.all, inner: self.inner.max(next.inner), ..self }
    }
}

/// The `count` regions with the most changes, the largest first. At least `apart` equal pairs lie
/// between two regions.
pub(super) fn largest(script: &Script, count: usize, apart: u64) -> Vec<Region> {
    let apart = apart.max(1);
    let outlines =
        script.summaries(Outline::of, |first, second| first.then(second, apart, &mut |_| ()));
    let mut best: Vec<RegionSite> = Vec::new();
    let offer = |best: &mut Vec<RegionSite>, site: RegionSite| {
        let rank = |site: &RegionSite| (Reverse(site.own.changes()), site.before.lengths());
        best.insert(best.partition_point(|other| rank(other) < rank(&site)), site);
        best.truncate(count);
    };
    let (mut whole, mut pieces) = (Outline::default(), script.stretches());
    loop {
        let least = if best.len() < count {
            0
        } else {
            best.last().map_or(u64::MAX, |site| site.own.changes())
        };
        let next = match pieces.next_piece(|part| outlines[part.index()].inner <= least) {
            Some(Piece::Run(edit, len)) => Outline::of(edit, len),
            Some(Piece::Part(part)) => outlines[part.index()],
            None => break,
        };
        whole = whole.then(&next, apart, &mut |site| offer(&mut best, site));
    }
    [whole.first, whole.last].into_iter().flatten().for_each(|site| offer(&mut best, site));
    let region = |RegionSite { before, own }: RegionSite| {
        let [a, b] = [0, 1].both(|side| {
            script.origin[side] + before.lengths()[side]
                ..script.origin[side] + (before + own).lengths()[side]
        });
        Region { a, b, counts: own }
    };
    best.into_iter().map(region).collect()
}
