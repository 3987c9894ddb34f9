//! Succinct tables for pairs of variables: what they will cost, and building them.

mod build;
mod price;
mod profile;

pub(crate) use build::{Pair, TableBuilder};
pub(crate) use price::{Estimate, Prices};
pub(crate) use profile::{Profile, SCALES, scale, scale_holding};
