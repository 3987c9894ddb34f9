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
//!
//! [`Local`] compresses a stream. A string that is compressed already need not be expanded: see
//! [`encoded`], and [`foreign`] for other tools' files.

mod avl;
pub mod encoded;
mod error;
pub mod foreign;
mod local;
mod lz77;
mod lz78;
mod lzw;
mod repair;
mod run_length;
mod scheme;

use slp_core::{Alphabet, Builder, Slp, Symbol, VarId};

pub use error::Error;
use error::{check_indexable, check_symbols};
pub use local::Local;
pub use lz77::lz77_factors;
pub use scheme::{Scheme, UnknownScheme};
pub use slp_core;

/// The most merges that [`Scheme::Bpe`] learns.
const BPE_MERGES: usize = 1 << 15;

/// A grammar that generates `text`, made by `scheme`.
///
/// It takes linear expected time, and for [`Scheme::Lz77`] O(log N) more for each factor.
///
/// # Errors
/// If `alphabet` lacks a symbol of `text`, or a limit on length or rules is passed.
pub fn compress(text: &[Symbol], alphabet: Alphabet, scheme: Scheme) -> Result<Slp, Error> {
    check_symbols(text, &alphabet)?;
    let mut builder = Builder::new();
    let phrases = match scheme {
        Scheme::Local => return local::compress(text, alphabet),
        Scheme::RePair => {
            check_indexable(text.len(), scheme)?;
            repair::parse(text, usize::MAX, &mut builder)?
        }
        Scheme::Bpe => return compress_bpe(text, alphabet, BPE_MERGES),
        Scheme::Lz77 => return lz77::compress(text, alphabet),
        Scheme::Lz78 => lz78::parse(text, &mut builder)?,
        Scheme::Lzw => lzw::parse(text, &mut builder)?,
        Scheme::RunLength => run_length::parse(text, &mut builder)?,
        Scheme::Naive => text.iter().map(|&symbol| builder.terminal(symbol)).collect(),
    };
    join_phrases(builder, &phrases, alphabet)
}

/// [`Scheme::Bpe`] with a vocabulary of the symbols and at most `max_merges` merges.
///
/// # Errors
/// As for [`compress`].
pub fn compress_bpe(text: &[Symbol], alphabet: Alphabet, max_merges: usize) -> Result<Slp, Error> {
    check_indexable(text.len(), Scheme::Bpe)?;
    check_symbols(text, &alphabet)?;
    let mut builder = Builder::new();
    let tokens = repair::parse(text, max_merges, &mut builder)?;
    join_phrases(builder, &tokens, alphabet)
}

fn join_phrases(mut builder: Builder, phrases: &[VarId], alphabet: Alphabet) -> Result<Slp, Error> {
    let root = builder.concat(phrases)?;
    Ok(builder.finish(root, alphabet))
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
