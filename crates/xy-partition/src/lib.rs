//! Cuts a straight-line program into pieces that its variables generate.
//!
//! Cut two strings into pieces of about x symbols, and their edit-distance grid falls into blocks.
//! If a variable generates each piece, blocks with the same pair of variables are equal, and one
//! table serves them all. This is the xy-partition of Hermelin, Landau, Landau and Weimann, where
//! y is the number of pieces.
//!
//! A [`Partition`] cuts the parse tree from the root down, stopping at variables that are short
//! enough. In a lopsided tree that leaves many tiny pieces hanging off long paths
//! ([`Method::KeyVertices`]), unless they are first joined under new variables
//! ([`Method::Joined`]).
//!
//! ```
//! use slp_core::{Alphabet, Builder};
//! use xy_partition::{Method, Partition};
//!
//! // A chain, which grows by one symbol a rule.
//! let mut builder = Builder::new();
//! let a = builder.terminal(b'a'.into());
//! let root = (1..1100).try_fold(a, |chain, _| builder.pair(chain, a))?;
//! let slp = builder.finish(Some(root), Alphabet::bytes());
//!
//! assert_eq!(Partition::new(&slp, 10, Method::KeyVertices)?.piece_count(), 1090);
//!
//! let joined = Partition::new(&slp, 10, Method::Joined)?;
//! assert_eq!((joined.piece_count(), joined.distinct().len()), (100, 1));
//! let spelled = joined.pieces().flat_map(|piece| joined.slp().symbols_of(piece));
//! assert!(spelled.eq(slp.symbols()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Every occurrence of a variable is cut alike. So the work is done once for each rule, not for
//! each piece, and it is cheap to try many values of x even on a trillion symbols.

mod cut;
mod join;
mod partition;

pub use cut::Pieces;
pub use partition::Partition;
pub use slp_core;

/// How to cut a string of N symbols whose grammar has n rules and depth d.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The paper's section 4: at most (d + 1)⌈N/x⌉ pieces, all variables of the given grammar.
    ///
    /// A key vertex is longer than x and has no child that is. The pieces are the key vertices,
    /// and the subtrees of at most x symbols that hang off the paths to them. A string of at most
    /// x symbols is one piece.
    KeyVertices,
    /// The journal version: at most 2⌊N/(x + 1)⌋ + 1 pieces, of which at most n are distinct.
    ///
    /// The hanging subtrees are joined under new variables, in a grammar of at most 3n rules.
    #[default]
    Joined,
}

/// Why a grammar could not be partitioned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// x is 0.
    #[error("the block size must be at least 1")]
    ZeroBlockSize,
    /// The new variables pass the limit on rules.
    #[error(transparent)]
    Grammar(#[from] slp_core::Error),
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
