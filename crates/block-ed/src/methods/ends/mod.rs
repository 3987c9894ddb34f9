//! Where the best paths end, if they may leave symbols out: free ends, local alignment and search.
//!
//! The rows are the *pattern* and the columns the *text*. Leaving a letter out *spares* its gap, so a free start is a
//! first row whose steps are what its letters spare. A path's *score* is its gain less what its own letters would
//! spare: its negated cost, or its similarity, in the unit of the gains. Its *loss* is what that falls short of the
//! most that the pattern's letters can score.
//!
//! `sweep.rs` fills only the cells from which a floor can be reached, and `index.rs` says which parts of a text have
//! enough of the pattern's seeds to reach it.

mod index;
mod scoring;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use index::{SeedIndex, Seeded};
pub(crate) use scoring::Scoring;
pub(crate) use sweep::{EndSweeper, Losses, NO_FLOOR, Wanted, sweeper};
