//! The counts of edits for a list of pairs, from which error rates follow.
//!
//! Equally cheap scripts differ in their counts. People compare those with jiwer's, so under Levenshtein
//! costs ties are broken as RapidFuzz, which jiwer calls, breaks them.

use block_ed_kernels::{AnyKernel, Kernels, PackedStep, shared_prefix, shared_suffix};
use dist_tables::Letter;

use super::options::Options;
use super::short;
use crate::budget::{Budget, Pool, is_worth_threads, map_in_parallel};
use crate::problem::{Ceilings, Input, Problem, Weights};
use crate::script::{Alignment, Counts, Edit, Lean, Tracer, Trail};
use crate::terms::{Both, Engine, Error, Outcome};
use crate::{CostModel, Value, solve};

/// That takes the whole grid, so longer strings get any best script.
const LONGEST: u64 = 200_000;

/// Short pairs go straight from their bytes, in rounds of so many, which are cut into the second number of tasks.
const ROUND: usize = 1 << 14;
const TASKS: usize = 128;

/// The clock is looked at before each pair with more symbols than this.
const LONGEST_UNTIMED: u64 = 1 << 10;

/// So many of the others are lettered together, since each string takes over a thousand bytes for that.
const BATCH: usize = 1 << 10;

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

impl Default for Tally {
    /// That of no pairs.
    fn default() -> Self {
        Self { value: 0.into(), counts: Counts::default(), is_proven: true }
    }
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

/// `keep` makes the result of each pair.
pub(crate) fn run<T: Send>(
    options: &Options,
    pairs: Vec<(Input<'_>, Input<'_>)>,
    keep: fn(Tally, Alignment) -> T,
) -> Result<Outcome<Vec<T>>, Error> {
    let (budget, mut all) = (options.budget(), Vec::with_capacity(pairs.len()));
    options.settings()?;
    budget.phase("pairs", pairs.len() as u64);
    let is_strict = options.costs == CostModel::levenshtein()
        && options.engine == Engine::Auto
        && options.is_global();
    let tally = |(alignment, is_proven): (Alignment, bool)| {
        keep(Tally { value: alignment.value(), counts: alignment.counts(), is_proven }, alignment)
    };
    let short = |(a, b): &(Input<'_>, Input<'_>)| {
        let found = match is_strict {
            true => short::strict_alignment(options, [a, b]),
            false => short::alignment(options, [a, b], None, Lean::Left)?.value,
        };
        Some(tally((found?, true)))
    };
    for round in pairs.chunks(ROUND) {
        let task = |task: &&[(Input<'_>, Input<'_>)]| {
            let found = task.iter().map(|pair| {
                // A pair of near copies may be long.
                (pair.0.content.size() > LONGEST_UNTIMED).then(|| budget.advance(0)).transpose()?;
                Ok(short(pair))
            });
            let found = found.collect::<Result<Vec<_>, Error>>()?;
            budget.advance(found.iter().flatten().count() as u64).map(|()| found)
        };
        let mut found = Vec::with_capacity(round.len());
        let symbols: u128 =
            round.iter().map(|pair| u128::from(pair.0.content.size().max(64))).sum();
        match is_worth_threads(16 * symbols) {
            true => options
                .on_threads(|| {
                    map_in_parallel(
                        &Vec::from_iter(round.chunks(round.len().div_ceil(TASKS))),
                        task,
                    )
                })?
                .into_iter()
                .for_each(|own| found.extend(own)),
            false => found = task(&round)?,
        }
        let left = Vec::from_iter((0..round.len()).filter(|&at| found[at].is_none()));
        for batch in left.chunks(BATCH) {
            let sides =
                batch.iter().map(|&at| &round[at].0).chain(batch.iter().map(|&at| &round[at].1));
            let aligned = align(options, (&Vec::from_iter(sides.cloned()), is_strict), &budget)?;
            batch.iter().zip(aligned).for_each(|(&at, own)| found[at] = Some(tally(own)));
        }
        all.extend(found.into_iter().flatten());
    }
    Ok(Outcome { value: all, report: budget.finish() })
}

/// A script for each pair, and whether it is proven best. `inputs` has the first string of each pair, and then the
/// second of each.
fn align(
    options: &Options,
    (inputs, is_strict): (&[Input<'_>], bool),
    budget: &Budget,
) -> Result<Vec<(Alignment, bool)>, Error> {
    let (settings, (lettering, texts)) = (options.settings()?, options.letter(inputs, budget)?);
    let (firsts, seconds) = texts.split_at(texts.len() / 2);
    let (weights, _costs) = options.bind(&lettering, [firsts, seconds], budget)?;
    let exact = match &weights {
        Weights::Exact(exact) if is_strict => Some(exact),
        _ => None,
    };
    let counters = exact.map(|exact| {
        let kernels = Kernels { gains: &exact.gains, letters: lettering.len(), isa: settings.isa };
        Pool::new(move || {
            let mut tracer =
                Tracer::with(exact, kernels, [Ceilings::Common(exact.gains.largest()); 2], budget)
                    .ok()?;
            tracer.is_strict = true;
            Some(Counter { tracer, kernel: kernels.make(), budget })
        })
    });
    let tally = |&pair: &usize| {
        budget.advance(1)?;
        let places = [pair, firsts.len() + pair];
        let [a, b] = places.both(|at| texts[at].share(false));
        if let Some(counters) = counters.as_ref().filter(|_| a.len().max(b.len()) <= LONGEST)
            && let Some(counter) = &mut *counters.take()
        {
            let mut trail = Trail::default();
            let edits =
                counter.trace([a.plain(budget)?, b.plain(budget)?], usize::MAX, &mut trail)?;
            trail.reverse();
            return Ok((Alignment::of_tidy(edits.into(), trail.into()), true));
        }
        let part = budget.part(options.engine, budget.room());
        let mut problem = Problem::new([a, b], weights.clone(), settings, &part)?;
        problem.want_path();
        let solution = solve::run(options.engine, &problem, &part, None)?;
        let script = solution.script.unwrap_or_else(|| Trail::gaps(problem.lengths()).into());
        if solution.is_approximate {
            budget.approximated();
        }
        Ok((Alignment::of_tidy(problem.value(solution.total)?, script), !solution.is_approximate))
    };
    options.on_threads(|| map_in_parallel(&Vec::from_iter(0..firsts.len()), tally))
}

struct Counter<'a> {
    tracer: Tracer<'a, u8>,
    kernel: AnyKernel<'a, u8>,
    budget: &'a Budget,
}

impl Counter<'_> {
    /// Pushes the edits between two strings whose distance is at most `most`, from the first on, and counts the changes.
    fn trace(
        &mut self,
        [a, b]: [&[Letter]; 2],
        most: usize,
        out: &mut Trail,
    ) -> Result<u64, Error> {
        let prefix = shared_prefix(a, b);
        let suffix = shared_suffix(&a[prefix..], &b[prefix..]);
        let [a, b] = [a, b].both(|letters| &letters[prefix..letters.len() - suffix]);
        out.push(Edit::Match, prefix as u64);
        let band = a.len().min(most.saturating_mul(2).saturating_add(1));
        if band * b.len() < HALVED_CELLS
            || a.len() < HALVED_LENGTHS[0]
            || b.len() < HALVED_LENGTHS[1]
        {
            self.tracer.trace_grid([a, b])?;
            let mut changes = 0;
            for (edit, count) in self.tracer.trail.drain() {
                out.push(edit, count);
                changes += if edit == Edit::Match { 0 } else { count };
            }
            out.push(Edit::Match, suffix as u64);
            return Ok(changes);
        }
        let (left, right) = b.split_at(b.len() / 2);
        let [back_a, back_b] =
            [a, right].both(|letters| Vec::from_iter(letters.iter().rev().copied()));
        let (before, after) = (self.distances(a, left)?, self.distances(&back_a, &back_b)?);
        let cut = (0..=a.len()).min_by_key(|&cut| before[cut] + after[a.len() - cut]).unwrap_or(0);
        let changes = self.trace([&a[..cut], left], before[cut], out)?
            + self.trace([&a[cut..], right], after[a.len() - cut], out)?;
        out.push(Edit::Match, suffix as u64);
        Ok(changes)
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
