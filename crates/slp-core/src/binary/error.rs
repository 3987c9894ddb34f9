use std::io;

use crate::Error;

/// The latest version of the format. Only copies of files need it, so other grammars are written in version 1.
pub(super) const VERSION: u16 = 2;

/// Why a binary grammar could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The reader failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It does not start with [`MAGIC`](super::MAGIC).
    #[error("this is not a binary grammar: it lacks the magic number")]
    NotAGrammar,
    /// It has a version that this library does not know.
    #[error("it has format version {0}, and this program reads up to {VERSION}; upgrade it")]
    UnknownVersion(u16),
    /// It ends before its header says.
    #[error("the binary grammar is cut off; get a whole copy")]
    CutOff,
    /// It fails its checksum, or contradicts itself.
    #[error("the binary grammar is damaged ({0}); get a whole copy")]
    Damaged(&'static str),
    /// It passes a limit, or its header says that it would.
    #[error(transparent)]
    Limit(#[from] Error),
}

impl ReadError {
    /// Whether the grammar is larger than a stated limit, rather than malformed.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::Limit(_))
    }
}
