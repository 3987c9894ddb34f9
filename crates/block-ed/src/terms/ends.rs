//! Which symbols an alignment may leave out.

use std::ops::BitOr;
use std::str::FromStr;

use crate::terms::Both;

/// Where a path may start, or where it may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FreeEnd {
    /// At the corner, or along the edge of each string whose symbols are free.
    Edges([bool; 2]),
    /// At any vertex, as in a local alignment.
    Anywhere,
}

impl Default for FreeEnd {
    fn default() -> Self {
        Self::Edges([false; 2])
    }
}

impl FreeEnd {
    /// Whether symbols of A, or for axis 1 of B, may be left out.
    pub(crate) fn frees(self, axis: usize) -> bool {
        match self {
            Self::Edges(are_free) => are_free[axis],
            Self::Anywhere => true,
        }
    }

    /// The same where A and B change places.
    pub(crate) fn transposed(self) -> Self {
        match self {
            Self::Edges([a, b]) => Self::Edges([b, a]),
            Self::Anywhere => self,
        }
    }

    /// The same at an edge where the string of `axis` was cut. The other string cannot overhang there.
    pub(crate) fn at_cut(self, axis: usize) -> Self {
        match self {
            Self::Edges(are_free) => Self::Edges([0, 1].both(|own| own == axis && are_free[own])),
            Self::Anywhere => self,
        }
    }
}

/// The ends of the strings at which symbols may be left out for nothing. Join them with `|`.
///
/// ```
/// use block_ed::FreeEnds;
///
/// assert_eq!("a-start,b".parse(), Ok(FreeEnds::A_START | FreeEnds::B_START | FreeEnds::B_END));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FreeEnds(pub(crate) u8);

impl FreeEnds {
    /// A global alignment.
    pub const NONE: Self = Self(0);
    /// The start of A.
    pub const A_START: Self = Self(1);
    /// The start of B.
    pub const B_START: Self = Self(2);
    /// The end of A.
    pub const A_END: Self = Self(4);
    /// The end of B.
    pub const B_END: Self = Self(8);
    /// Both ends of A, so that B lies within it.
    pub const A: Self = Self(5);
    /// Both ends of B.
    pub const B: Self = Self(10);
    /// All four, for an overlap of any kind.
    pub const ALL: Self = Self(15);

    /// Where a path may start, and where it may end.
    pub(crate) fn at_both_corners(self, is_local: bool) -> [FreeEnd; 2] {
        [0, 2].both(|at| match is_local {
            true => FreeEnd::Anywhere,
            false => FreeEnd::Edges([self.0 >> at & 1 != 0, self.0 >> at & 2 != 0]),
        })
    }

    /// Whether one string may be left out at the start and the other at the end.
    pub(crate) fn may_skip_both(self) -> bool {
        [Self::A_START | Self::B_END, Self::B_START | Self::A_END]
            .iter()
            .any(|both| self.0 & both.0 == both.0)
    }
}

impl BitOr for FreeEnds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A word that names no end.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an end; write a-start, a-end, b-start, b-end, a, b or all, joined by commas")]
pub struct UnknownEnd(String);

impl FromStr for FreeEnds {
    type Err = UnknownEnd;

    fn from_str(text: &str) -> Result<Self, UnknownEnd> {
        text.split(',').try_fold(Self::NONE, |ends, name| {
            Ok(ends
                | match name.trim() {
                    "a-start" => Self::A_START,
                    "a-end" => Self::A_END,
                    "b-start" => Self::B_START,
                    "b-end" => Self::B_END,
                    "a" => Self::A,
                    "b" => Self::B,
                    "all" => Self::ALL,
                    _ => return Err(UnknownEnd(name.into())),
                })
        })
    }
}
