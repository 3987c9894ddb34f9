//! Compresses text into straight-line programs.
//!
//! Most dictionary compressors describe a string in terms of its own earlier parts, and such a
//! description is nearly a grammar already. Each [`Scheme`] here is one compressor that emits an
//! [`Slp`] directly. What a scheme leaves as a flat list is joined under a balanced tree.
//!
//! ```
//! use slp_compress::{Scheme, compress};
//! use slp_core::{Alphabet, Symbol};
//!
//! let text: Vec<Symbol> = "to be or not ".repeat(1000).bytes().map(Symbol::from).collect();
//! let repair = compress(&text, Alphabet::bytes(), Scheme::RePair)?;
//! let lz78 = compress(&text, Alphabet::bytes(), "lz78".parse()?)?;
//!
//! assert!(repair.symbols().eq(text) && lz78.symbols().eq(repair.symbols()));
//! // RePair's rules double in length, where LZ78's grow by one symbol.
//! assert!(repair.rule_count() < 40 && lz78.rule_count() > 500);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod lz78;
mod repair;
mod run_length;
mod scheme;

use slp_core::{Alphabet, Builder, Slp, Symbol};

pub use scheme::{Scheme, UnknownScheme};

/// Why a string could not be compressed.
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
    /// The grammar passes the limit on rules.
    #[error(transparent)]
    Grammar(#[from] slp_core::Error),
}

impl Error {
    /// Whether the input was well formed, but larger than a stated limit.
    pub fn is_limit(&self) -> bool {
        match self {
            Self::TooLong { .. } => true,
            Self::UnknownSymbol { .. } => false,
            Self::Grammar(error) => error.is_limit(),
        }
    }
}

/// A grammar that generates `text`, made by `scheme` in linear expected time.
///
/// # Errors
/// If `alphabet` lacks a symbol of `text`, or a limit on length or rules is passed.
pub fn compress(text: &[Symbol], alphabet: Alphabet, scheme: Scheme) -> Result<Slp, Error> {
    if let Some(position) = text.iter().position(|&symbol| !alphabet.contains(symbol)) {
        return Err(Error::UnknownSymbol { symbol: text[position], position });
    }
    let mut builder = Builder::new();
    let phrases = match scheme {
        Scheme::RePair => repair::parse(text, &mut builder)?,
        Scheme::Lz78 => lz78::parse(text, &mut builder)?,
        Scheme::RunLength => run_length::parse(text, &mut builder)?,
    };
    let root = builder.concat(&phrases)?;
    Ok(builder.finish(root, alphabet))
}
