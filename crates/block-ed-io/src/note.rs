//! What a user should know of an input that was read.

use std::fmt;

use crate::foreign::Foreign;

/// Something that may surprise whoever chose an input. It prints as what follows the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// It holds NUL bytes, and no option gave its format. Unless one gave its unit, it is read as bytes.
    HoldsNul,
    /// A grammar holds a sequence file as bytes, and not its residues.
    SequenceFileAsBytes,
    /// It is compared as text or as bytes, and not by the sequences in it.
    Foreign(Foreign),
    /// It is a grammar whose residues have the gaps of an alignment.
    Gaps,
    /// Gaps were to be dropped, but it is not residues.
    NotUngapped,
    /// It is BGZF, and lacks the empty block that marks the end.
    NoBgzfEnd,
    /// Records that only refer to others are left out.
    RecordsWithoutSequence,
    /// Words or lines that are not UTF-8 are compared by their bytes.
    StrayBytes {
        /// The first such line, from 1.
        line: u64,
    },
}

impl Note {
    pub(crate) fn foreign(&self) -> Option<Foreign> {
        if let Self::Foreign(kind) = self { Some(*kind) } else { None }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HoldsNul => "holds NUL bytes",
            Self::SequenceFileAsBytes => {
                "holds the bytes of a sequence file, so its headers and line endings count too"
            }
            Self::Foreign(kind) => {
                return write!(
                    f,
                    "is {kind}, and is read as it stands, not as the sequences or files in it"
                );
            }
            Self::Gaps => "has alignment gaps (`-` or `.`), which count as symbols",
            Self::NotUngapped => "is not residues, so no gaps are dropped from it",
            Self::NoBgzfEnd => "lacks the end block of BGZF, so it may be cut off",
            Self::RecordsWithoutSequence => "has records without a sequence, which are left out",
            Self::StrayBytes { line } => {
                return write!(
                    f,
                    "is not UTF-8 on line {line}, so such symbols are compared by their bytes"
                );
            }
        })
    }
}
