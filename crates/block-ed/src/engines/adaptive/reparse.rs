//! Starts again on better grammars, if the search is slow enough to pay for finding them.

use slp_core::Slp;

use super::forest::Sharing;
use super::grid::Grid;
use super::search::BandSearch;
use super::shape::Shape;
use crate::budget::{Budget, Charged};
use crate::engines::tables::{Profile, scale_holding};
use crate::engines::{Attempt, Solution};
use crate::kernel::{Kernels, with_step};
use crate::problem::{Exact, Problem, shallow, watched};
use crate::terms::Error;
use std::sync::Arc;

/// Rough nanoseconds, and bytes, to re-parse a rule.
const PRICE: f64 = 2000.0;
const BYTES: u128 = 250;

/// The search gets this many times the price of re-parsing first.
const PATIENCE: f64 = 6.0;

/// A new grammar is taken if it has at most this share of the old one's variety.
const WORTHWHILE: f64 = 0.6;

pub(super) struct Reparsing<'a, 'j> {
    problem: &'a Problem<'j>,
    budget: &'a Budget,
    exact: &'a Exact,
    search: Box<dyn Attempt + 'a>,
    /// The grammars, while they are yet to be re-parsed, and the work until then.
    pending: Option<([&'a Slp; 2], f64)>,
    /// The new grammars, whose rules the search shares.
    reparsed: [Option<Charged<Slp>>; 2],
}

impl<'a, 'j> Reparsing<'a, 'j> {
    pub(super) fn new(
        problem: &'a Problem<'j>,
        budget: &'a Budget,
        exact: &'a Exact,
        grammars: [&'a Slp; 2],
        sharing: Option<Sharing<'a>>,
    ) -> Result<Self, Error> {
        let rules: usize = grammars.iter().map(|slp| slp.rule_count()).sum();
        let fits = budget.afford("re-parsing", 3 * BYTES * rules as u128).is_ok();
        let pending = fits.then_some((grammars, PATIENCE * PRICE * rules as f64));
        Ok(Self {
            problem,
            budget,
            exact,
            search: search_on(problem, budget, exact, grammars, sharing)?,
            pending,
            reparsed: [None, None],
        })
    }

    fn reparse(&mut self, [a, b]: [&Slp; 2]) -> Result<(), Error> {
        self.budget.phase("re-parse", 0);
        let better = |slp: &Slp| match watched("re-parsing", self.budget, |watch| {
            slp.reparsed_watched(watch)
        }) {
            Ok(new) => Ok((variety(&new) <= WORTHWHILE * variety(slp)).then_some(new)),
            Err(Error::Memory { .. }) => Ok(None),
            Err(error) => Err(error),
        };
        let (new_a, new_b) = rayon::join(|| better(a), || better(b));
        let (new_a, new_b) = (new_a?, new_b?);
        if new_a.is_some() || new_b.is_some() {
            self.budget.count(
                "grammars re-parsed",
                u64::from(new_a.is_some()) + u64::from(new_b.is_some()),
            );
            let grammars = [new_a.as_deref().unwrap_or(a), new_b.as_deref().unwrap_or(b)];
            match search_on(self.problem, self.budget, self.exact, grammars, None) {
                // The old search goes on where there is no room for a second.
                Err(Error::Memory { .. }) => {}
                search => (self.search, self.reparsed) = (search?, [new_a, new_b]),
            }
        }
        Ok(())
    }
}

/// With `sharing`, it works on the joint shapes of a matrix, where those have the pair.
fn search_on<'a>(
    problem: &'a Problem<'_>,
    budget: &'a Budget,
    exact: &'a Exact,
    [a, b]: [&Slp; 2],
    sharing: Option<Sharing<'a>>,
) -> Result<Box<dyn Attempt + 'a>, Error> {
    budget.phase("shape", 0);
    let speed = Kernels::of(problem, &exact.gains).speed();
    let leaf = problem.settings.block_size.map_or(speed.leaf, |x| x.get().min(1 << 12) * 2);
    let joint = sharing.and_then(|sharing| sharing.shapes(problem, &exact.gains, leaf));
    let sharing = sharing.filter(|_| joint.is_some());
    let (shapes, root) = match joint {
        Some(joint) => joint,
        None => {
            let shape =
                |slp: &Slp, best: &[u64]| Shape::new(shallow(slp, budget)?, leaf, best, budget);
            let [best_a, best_b] = problem.best_gains(&exact.gains);
            let (a, b) = rayon::join(|| shape(a, best_a), || shape(b, best_b));
            let shapes = [a?, b?].map(Arc::new);
            let root = shapes.each_ref().map(|shape| shape.root);
            (shapes, root)
        }
    };
    Ok(with_step!(exact.gains, |S| Box::new(BandSearch::new(
        Grid::<S>::new(problem, budget, &exact.gains, shapes, root, sharing),
        problem,
        budget,
        exact
    ))))
}

/// The number of distinct pieces, added up over the scales that the search works on.
fn variety(slp: &Slp) -> f64 {
    let scales = scale_holding(slp.len().min(128))..=scale_holding(slp.len());
    Profile::new(slp).cuts[scales].iter().map(|cut| cut.distinct).sum()
}

impl Attempt for Reparsing<'_, '_> {
    fn resume(&mut self, mut work: f64) -> Result<Option<Solution>, Error> {
        match self.pending.take() {
            Some((grammars, wait)) if wait > work => self.pending = Some((grammars, wait - work)),
            Some((grammars, wait)) => {
                if let Some(total) = self.search.resume(wait)? {
                    return Ok(Some(total));
                }
                self.reparse(grammars)?;
                work -= wait;
            }
            None => {}
        }
        self.search.resume(work)
    }

    fn work_left(&self) -> f64 {
        self.search.work_left()
    }
}
