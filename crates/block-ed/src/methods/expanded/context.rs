//! The costs of a sweep over expanded strings, and the tools that its threads borrow.

use std::sync::Mutex;

use block_ed_kernels::{AnyKernel, Kernels, Step};

use crate::budget::{Budget, Pool, lock};
use crate::problem::{Ceilings, Exact, Problem};
use crate::script::Tracer;
use crate::terms::Error;

/// One serves any number of pairs of strings.
pub(crate) struct Context<'a, S> {
    pub(crate) exact: &'a Exact,
    pub(crate) kernels: Kernels<'a>,
    pub(crate) ceilings: [Ceilings<'a>; 2],
    pub(crate) budget: &'a Budget,
    pub(super) spare_kernels: Pool<'a, AnyKernel<'a, S>>,
    spare_tracers: Mutex<Vec<Tracer<'a, S>>>,
}

impl<'a, S: Step> Context<'a, S> {
    pub(crate) fn of(problem: &'a Problem<'_>, budget: &'a Budget, exact: &'a Exact) -> Self {
        let gains = &exact.gains;
        Self::new(exact, problem.kernels(gains), Ceilings::both(problem, gains), budget)
    }

    pub(crate) fn new(
        exact: &'a Exact,
        kernels: Kernels<'a>,
        ceilings: [Ceilings<'a>; 2],
        budget: &'a Budget,
    ) -> Self {
        let spare_kernels = Pool::new(move || kernels.make());
        Self { exact, kernels, ceilings, budget, spare_kernels, spare_tracers: Mutex::default() }
    }

    /// Lends `work` a context with Levenshtein's costs, for an alphabet of so many `letters`.
    pub(crate) fn with_unit_costs<R>(
        &self,
        letters: usize,
        work: impl FnOnce(&Context<'_, u8>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let exact = Exact::levenshtein()?;
        let kernels = Kernels { gains: &exact.gains, letters, ..self.kernels };
        let ceilings = [Ceilings::Common(exact.gains.largest()); 2];
        work(&Context::new(&exact, kernels, ceilings, self.budget))
    }

    /// Lends `work` a tracer whose trail is empty.
    pub(crate) fn with_tracer<R>(
        &self,
        work: impl FnOnce(&mut Tracer<'a, S>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let spare = lock(&self.spare_tracers).pop();
        let fresh = || Tracer::with(self.exact, self.kernels, self.ceilings, self.budget);
        let mut tracer = spare.map_or_else(fresh, Ok)?;
        let result = work(&mut tracer)?;
        lock(&self.spare_tracers).push(tracer);
        Ok(result)
    }
}
