//! Exact edit distance whose cost follows the compressed size of the strings.
//!
//! The simple case is one call:
//!
//! ```
//! assert_eq!(block_ed::distance("kitten", "sitting"), 3);
//! ```
//!
//! A [`Comparer`] takes costs, an [`Engine`] and budgets, and compares text, bytes, symbols or
//! straight-line programs ([`Slp`]), in any mix:
//!
//! ```
//! use block_ed::{Comparer, CostModel};
//!
//! let comparer = Comparer::new().costs(CostModel::uniform(0.1, 0.2, 0.3)?);
//! assert_eq!(comparer.distance("xyz", "yzx")?.value.to_string(), "0.3");
//! # Ok::<(), block_ed::Error>(())
//! ```
//!
//! # The idea
//!
//! An edit distance is the cheapest path through a grid with one string down its side and the
//! other along its top. A straight-line program is a grammar that names each repeated part of a
//! string once. A part of A and a part of B make a *block* of the grid, and the same two parts
//! make the same block wherever they meet. So a block is solved once, and afterwards crossed in
//! time linear in its side, or in one step if its boundary has been seen too.
//!
//! ```
//! use block_ed::{Comparer, slp_core::text};
//!
//! let a = text::read(r#"S -> "GATTACA"^1000000000"#.as_bytes())?;
//! let b = text::read(r#"S -> "GATCACA"^1000000000"#.as_bytes())?;
//! assert_eq!(Comparer::new().distance(&a, &b)?.value.as_integer(), Some(1_000_000_000));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! That gains nothing on strings that hardly repeat, such as ordinary DNA. [`Engine::Auto`] sends
//! those to vectorised kernels that fill a band of the grid. Every engine gives the same answer.
//!
//! | Task | Call |
//! |---|---|
//! | A distance or a global score | [`Comparer::distance`], [`Comparer::distance_within`] |
//! | An edit script | [`Comparer::align`] |
//! | A minimal diff | [`Comparer::diff`] |
//! | Occurrences of a pattern, or of several | [`Comparer::search`], [`Comparer::searcher`] |
//! | All pairs, or the close ones | [`Comparer::matrix`], [`Comparer::entries`] |
//! | Counts of edits for a list of pairs | [`Comparer::pairs`] |
//! | Many short pairs at unit costs | [`ShortComparer`] |
//! | A grammar from a string | [`compress`] |
//! | A grammar from rules, or from a file | [`slp_core::Builder`], [`slp_core::text`], [`slp_core::binary`] |
//! | A grammar from another compressor | [`slp_compress::encoded`], [`slp_compress::foreign`] |
//!
//! # Features
//!
//! `system-memory`, on by default, lets [`Comparer::memory`] default to half of what is available.

#[cfg(test)]
mod audit;
mod budget;
mod comparer;
mod methods;
mod problem;
mod script;
mod solve;
mod tasks;
mod terms;

pub use dist_tables::{
    CostError, CostModel, Matrix, MatrixError, ParseValueError, Rational, Side, Simd, Value,
};
pub use slp_compress::Scheme;
pub use slp_core::budget::default_memory;
pub use slp_core::{Alphabet, Slp, Symbol, Unit};
pub use xy_partition::Method as PartitionMethod;
pub use {dist_tables, slp_compress, slp_core};

pub use budget::{Monitor, Progress};
pub use comparer::{Comparer, distance};
pub use problem::{Input, Strand, check_codes, compress, looks_reversed, reverse_complement};
pub use script::{Alignment, Counts, Edit, Fold, Folds, Region, Run, Runs};
pub use tasks::matrix::{Distances, Entry, Listed, Selection, Shard};
pub use tasks::plot::Plot;
pub use tasks::search::{Hit, Search, Searcher, Sieve};
pub use tasks::short::ShortComparer;
#[doc(hidden)]
pub use tasks::short::{short_alignment, short_distance};
pub use tasks::tallies::Tally;
pub use terms::{Bounds, Engine, Error, FreeEnds, Outcome, Report, UnknownEnd, UnknownEngine};

// The crates whose types appear in this one, so that its users need no other dependency.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
