//! The kinds of edit, and their counts in a script.

use std::ops::Add;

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
        [self.deleted, self.inserted].map(|gaps| self.equal + self.replaced + gaps)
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
