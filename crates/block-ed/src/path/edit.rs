//! The kinds of edit.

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
