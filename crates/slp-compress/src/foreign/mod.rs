//! Reads other tools' files as grammars, without expanding them.
//!
//! None of these formats has a checksum or a stated length. A reader reports every inconsistency that
//! it can see, but a file that was cut between two items reads as a shorter string.
//!
//! | Format | Layout |
//! |---|---|
//! | RePair `NAME.R` | Little-endian 32-bit integers: the alphabet's size σ, then a pair of ids for each rule. Ids below σ are symbols, and rule i is σ + i. Navarro's variant for characters has σ bytes after σ, which map ids to bytes |
//! | RePair `NAME.C` | The ids of the string. Give either file, and the other is found beside it |
//! | LZ77 | Little-endian pairs of a position and a length, in 40 or 64 bits each. A length of 0 makes the position a literal. A copy counts from 0, and may overlap itself |
//!
//! ```
//! // What `printf abababa | compress` writes.
//! let file = [0x1f, 0x9d, 0x90, 0x61, 0xc4, 0x04, 0x1c, 0x08];
//! let slp = slp_compress::foreign::read_unix_compress(&file)?;
//! assert!(slp.symbols().eq("abababa".bytes().map(Into::into)));
//! # Ok::<(), slp_compress::foreign::ReadError>(())
//! ```

pub(crate) mod factors;
pub(crate) mod repair;
pub(crate) mod unix_compress;

pub use factors::{FieldWidth, read_lz77};
pub use repair::read_repair;
pub use unix_compress::read_unix_compress;

use slp_core::Alphabet;

use crate::Error;

/// Why another tool's file could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// It ends inside an item.
    #[error("the {0} is cut off; get a whole copy")]
    CutOff(&'static str),
    /// It breaks its format.
    #[error("the {part} is damaged at byte {offset}: {cause}")]
    Damaged {
        /// The kind of file.
        part: &'static str,
        /// Where the item at fault starts, from 0.
        offset: usize,
        /// What is wrong, in words.
        cause: String,
    },
    /// Two variants of the format fit it, and give different strings.
    #[error("it can be read in two ways: {0}")]
    Ambiguous(&'static str),
    /// It passes a limit, or its header says that it would.
    #[error(transparent)]
    Limit(#[from] Error),
}

impl ReadError {
    /// Whether the grammar is larger than a stated limit, rather than malformed.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::Limit(_))
    }

    fn damaged(part: &'static str, offset: usize, cause: impl ToString) -> Self {
        Self::Damaged { part, offset, cause: cause.to_string() }
    }

    /// The error of the item at `offset`.
    fn of_item(part: &'static str, offset: usize, error: Error) -> Self {
        if error.is_limit() { Self::Limit(error) } else { Self::damaged(part, offset, error) }
    }
}

impl From<slp_core::Error> for ReadError {
    fn from(error: slp_core::Error) -> Self {
        Self::Limit(error.into())
    }
}

/// The alphabet of symbols below `end`: bytes if they fit, and otherwise bare numbers.
fn alphabet_below(end: u64) -> Alphabet {
    if end <= 256 { Alphabet::bytes() } else { Alphabet::ids() }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |high, &low| high << 8 | u64::from(low))
}
