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
use crate::terms::{Both, Engine, Error, Report};
use crate::{CostModel, Value, solve};

/// That takes the whole grid, so longer strings get any best script.
const LONGEST: u64 = 200_000;

/// Short pairs go straight from their bytes, in rounds of so many, which are cut into the second number of tasks.
const ROUND: usize = 1 << 13;
const TASKS: usize = 64;

/// The clock is looked at after each pair with more symbols than this.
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

/// Hands `visit` the tally of each pair and, if those are wanted, the alignment that was counted.
pub(crate) fn run<'a>(
    options: &Options,
    mut pairs: impl Iterator<Item = [Input<'a>; 2]>,
    wants_alignments: bool,
    visit: &mut dyn FnMut(&Tally, Option<Alignment>),
) -> Result<Report, Error> {
    let (budget, count) = (options.budget(), pairs.size_hint().0);
    options.settings()?;
    budget.phase("pairs", if pairs.size_hint().1 == Some(count) { count as u64 } else { 0 });
    let is_strict = options.costs == CostModel::levenshtein()
        && options.engine == Engine::Auto
        && options.is_global();
    let list = PairList { options, budget: &budget, is_strict, wants_alignments };
    let mut round = Vec::new();
    loop {
        round.clear();
        pairs.by_ref().take(ROUND).for_each(|pair| round.push(pair));
        if round.is_empty() {
            return Ok(budget.finish());
        }
        for found in list.round(&round)? {
            let mut alignments = found.alignments.into_iter().flatten();
            found.tallies.iter().flatten().for_each(|tally| visit(tally, alignments.next()));
        }
    }
}

/// What holds for all pairs.
struct PairList<'a> {
    options: &'a Options,
    budget: &'a Budget,
    is_strict: bool,
    wants_alignments: bool,
}

/// What is known of some pairs. `alignments` is empty unless they are wanted.
struct Found {
    tallies: Vec<Option<Tally>>,
    alignments: Vec<Option<Alignment>>,
}

impl Found {
    fn set(&mut self, at: usize, alignment: Alignment, is_proven: bool) {
        let (value, counts) = (alignment.value(), alignment.counts());
        self.tallies[at] = Some(Tally { value, counts, is_proven });
        if let Some(own) = self.alignments.get_mut(at) {
            *own = Some(alignment);
        }
    }
}

impl PairList<'_> {
    /// Short pairs go first, and the others to the engines.
    fn round(&self, pairs: &[[Input<'_>; 2]]) -> Result<Vec<Found>, Error> {
        let symbols: u128 = pairs.iter().map(|[a, _]| u128::from(a.content.size().max(64))).sum();
        let is_shared = is_worth_threads(16 * symbols) && self.options.thread_count() > 1;
        let size = if is_shared { pairs.len().div_ceil(TASKS) } else { pairs.len() };
        let mut found = match Vec::from_iter(pairs.chunks(size))[..] {
            [all] => vec![self.short(all)?],
            ref tasks => {
                self.options.on_threads(|| map_in_parallel(tasks, |task| self.short(task)))?
            }
        };
        let all = found.iter().flat_map(|found| &found.tallies).enumerate();
        let left = Vec::from_iter(all.filter(|own| own.1.is_none()).map(|own| own.0));
        for batch in left.chunks(BATCH) {
            let sides =
                (0..2).flat_map(|side| batch.iter().map(move |&at| pairs[at][side].clone()));
            let aligned =
                align(self.options, (&Vec::from_iter(sides), self.is_strict), self.budget)?;
            for (&at, (alignment, is_proven)) in batch.iter().zip(aligned) {
                found[at / size].set(at % size, alignment, is_proven);
            }
        }
        Ok(found)
    }

    /// Those of the pairs that go straight from their bytes.
    fn short(&self, pairs: &[[Input<'_>; 2]]) -> Result<Found, Error> {
        let alignments = pairs.iter().filter(|_| self.wants_alignments).map(|_| None).collect();
        let (mut found, mut first) = (Found { tallies: vec![None; pairs.len()], alignments }, 0);
        // A pair of near copies may be long.
        for run in pairs.split_inclusive(|[a, _]| a.content.size() > LONGEST_UNTIMED) {
            if self.is_strict {
                short::strict_paths(self.options, run, |at, edits, trail| {
                    let (at, value) = (first + at, edits.into());
                    found.tallies[at] =
                        Some(Tally { value, counts: trail.counts(), is_proven: true });
                    if let Some(own) = found.alignments.get_mut(at) {
                        *own = Some(Alignment::of_tidy(value, std::mem::take(trail).into()));
                    }
                });
            } else {
                for (at, pair) in (first..).zip(run) {
                    let aligned = short::alignment(self.options, pair.each_ref(), None, Lean::Left);
                    aligned
                        .and_then(|own| own.value)
                        .into_iter()
                        .for_each(|own| found.set(at, own, true));
                }
            }
            self.budget
                .advance(found.tallies[first..][..run.len()].iter().flatten().count() as u64)?;
            first += run.len();
        }
        Ok(found)
    }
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
