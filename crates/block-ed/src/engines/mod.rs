//! The ways to find the lightest path. Each takes a problem and a budget, and returns a [`Solution`].

pub(crate) mod adaptive;
mod attempt;
pub(crate) mod blocks;
pub(crate) mod diagonal;
pub(crate) mod direct;
pub(crate) mod ends;
pub(crate) mod float;
pub(crate) mod guide;
pub(crate) mod reference;
pub(crate) mod short;
mod solution;
pub(crate) mod sparse;
pub(crate) mod sweep;
pub(crate) mod tables;

pub(crate) use attempt::Attempt;
pub(crate) use solution::Solution;
