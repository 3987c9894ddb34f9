//! The shapes that the recursion works on, and better grammars for them.
//!
//! Re-parsing by recompression (Jeż, 2015) pays where a grammar cuts equal substrings in many ways. Two periodic
//! strings of 10¹⁰ letters, each given as 1,600 random concatenations, take 15 ms with it and over 6 s without.

use std::sync::Arc;

use slp_core::Slp;
use slp_core::budget::Watch;

use super::shape::Shape;
use crate::budget::{Budget, Charged, side_by_side};
use crate::methods::tables::{GrammarProfile, scale_holding};
use crate::problem::{Exact, Problem, mirrored, shallow, watched};
use crate::terms::Error;

/// Rough nanoseconds, and bytes, to re-parse a rule.
const PRICE: f64 = 2000.0;
const BYTES: u128 = 250;

/// The sweep gets this many times the price of re-parsing first.
const PATIENCE: f64 = 6.0;

/// A new grammar is taken if it has at most this share of the old one's variety.
const WORTHWHILE: f64 = 0.6;

/// How the two strings are cut into blocks.
pub(super) struct Parse<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) budget: &'a Budget,
    pub(super) exact: &'a Exact,
    /// The most letters in a leaf of each string.
    pub(super) leaves: [u64; 2],
    pub(super) given: [&'a Slp; 2],
    /// What replaces those, once they have been re-parsed.
    pub(super) better: Option<[Option<Charged<Slp>>; 2]>,
}

impl Parse<'_> {
    /// The shapes of the strings, or of both backwards.
    pub(super) fn shapes(&self, is_mirrored: bool) -> Result<[Arc<Shape>; 2], Error> {
        let (budget, best) = (self.budget, self.problem.best_gains(&self.exact.gains));
        let shape = |axis: usize| {
            let better = self.better.as_ref().and_then(|better| better[axis].as_deref());
            let mut slp = shallow(better.unwrap_or(self.given[axis]), budget)?;
            if is_mirrored {
                slp = mirrored(&slp, budget)?;
            }
            Shape::new(slp, self.leaves[axis], &best[axis], budget).map(Arc::new)
        };
        let (a, b) = side_by_side(|| shape(0), || shape(1));
        Ok([a?, b?])
    }

    /// Looks for better grammars, once, when `work` is enough to pay for that. Says if it found any.
    pub(super) fn improve(&mut self, work: f64) -> Result<bool, Error> {
        let (budget, [a, b]) = (self.budget, self.given);
        let rules = a.rule_count() + b.rule_count();
        if self.better.is_some()
            || work < PATIENCE * PRICE * rules as f64
            || budget.afford("re-parsing", 3 * BYTES * rules as u128).is_err()
        {
            return Ok(false);
        }
        budget.phase("re-parse", 0);
        let better = |slp: &Slp| match watched("re-parsing", budget, |listener| {
            Watch::run(listener, |watch| watch.reparse(slp))
        }) {
            Ok(new) => Ok((variety(&new) <= WORTHWHILE * variety(slp)).then_some(new)),
            Err(Error::Memory { .. }) => Ok(None),
            Err(error) => Err(error),
        };
        let (new_a, new_b) = side_by_side(|| better(a), || better(b));
        Ok(self.better.insert([new_a?, new_b?]).iter().any(Option::is_some))
    }
}

/// The number of distinct pieces, added up over the scales that the recursion works on.
fn variety(slp: &Slp) -> f64 {
    let scales = scale_holding(slp.len().min(128))..=scale_holding(slp.len());
    GrammarProfile::new(slp).cuts[scales].iter().map(|cut| cut.distinct).sum()
}
