//! The kinds of edit, their counts in a script, and the runs of them that a traceback leaves.

use std::ops::Add;

use dist_tables::Letter;

use crate::problem::Exact;
use crate::terms::Both;

/// One step of an edit script that turns A into B.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edit {
    /// Pairs two equal symbols, which has a cost under some matrices.
    Match,
    /// Pairs two unequal symbols.
    Replace,
    /// Takes a symbol that only B has.
    Insert,
    /// Drops a symbol that only A has.
    Delete,
}

impl Edit {
    /// Its letter in an extended CIGAR, with A as the reference: `=`, `X`, `I` or `D`.
    pub fn cigar(self) -> char {
        match self {
            Self::Match => '=',
            Self::Replace => 'X',
            Self::Insert => 'I',
            Self::Delete => 'D',
        }
    }

    /// How far `len` of these go in A and in B.
    #[inline(always)]
    pub(crate) fn span(self, len: u64) -> [u64; 2] {
        [if self == Self::Insert { 0 } else { len }, if self == Self::Delete { 0 } else { len }]
    }
}

/// How many edits of each kind there are in a script, or in a part of one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Counts {
    /// Pairs of equal symbols.
    pub equal: u64,
    /// Pairs of unequal symbols.
    pub replaced: u64,
    /// Symbols that only A has.
    pub deleted: u64,
    /// Symbols that only B has.
    pub inserted: u64,
}

impl Counts {
    #[inline]
    pub(crate) fn of(edit: Edit, count: u64) -> Self {
        let of = |kind: Edit| if edit == kind { count } else { 0 };
        Self {
            equal: of(Edit::Match),
            replaced: of(Edit::Replace),
            deleted: of(Edit::Delete),
            inserted: of(Edit::Insert),
        }
    }

    /// All but the equal pairs.
    pub fn changes(self) -> u64 {
        (self.replaced + self.deleted).saturating_add(self.inserted)
    }

    /// How many symbols of A and of B they cover.
    pub fn lengths(self) -> [u64; 2] {
        [self.deleted, self.inserted].both(|gaps| self.equal + self.replaced + gaps)
    }
}

impl Add for Counts {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            equal: self.equal.saturating_add(other.equal),
            replaced: self.replaced.saturating_add(other.replaced),
            deleted: self.deleted.saturating_add(other.deleted),
            inserted: self.inserted.saturating_add(other.inserted),
        }
    }
}

/// Runs, from the last one backwards.
#[derive(Debug, Default)]
pub(crate) struct Trail(pub(super) Vec<(Edit, u64)>);

impl Trail {
    pub(crate) const BYTES_PER_RUN: usize = size_of::<(Edit, u64)>();

    /// The gaps from the grid's first vertex to one on its first row or column.
    pub(crate) fn gaps([rows, columns]: [u64; 2]) -> Self {
        let mut trail = Self::default();
        trail.push_gaps([rows, columns]);
        trail
    }

    /// Puts `count` edits before those so far.
    #[inline]
    pub(crate) fn push(&mut self, edit: Edit, count: u64) {
        if count > 0 {
            push(&mut self.0, (edit, count));
        }
    }

    /// Puts the deletion of `rows` letters, and then the insertion of `columns`, before the rest.
    pub(crate) fn push_gaps(&mut self, [rows, columns]: [u64; 2]) {
        self.push(Edit::Insert, columns);
        self.push(Edit::Delete, rows);
    }

    /// Takes a diagonal step. One that gains nothing stands for two gaps, which may be cheaper.
    #[inline]
    pub(crate) fn pair(&mut self, a: Letter, b: Letter, exact: &Exact) {
        if exact.is_pair(a, b) {
            self.push(if a == b { Edit::Match } else { Edit::Replace }, 1);
        } else {
            self.push_gaps([1, 1]);
        }
    }

    pub(crate) fn counts(&self) -> Counts {
        self.0.iter().fold(Counts::default(), |all, &(edit, count)| all + Counts::of(edit, count))
    }

    /// The edit that was pushed last.
    #[inline]
    pub(crate) fn latest(&self) -> Option<Edit> {
        self.0.last().map(|run| run.0)
    }

    /// Turns it round, for a traceback through reversed strings.
    pub(crate) fn reverse(&mut self) {
        self.0.reverse();
    }

    pub(crate) fn runs(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.capacity() * Self::BYTES_PER_RUN
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Removes the runs, and gives them from the first one on.
    pub(crate) fn drain(&mut self) -> impl ExactSizeIterator<Item = (Edit, u64)> {
        self.0.drain(..).rev()
    }
}

/// Appends a run, or lengthens the last.
#[inline(always)]
pub(super) fn push(runs: &mut Vec<(Edit, u64)>, (edit, len): (Edit, u64)) {
    match runs.last_mut() {
        Some(last) if last.0 == edit => last.1 += len,
        _ => runs.push((edit, len)),
    }
}
