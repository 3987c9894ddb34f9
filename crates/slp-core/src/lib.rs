//! Straight-line programs: building, checking, access and grammar files.
//!
//! A straight-line program ([`Slp`]) is a grammar that generates exactly one string. Each variable
//! has one [`Rule`]: it is a symbol, or two earlier variables side by side. A variable can be used
//! many times, so n rules can stand for exponentially many symbols. Every variable knows its
//! length, which is enough to steer from the root to any position without expanding the rest.
//!
//! ```
//! use slp_core::{Alphabet, Builder, Symbol};
//!
//! // Each Fibonacci word is the last one followed by the one before it.
//! let mut builder = Builder::new();
//! let (mut older, mut newer) = (builder.terminal('b'.into()), builder.terminal('a'.into()));
//! for _ in 3..=60 {
//!     (older, newer) = (newer, builder.pair(newer, older)?);
//! }
//! let slp = builder.finish(Some(newer), Alphabet::chars());
//!
//! assert_eq!((slp.rule_count(), slp.len()), (60, 1_548_008_755_920));
//! assert!(slp.slice(..5)?.eq("abaab".chars().map(Symbol::from)));
//! # Ok::<(), slp_core::Error>(())
//! ```
//!
//! Children have smaller ids than their parent, so a loop over [`Slp::variables`] is a bottom-up
//! pass and its reverse a top-down one. Nothing here recurses on a grammar's depth, which may be
//! as large as its size. Symbols are numbers, an [`Alphabet`] says what they mean, and [`text`] and
//! [`binary`] read and write grammar files. [`budget`] holds long work to limits on memory and time.

mod alphabet;
mod balance;
pub mod binary;
pub mod budget;
mod builder;
mod dictionary;
mod error;
mod extensions;
mod index;
mod map_symbols;
mod prune;
mod recompress;
mod rewrite;
mod rule;
mod slp;
mod splice;
mod symbol;
mod symbols;
pub mod text;
mod units;

pub use alphabet::{Alphabet, Unit};
pub use builder::Builder;
pub use dictionary::Dictionary;
pub use error::Error;
pub use extensions::{Extensions, SelfExtensions};
pub use recompress::Recompression;
pub use rewrite::Rewriter;
pub use rule::{Rule, VarId};
pub use slp::Slp;
pub use symbol::Symbol;
pub use symbols::Symbols;

/// The length of the longest string that a variable may generate.
pub const MAX_LEN: u64 = 1 << 63;

/// The number of rules past which a [`Builder`] refuses new pairs.
pub const MAX_RULES: usize = 1 << 31;

/// The bytes in the longest line of a text grammar, and in the longest token that is spelled in memory.
pub const MAX_LINE: usize = 1 << 28;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
