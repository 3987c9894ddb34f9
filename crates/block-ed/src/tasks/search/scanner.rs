//! Finds the ends and the starts of hits in a slice of text, by the solver's pruned sweep.

use dist_tables::Letter;

use super::model::{Column, PricedPattern};
use super::query::Found;
use super::unknown::Unknown;
use crate::budget::Budget;
use crate::methods::ends::{EndSweeper, Scoring, Wanted, sweeper};
use crate::solve::placing::{score_of, weight_of};
use crate::terms::{Error, FreeEnd};

/// A window may pass the pattern by this many times its length. Past that, as where insertions are
/// nearly free, carrying a column is cheaper than scanning windows.
const LONGEST_STRETCH: i64 = 64;

/// Rough nanoseconds for a cell that carries its start.
const PER_PLAIN_CELL: f64 = 2.5;

/// The most hits whose starts are found at a time, to count the N in them.
const STARTS_AT_A_TIME: usize = 1 << 10;

/// The end of a hit in a slice, and its weight.
pub(super) type End = (usize, i64);

/// What a scan looks for.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) bound: i64,
    /// Whether a hit makes heavier ones needless.
    pub(super) is_best: bool,
    pub(super) is_prefix: bool,
}

/// Where a path of a search may start, and where it may end.
pub(super) fn boundaries(is_local: bool, is_prefix: bool) -> [FreeEnd; 2] {
    let free = if is_local { FreeEnd::Anywhere } else { FreeEnd::Edges([false, true]) };
    [if is_prefix { FreeEnd::Edges([is_local, false]) } else { free }, free]
}

/// The longest slice that cannot be cut, for hits of this reach: a batch of seams, or a run of near ends.
pub(super) fn shortest_slice(reach: u64) -> u64 {
    reach.saturating_mul(17).saturating_add(1 << 16)
}

/// A pattern whose hits have a limited reach.
pub(super) struct ScanCosts<'a> {
    pub(super) model: &'a PricedPattern<'a, i64>,
    scoring: &'a Scoring,
    reversed: &'a [Letter],
    /// The least that a hit can weigh, and what an insertion weighs at least.
    lightest: i64,
    cheapest_insertion: i64,
}

impl<'a> ScanCosts<'a> {
    /// `reversed` is the pattern backwards, and `longest` the longest text's length. `None` where windows would be too
    /// long, or their totals too large.
    pub(super) fn new(
        model: &'a PricedPattern<'a, i64>,
        reversed: &'a [Letter],
        scoring: &'a Scoring,
        longest: u64,
    ) -> Option<Self> {
        let (rows, cheapest_insertion) = (model.pattern.len() as i64, scoring.cheapest_insertion());
        let stretch = model.heaviest.checked_div(cheapest_insertion)?;
        let slice =
            shortest_slice((rows + stretch) as u64).min(longest.saturating_add(rows as u64));
        (rows > 0 && stretch / LONGEST_STRETCH <= rows && scoring.fits(slice)).then(|| {
            let lightest =
                weight_of(scoring, scoring.ceiling(model.pattern), 2 * rows as u128) as i64;
            Self { model, scoring, reversed, lightest, cheapest_insertion }
        })
    }

    /// The most symbols in an occurrence of this weight.
    pub(super) fn reach(&self, weight: i64) -> u64 {
        self.model.pattern.len() as u64
            + ((weight - self.lightest).max(0) / self.cheapest_insertion) as u64
    }

    /// The most symbols in a slice whose totals fit.
    pub(super) fn longest_slice(&self) -> u64 {
        self.scoring.most_symbols() - self.model.pattern.len() as u64
    }

    /// The bounds under which to look for the best hit. A low one saves rows, so it comes first.
    pub(super) fn bounds_to_try(&self) -> Vec<i64> {
        let (rows, heaviest) = (self.model.pattern.len() as i64, self.model.heaviest);
        let edits = std::iter::successors(Some(self.scoring.fewest_edits_to_try()), |edits| {
            Some(4 * edits)
        });
        let low = edits
            .take_while(|edits| 5 * edits < rows)
            .map(|edits| self.lightest + edits * ((heaviest - self.lightest) / rows));
        low.chain([heaviest]).collect()
    }

    pub(super) fn scanner(&'a self, budget: &'a Budget) -> Scanner<'a> {
        Scanner {
            plan: self,
            budget,
            sweeper: sweeper(self.scoring, budget),
            backwards: Vec::new(),
        }
    }
}

