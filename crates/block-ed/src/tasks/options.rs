//! The costs, the engine and the budgets of a task.

use std::num::NonZeroU64;
use std::time::Duration;

use dist_tables::Letters;
use dist_tables::isa::Isa;
use slp_core::budget::Account;

use crate::budget::{Budget, Held, Monitor, Threads, is_worth_threads};
use crate::problem::{Input, Lettering, Settings, Text, Weights, longest};
use crate::terms::{Engine, Error, FreeEnd, FreeEnds};
use crate::{CostModel, PartitionMethod, Scheme, Simd, Value};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) costs: CostModel,
    pub(crate) free_ends: FreeEnds,
    pub(crate) is_local: bool,
    pub(crate) is_circular: bool,
    pub(crate) wants_both_strands: bool,
    pub(crate) normalizes: bool,
    pub(crate) float: bool,
    pub(crate) approximate: bool,
    /// Whether the methods for short strings have already left the pair to an engine.
    pub(crate) has_tried_short: bool,
    pub(crate) engine: Engine,
    pub(crate) schemes: [Scheme; 2],
    pub(crate) block_size: Option<NonZeroU64>,
    pub(crate) partition: PartitionMethod,
    pub(crate) simd: Option<Simd>,
    pub(crate) threads: Option<Threads>,
    pub(crate) memory: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) monitor: Option<Monitor>,
}

impl Options {
    /// Starts the clock of a call.
    pub(super) fn budget(&self) -> Budget {
        let monitor = self.monitor.clone().unwrap_or_default();
        Budget::new(self.engine, Account::new(self.memory), self.timeout, monitor)
    }

    pub(super) fn settings(&self) -> Result<Settings, Error> {
        self.check_ends().and_then(|()| self.settings_of_pair())
    }

    /// The same for the tasks on two strings, which alone can rotate one.
    pub(super) fn settings_of_pair(&self) -> Result<Settings, Error> {
        let Self { schemes, block_size, partition, simd, .. } = *self;
        if !self.is_global() || self.normalizes {
            self.check_ends()?;
        }
        let level = simd.unwrap_or_else(Simd::best);
        let isa = Isa::new(level).ok_or(Error::SimdUnavailable(level))?;
        Ok(Settings {
            schemes,
            block_size,
            partition,
            simd,
            isa,
            may_approximate: self.approximate,
            ends: self.ends(),
        })
    }

    /// The letters to bind the costs to, where any of `a` may become any of `b`, with a charge for
    /// the bound costs.
    pub(super) fn letters<'l>(
        &self,
        lettering: &'l Lettering,
        [a, b]: [&'l [Text<'_>]; 2],
        budget: &Budget,
    ) -> Result<(Letters<'l>, Held), Error> {
        let letters = lettering.between(a, b);
        let held = budget.hold("the matrix of costs", self.costs.bytes_to_bind(&letters).into())?;
        Ok((letters, held))
    }

    pub(super) fn bind(
        &self,
        lettering: &Lettering,
        texts: [&[Text<'_>]; 2],
        budget: &Budget,
    ) -> Result<(Weights, Held), Error> {
        let (letters, held) = self.letters(lettering, texts, budget)?;
        let weights = Weights::bind(&self.costs, self.float, &letters)?;
        // The band in `f64` takes neither of these.
        let needs_whole = self.costs.is_affine() || !self.is_global();
        if !(self.float && needs_whole) {
            return Ok((weights, held));
        }
        Ok((self.rounded(weights, longest(texts[0]).saturating_add(longest(texts[1]))), held))
    }

    /// As [`Weights::rounded`], except for the plain recurrence.
    pub(super) fn rounded(&self, weights: Weights, symbols: u64) -> Weights {
        if self.engine == Engine::Reference { weights } else { weights.rounded(symbols) }
    }

    #[inline]
    pub(super) fn ends(&self) -> [FreeEnd; 2] {
        self.free_ends.at_both_corners(self.is_local)
    }

    #[inline]
    pub(super) fn is_global(&self) -> bool {
        self.free_ends == FreeEnds::NONE && !self.is_local
    }

    /// Under costs the empty alignment must not be free, or it would always be the best.
    #[inline]
    pub(super) fn check_ends(&self) -> Result<(), Error> {
        match self.is_global() || self.costs.is_score() {
            _ if self.normalizes => Err(Error::Normalize),
            _ if self.is_circular => Err(Error::Circular),
            _ if self.wants_both_strands => Err(Error::BothStrands),
            false if self.is_local => Err(Error::LocalWithoutScores),
            false if self.free_ends.may_skip_both() => Err(Error::OverlapWithoutScores),
            _ => Ok(()),
        }
    }

    /// The options for the distances that are to be normalised, if any are.
    pub(super) fn unnormalized(&self) -> Result<Self, Error> {
        if self.normalizes {
            self.costs.greatest([0, 0])?;
        }
        match self.normalizes && !self.is_global() {
            true => Err(Error::Normalize),
            false => Ok(Self { normalizes: false, ..self.clone() }),
        }
    }

    pub(super) fn check_max(&self, max: Value) -> Result<(), Error> {
        let is_valid = !self.costs.is_score() && (0.0..f64::INFINITY).contains(&max.to_f64());
        if is_valid { Ok(()) } else { Err(Error::BadMax) }
    }

    /// The inputs over one alphabet. Short ones start no thread.
    pub(super) fn letter<'a>(
        &self,
        inputs: &[Input<'a>],
        budget: &Budget,
    ) -> Result<(Lettering, Vec<Text<'a>>), Error> {
        match is_worth_threads(inputs.iter().map(|input| u128::from(input.content.size())).sum()) {
            true => self.on_threads(|| Lettering::new(inputs, true, budget)),
            false => Lettering::new(inputs, false, budget),
        }
    }

    pub(super) fn thread_count(&self) -> usize {
        self.threads.as_ref().map_or_else(rayon::current_num_threads, |own| own.count.get())
    }

    pub(super) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        match &self.threads {
            Some(threads) => threads.run(work),
            None => work(),
        }
    }
}
