use slp_core::budget::Watch;
use slp_core::{Alphabet, Symbol};

use crate::Scheme;

/// Why a string or an encoded form could not be made a grammar.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is longer than the scheme can index.
    #[error("{len} symbols are more than the limit of {limit} for {scheme}; use another scheme")]
    TooLong {
        /// The scheme asked for.
        scheme: Scheme,
        /// The length of the input.
        len: usize,
        /// The longest input that the scheme takes.
        limit: usize,
    },
    /// The input holds a symbol that its alphabet lacks.
    #[error("symbol {} at position {position} is not in the alphabet", symbol.0)]
    UnknownSymbol {
        /// The first such symbol.
        symbol: Symbol,
        /// Its position, from 0.
        position: usize,
    },
    /// An encoded form names a symbol that its alphabet lacks.
    #[error("the encoded form names symbol {}, which is not in the alphabet", .0.0)]
    UnknownLiteral(Symbol),
    /// An encoded form uses a phrase, code or token before defining it.
    #[error("code {code} is not defined where it is used, after {decoded} symbols")]
    UndefinedCode {
        /// The number of the phrase, code or token.
        code: u32,
        /// The length of the string up to there.
        decoded: u64,
    },
    /// An LZ77 copy does not start in the string before it.
    #[error("a copy starts at position {start}, but only {decoded} symbols come before it")]
    CopyAhead {
        /// Where the copy reads from, counted from 0.
        start: u64,
        /// The length of the string up to there.
        decoded: u64,
    },
    /// An LZW table would give one code to both a symbol and an entry.
    #[error("table entries start at code {first_entry}, among the {literals} codes for symbols")]
    OverlappingCodes {
        /// The number of codes for single symbols.
        literals: u32,
        /// The code of the first entry.
        first_entry: u32,
    },
    /// The grammar passes the limit on length or rules.
    #[error(transparent)]
    Grammar(#[from] slp_core::Error),
}

impl Error {
    /// Whether the input was well formed, but larger than a stated limit.
    pub fn is_limit(&self) -> bool {
        match self {
            Self::TooLong { .. } => true,
            Self::UnknownSymbol { .. }
            | Self::UnknownLiteral(_)
            | Self::UndefinedCode { .. }
            | Self::CopyAhead { .. }
            | Self::OverlappingCodes { .. } => false,
            Self::Grammar(error) => error.is_limit(),
        }
    }
}

/// The longest text for schemes that keep positions in 32 bits.
const MAX_INDEXED_LEN: usize = 1 << 31;

pub(crate) fn check_indexable(len: usize, scheme: Scheme) -> Result<(), Error> {
    if len > MAX_INDEXED_LEN {
        return Err(Error::TooLong { scheme, len, limit: MAX_INDEXED_LEN });
    }
    Ok(())
}

pub(crate) fn check_symbols(
    text: &[Symbol],
    alphabet: &Alphabet,
    watch: &mut Watch<'_>,
) -> Result<(), Error> {
    const STRIDE: usize = 16 * Watch::STRIDE;
    for (number, stride) in text.chunks(STRIDE).enumerate() {
        watch.pulse()?;
        if let Some(at) = stride.iter().position(|&symbol| !alphabet.contains(symbol)) {
            return Err(Error::UnknownSymbol {
                symbol: stride[at],
                position: number * STRIDE + at,
            });
        }
    }
    Ok(())
}