pub(super) struct Scanner<'a> {
    plan: &'a ScanCosts<'a>,
    budget: &'a Budget,
    sweeper: Box<dyn EndSweeper + 'a>,
    backwards: Vec<Letter>,
}

impl Scanner<'_> {
    /// The hits that end after the first `context` letters, in order.
    pub(super) fn ends(
        &mut self,
        text: &[Letter],
        context: usize,
        goal: Goal,
    ) -> Result<Vec<End>, Error> {
        self.budget.add("symbols scanned", text.len() as u64);
        // A hit that is dropped for its N must not lower the bound.
        let unknown = self.plan.model.unknown.filter(|unknown| unknown.count(text) > 0);
        let is_best = goal.is_best && unknown.is_none();
        let mut ends =
            self.sweep([self.plan.model.pattern, text], context, Goal { is_best, ..goal })?;
        if let Some(unknown) = unknown {
            self.drop_unknown(text, &mut ends, goal, unknown)?;
        }
        if let Some(least) = goal.is_best.then(|| ends.iter().map(|end| end.1).min()).flatten() {
            ends.retain(|end| end.1 == least);
        }
        Ok(ends)
    }

    /// Drops the hits that have too many N. A start is looked for only where it decides that.
    fn drop_unknown(
        &mut self,
        text: &[Letter],
        ends: &mut Vec<End>,
        goal: Goal,
        unknown: Unknown,
    ) -> Result<(), Error> {
        let (plan, mut counts) = (self.plan, Vec::with_capacity(text.len() + 1));
        counts.push(0);
        text.iter().for_each(|&l| counts.push(counts[counts.len() - 1] + u64::from(unknown.is(l))));
        let allows = |start: usize, end: usize| {
            unknown.max.allows(counts[end] - counts[start], (end - start) as u64)
        };
        if goal.is_prefix {
            ends.retain(|end| allows(0, end.0));
            return Ok(());
        }
        // The number of N and of all symbols in the longest occurrence that a hit can have.
        let within_reach = |&(end, weight): &End| {
            let len = plan.reach(weight).min(end as u64);
            (counts[end] - counts[end - len as usize], len)
        };
        let is_safe = |end: &End| within_reach(end).0 == 0 || end.1 == plan.model.heaviest;
        let safe = ends.iter().filter(|end| goal.is_best && is_safe(end));
        let bound = safe.map(|end| end.1).min().unwrap_or(goal.bound);
        ends.retain(|end| {
            let (unknown, len) = within_reach(end);
            end.1 <= bound && (unknown < len || is_safe(end))
        });
        let (reach, mut is_kept) = (plan.reach(bound) as usize, Vec::with_capacity(ends.len()));
        let runs = ends.chunk_by(|x, y| is_safe(x) == is_safe(y) && y.0 - x.0 <= reach);
        for run in runs.flat_map(|run| run.chunks(STARTS_AT_A_TIME)) {
            if is_safe(&run[0]) {
                is_kept.extend(run.iter().map(|_| true));
            } else {
                let hits = self.starts(text, run)?;
                is_kept.extend(hits.iter().map(|hit| allows(hit.start as usize, hit.end as usize)));
            }
        }
        let mut is_kept = is_kept.into_iter();
        ends.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }

    /// The length and the weight of each occurrence within `bound` that ends where `backwards` begins.
    pub(super) fn sweep_back(
        &mut self,
        backwards: &[Letter],
        bound: i64,
    ) -> Result<Vec<End>, Error> {
        self.sweep(
            [self.plan.reversed, backwards],
            0,
            Goal { bound, is_best: false, is_prefix: true },
        )
    }

    /// The ends past the first `context` columns that are within the bound, in order.
    fn sweep(
        &mut self,
        strings: [&[Letter]; 2],
        context: usize,
        goal: Goal,
    ) -> Result<Vec<End>, Error> {
        let (ScanCosts { model, scoring, .. }, symbols) = (self.plan, 2 * strings[0].len() as u128);
        let floor = score_of(scoring, goal.bound.into(), symbols);
        let wanted = Wanted::all(strings, boundaries(model.is_local(), goal.is_prefix), floor);
        let (mut ends, tidy) = (Vec::new(), |ends: &mut Vec<End>| {
            ends.sort();
            ends.dedup_by_key(|end| end.0);
        });
        self.sweeper.sweep(Wanted { is_best: goal.is_best, ..wanted }, &mut |end| {
            if ends.len() > 2 * strings[1].len() {
                tidy(&mut ends);
            }
            ends.extend(
                (end.vertex[1] > context)
                    .then(|| (end.vertex[1], weight_of(scoring, end.score, symbols) as i64)),
            );
        })?;
        tidy(&mut ends);
        Ok(ends)
    }

    /// Finds the starts of hits that end near one another: by going back from some, or by one
    /// pass of the plain recurrence if there may be many starts.
    pub(super) fn starts(
        &mut self,
        text: &[Letter],
        ends: &[End],
    ) -> Result<Vec<Found<i64>>, Error> {
        let mut hits = Vec::from_iter(ends.iter().map(|&(end, weight)| Found {
            weight,
            start: 0,
            end: end as u64,
        }));
        let Some(last) = hits.len().checked_sub(1) else { return Ok(hits) };
        let (ScanCosts { model, scoring, .. }, rows) = (self.plan, self.plan.reversed.len() as f64);
        let one_start = scoring.kernels().speed().price(rows, rows);
        // Paths that cross cannot swap their beginnings inside a gap, and local ones need not cross.
        if model.costs.opening() > 0 || model.is_local() {
            let reach = self.plan.reach(hits.iter().map(|hit| hit.weight).max().unwrap_or(0));
            hits[0].start = hits[0].end.saturating_sub(reach);
            if hits.len() as f64 * one_start
                >= PER_PLAIN_CELL * rows * (hits[last].end - hits[0].start) as f64
            {
                return self.starts_forwards(text, &mut hits).map(|()| hits);
            }
            return hits
                .into_iter()
                .map(|hit| Ok(Found { start: self.start_of(text, hit)?, ..hit }))
                .collect();
        }
        hits[0].start = self.start_of(text, hits[0])?;
        hits[last].start = if last > 0 { self.start_of(text, hits[last])? } else { hits[0].start };
        let halvings = (hits[last].start - hits[0].start) as f64 * (hits.len() as f64).log2();
        if halvings.min(last as f64 - 1.0) * one_start
            < PER_PLAIN_CELL * rows * (hits[last].end - hits[0].start) as f64
        {
            self.starts_between(text, &mut hits)?;
        } else {
            self.starts_forwards(text, &mut hits)?;
        }
        Ok(hits)
    }

    /// The first and the last hit have their starts. Starts never fall as ends rise, since two
    /// paths that crossed could swap their beginnings.
    fn starts_between(&mut self, text: &[Letter], hits: &mut [Found<i64>]) -> Result<(), Error> {
        let (start, middle) = (hits[0].start, hits.len() / 2);
        if start == hits[hits.len() - 1].start {
            hits.iter_mut().for_each(|hit| hit.start = start);
        } else if hits.len() > 2 {
            hits[middle].start = self.start_of(text, hits[middle])?;
            self.starts_between(text, &mut hits[..=middle])?;
            self.starts_between(text, &mut hits[middle..])?;
        }
        Ok(())
    }

    /// No hit starts before the start that the first has.
    fn starts_forwards(&self, text: &[Letter], hits: &mut [Found<i64>]) -> Result<(), Error> {
        let (model, from) = (self.plan.model, hits[0].start);
        let bound = hits.iter().map(|hit| hit.weight).max().unwrap_or(0);
        let (mut column, mut at) = (Column::first(model, bound), from);
        for hit in hits {
            while at < hit.end {
                column.advance(model, text[at as usize], Some(at + 1 - from), bound);
                at += 1;
                if at.is_multiple_of(256) {
                    self.budget.advance(0)?;
                }
            }
            hit.start = from + column.hit(model, bound).expect("the kernel found a hit here").start;
        }
        Ok(())
    }

    /// Goes back from the hit's end, to the first start that gives its weight.
    fn start_of(&mut self, text: &[Letter], hit: Found<i64>) -> Result<u64, Error> {
        if hit.weight == self.plan.model.heaviest {
            return Ok(hit.end);
        }
        let mut backwards = std::mem::take(&mut self.backwards);
        backwards.clear();
        backwards.extend(
            text[..hit.end as usize].iter().rev().take(self.plan.reach(hit.weight) as usize),
        );
        let shortest =
            self.sweep_back(&backwards, hit.weight)?.first().expect("the sweep found a hit here").0;
        self.backwards = backwards;
        Ok(hit.end - shortest as u64)
    }
}
