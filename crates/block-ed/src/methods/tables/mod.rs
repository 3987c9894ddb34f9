//! Succinct tables for pairs of variables: what they will cost, and building them.

mod build;
mod price;

pub(crate) use build::{Pair, TableBuilder};
pub(crate) use price::{Estimate, Prices, Profile, SCALES, scale, scale_holding};
