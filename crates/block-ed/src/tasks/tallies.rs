//! The counts of edits for a list of pairs, from which error rates follow.
//!
//! Equally cheap scripts differ in their counts. People compare those with jiwer's, so under Levenshtein
//! costs ties are broken as RapidFuzz, which jiwer calls, breaks them.

use block_ed_kernels::{AnyKernel, Kernels, PackedStep, shared_prefix, shared_suffix};
use dist_tables::Letter;
use rayon::prelude::*;

use super::options::Options;
use super::short;
use crate::budget::{Budget, Pool};
use crate::problem::{Ceilings, Input, Problem, Weights};
use crate::script::{Counts, Edit, Lean, Tracer};
use crate::terms::{Both, Engine, Error, Outcome};
use crate::{CostModel, Value, solve};

/// That takes the whole grid, so longer strings get any best script.
const LONGEST: u64 = 200_000;

/// RapidFuzz halves B where its band has this many cells, and the strings these lengths.
const HALVED_CELLS: usize = 1 << 22;
const HALVED_LENGTHS: [usize; 2] = [65, 10];

/// How one pair differs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// The distance or, with similarities, the score.
    pub value: Value,
    /// The edits of a best script.
    pub counts: Counts,
    /// Whether the value is proven to be the best. Only an [approximate](crate::Comparer::approximate) one may not be.
    pub is_proven: bool,
}

impl Tally {
    /// The value over the length of A, or over 1 if that is empty. By words it is the word error rate.
    pub fn error_rate(&self) -> f64 {
        self.value.to_f64() / self.counts.lengths()[0].max(1) as f64
    }

    /// Both together, unless the sum passes the limit of the arithmetic.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        Some(Self {
            value: self.value.checked_add(other.value)?,
            counts: self.counts + other.counts,
            is_proven: self.is_proven && other.is_proven,
        })
    }
}

/// `inputs` has the first string of each pair, and then the second of each.
pub(crate) fn run(options: &Options, inputs: &[Input<'_>]) -> Result<Outcome<Vec<Tally>>, Error> {
    let (budget, settings) = (options.budget(), options.settings()?);
    let (lettering, texts) = options.letter(inputs, &budget)?;
    let (firsts, seconds) = texts.split_at(texts.len() / 2);
    let (weights, _costs) = options.bind(&lettering, [firsts, seconds], &budget)?;
    budget.phase("pairs", firsts.len() as u64);
    let exact = match &weights {
        Weights::Exact(exact)
            if options.costs == CostModel::levenshtein()
                && options.engine == Engine::Auto
                && options.is_global() =>
        {
            Some(exact)
        }
        _ => None,
    };
    let counters = exact.map(|exact| {
        let (kernels, budget) =
            (Kernels { gains: &exact.gains, letters: lettering.len(), isa: settings.isa }, &budget);
        Pool::new(move || {
            let mut tracer =
                Tracer::with(exact, kernels, [Ceilings::Common(exact.gains.largest()); 2], budget)
                    .ok()?;
            tracer.is_strict = true;
            Some(Counter { tracer, kernel: kernels.make(), budget })
        })
    });
    let tally = |pair: usize| {
        budget.advance(1)?;
        let places = [pair, firsts.len() + pair];
        if counters.is_none()
            && let Some(Outcome { value: Some(found), .. }) =
                short::alignment(options, places.both(|at| &inputs[at]), None, Lean::Left)
        {
            return Ok(Tally { value: found.value(), counts: found.counts(), is_proven: true });
        }
        let [a, b] = places.both(|at| texts[at].share(false));
        if let Some(counters) = counters.as_ref().filter(|_| a.len().max(b.len()) <= LONGEST)
            && let Some(counter) = &mut *counters.take()
        {
            let counts = counter.count([a.plain(&budget)?, b.plain(&budget)?], usize::MAX)?;
            return Ok(Tally { value: counts.changes().into(), counts, is_proven: true });
        }
        let part = budget.part(options.engine, budget.room());
        let mut problem = Problem::new([a, b], weights.clone(), settings, &part)?;
        problem.want_path();
        let (solution, [rows, columns]) =
            (solve::run(options.engine, &problem, &part, None)?, problem.lengths());
        let counts = solution
            .script
            .map_or(Counts::of(Edit::Delete, rows) + Counts::of(Edit::Insert, columns), |script| {
                script.counts()
            });
        if solution.is_approximate {
            budget.approximated();
        }
        Ok(Tally {
            value: problem.value(solution.total)?,
            counts,
            is_proven: !solution.is_approximate,
        })
    };
    let tallies = options.on_threads(|| (0..firsts.len()).into_par_iter().map(tally).collect())?;
    drop(counters);
    Ok(Outcome { value: tallies, report: budget.finish() })
}

struct Counter<'a> {
    tracer: Tracer<'a, u8>,
    kernel: AnyKernel<'a, u8>,
    budget: &'a Budget,
}

impl Counter<'_> {
    /// The edits between two strings whose distance is at most `most`.
    fn count(&mut self, [a, b]: [&[Letter]; 2], most: usize) -> Result<Counts, Error> {
        let prefix = shared_prefix(a, b);
        let suffix = shared_suffix(&a[prefix..], &b[prefix..]);
        let [a, b] = [a, b].both(|letters| &letters[prefix..letters.len() - suffix]);
        let ends = Counts::of(Edit::Match, (prefix + suffix) as u64);
        let band = a.len().min(most.saturating_mul(2).saturating_add(1));
        if band * b.len() < HALVED_CELLS
            || a.len() < HALVED_LENGTHS[0]
            || b.len() < HALVED_LENGTHS[1]
        {
            self.tracer.trace_grid([a, b])?;
            return Ok(self
                .tracer
                .trail
                .drain()
                .fold(ends, |all, (edit, count)| all + Counts::of(edit, count)));
        }
        let (left, right) = b.split_at(b.len() / 2);
        let [back_a, back_b] =
            [a, right].both(|letters| Vec::from_iter(letters.iter().rev().copied()));
        let (before, after) = (self.distances(a, left)?, self.distances(&back_a, &back_b)?);
        let cut = (0..=a.len()).min_by_key(|&cut| before[cut] + after[a.len() - cut]).unwrap_or(0);
        Ok(ends
            + self.count([&a[..cut], left], before[cut])?
            + self.count([&a[cut..], right], after[a.len() - cut])?)
    }

    /// The distance of each prefix of `a` from `b`.
    fn distances(&mut self, a: &[Letter], b: &[Letter]) -> Result<Vec<usize>, Error> {
        let (mut left, mut top, height) =
            (vec![0; a.len()], vec![0; b.len()], self.kernel.height());
        for (rows, left) in a.chunks(height).zip(left.chunks_mut(height)) {
            self.kernel.fill(rows, b, left, &mut top);
            self.budget.advance(0)?;
        }
        let later = left.iter().scan(b.len(), |distance, step| {
            *distance = *distance + 1 - step.widen() as usize;
            Some(*distance)
        });
        Ok(std::iter::once(b.len()).chain(later).collect())
    }
}
