//! The ways to find the lightest path. Each takes a problem and a budget, and returns a [`method::Solution`].

pub(crate) mod band;
pub(crate) mod bounds;
pub(crate) mod ends;
pub(crate) mod expanded;
pub(crate) mod float;
pub(crate) mod memo;
pub(crate) mod method;
pub(crate) mod paper;
pub(crate) mod projections;
pub(crate) mod reference;
pub(crate) mod short;
pub(crate) mod sparse;
pub(crate) mod tables;
pub(crate) mod wavefront;
