//! Compresses text into straight-line programs.
//!
//! Most dictionary compressors describe a string in terms of its own earlier parts, and such a
//! description is nearly a grammar already. Each [`Scheme`] here is one compressor that emits an
//! [`Slp`](slp_core::Slp) directly. What a scheme leaves as a flat list is joined under a balanced tree.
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
//! [`encoded`], and [`foreign`] for other tools' files. [`Compressing`] does the work within a budget.

mod avl;
mod budget;
mod compress;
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

pub use budget::Compressing;
pub use compress::{compress, compress_bpe};
pub use error::Error;
pub use local::Local;
pub use lz77::lz77_factors;
pub use scheme::{Scheme, UnknownScheme};
pub use slp_core;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
