//! DIST tables for pairs of variables: what they will cost, and building them.
//!
//! Succinct tables are the seaweed permutations of Tiskin (2008).

mod build;
mod price;

pub(crate) use build::{Combing, Maker, Pair, TableBuilder};
pub(crate) use price::{GrammarProfile, Prices, SCALES, TableEstimate, scale, scale_holding};
