//! What can be wrong with costs.

use super::{ParseValueError, Side, Value};

/// A bound matrix has an entry for every two letters, so it takes only this many.
pub(super) const MOST_LETTERS: u32 = 1 << 12;

/// Costs that cannot be used, at all or on the strings at hand.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CostError {
    /// A distance was to be normalised, or a matrix filled in, under other costs than uniform ones.
    #[error(
        "this needs uniform costs: one for each kind of edit, with no matrix, scores, codes or cost of opening a gap"
    )]
    NotUniform,
    /// Text that names no cost model.
    #[error("{0:?} is not a cost model; write levenshtein, indel or INSERT,DELETE,REPLACE")]
    UnknownModel(String),
    /// A cost that is not a number.
    #[error(transparent)]
    Number(#[from] ParseValueError),
    /// A cost below zero, infinite or NaN.
    #[error("{place} is {value}, and a cost must be finite and not negative")]
    OutOfRange {
        /// Which cost, in words.
        place: String,
        /// Its value.
        value: Value,
    },
    /// A cost matrix without a row and a column for gaps, and no gap cost beside it.
    #[error("the matrix lacks a `-` row or column, so it needs a gap cost")]
    MissingGap,
    /// A gap cost beside a matrix whose `-` row or column says otherwise.
    #[error("the gap cost differs from the gaps in the matrix's `-` row or column")]
    GapConflict,
    /// Scores without a matrix that are not finite, or not in order.
    #[error(
        "the score of a match must be finite, not negative, and no less than that of a mismatch"
    )]
    ScoresOutOfOrder,
    /// Ambiguity codes were asked for beside a matrix.
    #[error("a matrix says itself what ambiguity codes cost; give it rows and columns for them")]
    CodesInMatrix,
    /// A symbol of a string that the matrix has no row or column for.
    #[error("the matrix has no {} for the symbol {symbol:?}, which occurs in {side:?}",
        if *side == Side::A { "row" } else { "column" })]
    MissingSymbol {
        /// The symbol, as text.
        symbol: String,
        /// The string that holds it.
        side: Side,
    },
    /// The strings have more distinct symbols than a matrix may be used with.
    #[error("the strings have {0} distinct symbols, over the limit of {MOST_LETTERS} for a matrix")]
    TooManySymbols(u32),
    /// A total past the largest `f64`.
    #[error("with these costs a total passes the limit of floating point, about 1e308")]
    FloatLimit,
    /// Costs or a total past the limit of exact arithmetic.
    #[error(
        "these costs pass the limit of the arithmetic: over their common denominator, each must be under 2^60 and a total under 2^127"
    )]
    Limit,
}

impl CostError {
    /// Whether the costs were well formed, but passed a stated limit.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::TooManySymbols(_) | Self::FloatLimit | Self::Limit)
    }
}
