//! An edit script as a grammar over runs, so that a path through a repeated block is stored once.

use std::ops::Range;

use super::edit::{Counts, Edit, Trail};
use crate::terms::Both;

/// The edits, by their code in a packed run.
pub(crate) const EDITS: [Edit; 4] = [Edit::Match, Edit::Replace, Edit::Insert, Edit::Delete];

/// A stretch of a script.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece {
    Run(Edit, u64),
    Part(PartId),
}

impl Default for Piece {
    fn default() -> Self {
        Self::Run(Edit::Match, 0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PartId(usize);

impl PartId {
    pub(super) fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug)]
enum Part {
    Packed(Range<usize>),
    Pair([Piece; 2]),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Script {
    /// Runs, each a number in base 128 whose two lowest bits are the edit.
    packed: Vec<u8>,
    parts: Vec<Part>,
    /// The script so far.
    whole: Piece,
    /// The vertex at which it starts.
    pub(crate) origin: [u64; 2],
}

impl From<Trail> for Script {
    fn from(mut trail: Trail) -> Self {
        let mut script = Self::default();
        script.take(&mut trail);
        script
    }
}

impl Script {
    /// Empties `trail` into a piece.
    pub(crate) fn store(&mut self, trail: &mut Trail) -> Piece {
        let mut runs = trail.drain();
        if runs.len() <= 1 {
            return runs.next().map_or(Piece::default(), |(edit, count)| Piece::Run(edit, count));
        }
        let start = self.packed.len();
        self.packed.reserve(2 * runs.len());
        for (edit, count) in runs {
            let (mut byte, mut rest) = ((count as u8 & 0x1f) << 2 | edit as u8, count >> 5);
            while rest > 0 {
                self.packed.push(byte | 0x80);
                (byte, rest) = (rest as u8 & 0x7f, rest >> 7);
            }
            self.packed.push(byte);
        }
        self.part(Part::Packed(start..self.packed.len()))
    }

    pub(crate) fn join(&mut self, first: Piece, second: Piece) -> Piece {
        match (first, second) {
            (Piece::Run(_, 0), only) | (only, Piece::Run(_, 0)) => only,
            (Piece::Run(edit, count), Piece::Run(same, more)) if edit == same => {
                Piece::Run(edit, count + more)
            }
            _ => self.part(Part::Pair([first, second])),
        }
    }

    /// Puts `piece` before the script so far.
    pub(crate) fn prepend(&mut self, piece: Piece) {
        self.whole = self.join(piece, self.whole);
    }

    /// Puts `piece` after the script so far.
    pub(crate) fn append(&mut self, piece: Piece) {
        self.whole = self.join(self.whole, piece);
    }

    /// Empties `trail`, and puts it before the script so far.
    pub(crate) fn take(&mut self, trail: &mut Trail) {
        let piece = self.store(trail);
        self.prepend(piece);
    }

    /// The script from B to A.
    pub(crate) fn transposed(&self) -> Self {
        let mut trail = Trail::default();
        for (edit, count) in self.stretches() {
            let other = match edit {
                Edit::Insert => Edit::Delete,
                Edit::Delete => Edit::Insert,
                pair => pair,
            };
            trail.push(other, count);
        }
        trail.reverse();
        trail.into()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.packed.len() + size_of_val(&*self.parts)
    }

    /// The runs, in order. Neighbours may have the same edit.
    pub(crate) fn stretches(&self) -> Stretches<'_> {
        Stretches { script: self, packed: &[], first: Some(self.whole), ahead: Vec::new() }
    }

    /// For each part, what `join` makes of the summaries of its runs.
    pub(super) fn summaries<T: Copy + Default>(
        &self,
        of_run: impl Fn(Edit, u64) -> T,
        join: impl Fn(T, &T) -> T,
    ) -> Vec<T> {
        let mut all: Vec<T> = Vec::with_capacity(self.parts.len());
        for part in &self.parts {
            all.push(match part {
                Part::Packed(range) => {
                    let runs = Stretches {
                        script: self,
                        packed: &self.packed[range.clone()],
                        first: None,
                        ahead: Vec::new(),
                    };
                    runs.fold(T::default(), |sum, (edit, count)| join(sum, &of_run(edit, count)))
                }
                Part::Pair(halves) => {
                    let [first, second] = halves.both(|half| half.summary(&all, &of_run));
                    join(first, &second)
                }
            });
        }
        all
    }

    pub(crate) fn counts(&self) -> Counts {
        self.whole.summary(&self.summaries(Counts::of, |first, second| first + *second), Counts::of)
    }

    /// How many runs [`Self::stretches`] gives, at most.
    pub(super) fn runs(&self) -> u64 {
        self.whole.summary(
            &self.summaries(|_, _| 1, |first: u64, second| first.saturating_add(*second)),
            |_, _| 1,
        )
    }

    /// The edits before some vertices of the path, from the first to the last. What is left out between
    /// two of them is straight, or spans less than twice `grain` in each string.
    pub(crate) fn outline(&self, grain: [u64; 2]) -> Vec<Counts> {
        let is_small =
            |counts: Counts| counts.lengths()[0] < grain[0] && counts.lengths()[1] < grain[1];
        let (parts, none) =
            (self.summaries(Counts::of, |first, second| first + *second), Counts::default());
        let (mut points, mut at, mut since, mut stretches) =
            (vec![none], none, none, self.stretches());
        while let Some(piece) = stretches.next_piece(|part| is_small(parts[part.0])) {
            let own = piece.summary(&parts, Counts::of);
            if !is_small(since) || !is_small(own) && since != none {
                points.push(at);
                since = none;
            }
            (at, since) = (at + own, since + own);
        }
        points.push(at);
        points
    }

    fn part(&mut self, part: Part) -> Piece {
        self.parts.push(part);
        Piece::Part(PartId(self.parts.len() - 1))
    }
}

impl Piece {
    fn summary<T: Copy>(self, of_parts: &[T], of_run: impl Fn(Edit, u64) -> T) -> T {
        match self {
            Self::Run(edit, count) => of_run(edit, count),
            Self::Part(PartId(part)) => of_parts[part],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stretches<'a> {
    script: &'a Script,
    packed: &'a [u8],
    /// The whole script, until it is begun. It stands apart so that a short one takes no stack.
    first: Option<Piece>,
    /// The pieces after those runs, the nearest last.
    ahead: Vec<Piece>,
}

impl Stretches<'_> {
    /// The next run, or the next part that `keep_whole` accepts.
    #[inline]
    pub(super) fn next_piece(&mut self, keep_whole: impl Fn(PartId) -> bool) -> Option<Piece> {
        while self.packed.is_empty() {
            match self.ahead.pop().or_else(|| self.first.take())? {
                Piece::Run(_, 0) => {}
                Piece::Part(part) if !keep_whole(part) => match &self.script.parts[part.0] {
                    Part::Packed(range) => self.packed = &self.script.packed[range.clone()],
                    Part::Pair([first, second]) => self.ahead.extend([*second, *first]),
                },
                piece => return Some(piece),
            }
        }
        let mut byte = *self.packed.split_off_first()?;
        let (edit, mut count, mut shift) =
            (EDITS[usize::from(byte & 3)], u64::from(byte >> 2 & 0x1f), 5);
        while byte >= 0x80 {
            byte = *self.packed.split_off_first()?;
            (count, shift) = (count | u64::from(byte & 0x7f) << shift, shift + 7);
        }
        Some(Piece::Run(edit, count))
    }
}

impl Iterator for Stretches<'_> {
    type Item = (Edit, u64);

    #[inline]
    fn next(&mut self) -> Option<(Edit, u64)> {
        match self.next_piece(|_| false)? {
            Piece::Run(edit, count) => Some((edit, count)),
            Piece::Part(_) => unreachable!("no part is kept whole"),
        }
    }
}

/// Runs that may wait unpacked.
const MOST_RUNS: usize = 1 << 10;

#[derive(Default)]
pub(crate) struct Spool {
    pub(crate) trail: Trail,
    script: Script,
}

impl Spool {
    /// The most that a script takes for each symbol, with its room to grow.
    pub(crate) const BYTES_PER_SYMBOL: u64 = 2;

    /// Packs the trail if it has grown long.
    pub(crate) fn wind(&mut self) {
        if self.trail.runs() > MOST_RUNS {
            self.script.take(&mut self.trail);
        }
    }

    /// The script, once the traceback has reached a vertex of the grid's first row or column.
    pub(crate) fn finish(mut self, vertex: [usize; 2]) -> Script {
        self.trail.push_gaps(vertex.both(|len| len as u64));
        self.script.take(&mut self.trail);
        self.script
    }
}
