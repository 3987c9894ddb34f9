//! Approximate occurrences of patterns.
//!
//! Each position of the text has a weight: that of the lightest occurrence which ends there. Where
//! insertions have a price, that depends only on a window before the position, and `windows.rs`
//! scans windows with the solver's pruned sweep. `columns.rs` takes all other costs. For long patterns and for many,
//! `leads.rs` first says which parts of the texts are worth that. Short patterns under Levenshtein's costs share the
//! lanes of `batch.rs` instead.
//!
//! Sites and prefixes depend on the direction of reading. For those, the reverse strand is read from the
//! end of the text, so that a text and its reverse complement give mirrored answers by construction.

mod batch;
mod best;
mod columns;
mod haystack;
mod leads;
mod lettered;
mod model;
mod query;
mod scanner;
mod seams;
mod searcher;
pub(crate) mod short;
mod sieve;
mod sites;
mod stored;
mod unknown;
mod windows;

pub use query::{Hit, Search};
pub use searcher::Searcher;
pub use sieve::Sieve;
pub(crate) use stored::solve_by_rules;
