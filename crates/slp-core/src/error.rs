use crate::VarId;

/// Why a grammar could not be built or accessed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A string would be longer than [`MAX_LEN`](crate::MAX_LEN).
    #[error("the string is longer than the limit of 2^63 symbols")]
    TooLong,
    /// A grammar would have more than [`MAX_RULES`](crate::MAX_RULES) rules.
    #[error("the grammar has more than the limit of 2^31 rules")]
    TooManyRules,
    /// A dictionary has used up the symbols.
    #[error("the dictionary has more than the limit of 2^32 distinct tokens")]
    TooManyTokens,
    /// A builder was given a variable that it has not made.
    #[error("variable {} was not made by this builder", .0.index())]
    UnknownVariable(VarId),
    /// A slice is reversed, or ends past the end of the string.
    #[error("{start}..{end} is not a range within the string's {len} symbols")]
    BadRange {
        /// The first position asked for.
        start: u64,
        /// The position after the last one asked for.
        end: u64,
        /// The length of the string.
        len: u64,
    },
    /// A grammar has no text to change the unit of.
    #[error("the grammar's symbols are not text")]
    NoText,
    /// Two grammars have no alphabet in common.
    #[error("the grammars' symbols are of different kinds")]
    Alphabets,
    /// The allocator refused.
    #[error("the system has no more memory")]
    OutOfMemory,
    /// The listener of a [`Watch`](crate::budget::Watch) refused. Whoever started the watch gets
    /// the listener's error in place of this one.
    #[error("the work was stopped")]
    Stopped,
}

impl Error {
    /// Whether the input was well formed, but larger than a stated limit.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::TooLong | Self::TooManyRules | Self::TooManyTokens | Self::OutOfMemory)
    }
}
