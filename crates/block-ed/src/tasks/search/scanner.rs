//! Finds the ends and the starts of hits in a slice of text, with the cheapest kernel.

use block_ed_kernels::{AnyKernel, Kernels, Speed, Step, TextLanes, with_step};
use dist_tables::isa::Isa;
use dist_tables::{Gains, Letter};

use super::model::{Column, Cost, PricedPattern};
use super::query::Found;
use super::unknown::Unknown;
use crate::budget::Budget;
use crate::terms::Error;

/// A window may pass the pattern by this many times its length. Past that, as where insertions are
/// nearly free, carrying a column is cheaper than scanning windows.
const LONGEST_STRETCH: i64 = 64;

/// Rough nanoseconds for a cell that carries its start.
const PER_PLAIN_CELL: f64 = 2.5;

/// Columns between looks at the budgets.
const COLUMNS: usize = 1 << 14;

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

/// The costs as the kernels take them. A free start is a first row that gains each insertion.
pub(super) struct ScanCosts<'a> {
    pub(super) model: &'a PricedPattern<'a, i64>,
    gains: Gains,
    /// Each letter's step along that row.
    top: Vec<u64>,
    reversed: Vec<Letter>,
    cheapest_insertion: i64,
    lanes: Option<TextLanes>,
    isa: Isa,
}

impl<'a> ScanCosts<'a> {
    /// `None` where the kernels cannot take these costs, or windows would be too long.
    pub(super) fn new(model: &'a PricedPattern<'a, i64>, isa: Isa) -> Option<Self> {
        let insertions = || model.insert.iter().flatten().copied();
        let (cheapest_insertion, highest) = (insertions().min()?, insertions().max()?);
        let rows = model.pattern.len() as i64;
        let stretch = model.heaviest.checked_div(cheapest_insertion)?;
        let gains = Gains::new(&model.costs).measuring(insertions().map(|cost| cost as u64));
        let top: Vec<u64> =
            model.insert.iter().map(|cost| cost.unwrap_or(0) as u64 / gains.unit()).collect();
        if rows == 0
            || gains.opening() > 0
            || stretch / LONGEST_STRETCH > rows
            || highest as u64 / gains.unit() > gains.largest()
            || (rows + stretch) as f64 * model.costs.largest() as f64 >= i64::MOST
        {
            return None;
        }
        let is_levenshtein = gains.uniform() == Some((2, 1)) && highest as u64 == gains.unit();
        let lanes = is_levenshtein.then(|| TextLanes::new(model.pattern, isa)).flatten();
        let reversed = model.pattern.iter().rev().copied().collect();
        Some(Self { model, gains, top, reversed, cheapest_insertion, lanes, isa })
    }

    /// The most symbols in an occurrence of this weight.
    pub(super) fn reach(&self, weight: i64) -> u64 {
        self.model.pattern.len() as u64 + (weight / self.cheapest_insertion) as u64
    }

    /// The bounds under which to look for the best hit. Where a low one saves work, it comes first.
    pub(super) fn bounds_to_try(&self) -> Vec<i64> {
        let rows = if self.lanes.is_some() { self.model.pattern.len() as i64 } else { 0 };
        let edits = std::iter::successors(Some(20), |edits| Some(4 * edits));
        let low = edits.take_while(|edits| 5 * edits < rows).map(|edits| self.weight_of(edits));
        low.chain([self.model.heaviest]).collect()
    }

    /// The weight of so many of Levenshtein's edits.
    fn weight_of(&self, edits: i64) -> i64 {
        self.model.heaviest + (edits - self.model.pattern.len() as i64) * self.gains.unit() as i64
    }

    fn kernels(&self) -> Kernels<'_> {
        Kernels { gains: &self.gains, letters: self.top.len(), isa: self.isa }
    }

    pub(super) fn scanner(&'a self, budget: &'a Budget) -> Scanner<'a> {
        let kernels = self.kernels();
        let sweeper: Box<dyn Sweeper> = with_step!(self.gains, |S| {
            Box::new(Steps::<S> { kernel: kernels.make(), left: Vec::new(), top: Vec::new() })
        });
        Scanner { plan: self, budget, speed: kernels.speed(), sweeper, backwards: Vec::new() }
    }
}

/// Runs the kernel of the distance engines over all rows.
trait Sweeper: Send {
    fn name(&self) -> &'static str;
    fn restart(&mut self, rows: usize);
    /// Crosses `columns`, and leaves their steps along the last row in `steps`.
    fn sweep(&mut self, rows: &[Letter], columns: &[Letter], steps: &mut [u64]);
}

struct Steps<'a, S> {
    kernel: AnyKernel<'a, S>,
    left: Vec<S>,
    top: Vec<S>,
}

impl<S: Step> Sweeper for Steps<'_, S> {
    fn name(&self) -> &'static str {
        self.kernel.name()
    }

    fn restart(&mut self, rows: usize) {
        self.left.clear();
        self.left.resize(rows, S::default());
    }

    fn sweep(&mut self, rows: &[Letter], columns: &[Letter], steps: &mut [u64]) {
        self.top.clear();
        self.top.extend(steps.iter().map(|&step| S::narrow(step)));
        self.kernel.fill(rows, columns, &mut self.left, &mut self.top);
        steps.iter_mut().zip(&self.top).for_each(|(step, bottom)| *step = bottom.widen());
    }
}

pub(super) struct Scanner<'a> {
    plan: &'a ScanCosts<'a>,
    budget: &'a Budget,
    speed: Speed,
    sweeper: Box<dyn Sweeper + 'a>,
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
        let (plan, rows) = (self.plan, self.plan.model.pattern);
        self.budget.add("symbols scanned", text.len() as u64);
        let edits = (goal.bound - plan.weight_of(0)).div_euclid(plan.gains.unit() as i64);
        let price = self.speed.price(rows.len() as f64, text.len() as f64);
        let lanes = plan.lanes.as_ref().filter(|lanes| {
            !goal.is_prefix && edits >= 0 && lanes.price(text.len(), edits as usize) < price
        });
        // A hit that is dropped for its N must not lower the bound.
        let unknown = plan.model.unknown.filter(|unknown| unknown.count(text) > 0);
        let (lowers_bound, mut ends) = (goal.is_best && unknown.is_none(), Vec::new());
        if let Some(lanes) = lanes {
            self.budget.used_kernel(TextLanes::NAME);
            ends = self
                .budget
                .stoppable(|advance| lanes.scan(text, context, edits, lowers_bound, advance))?;
            ends.iter_mut().for_each(|(_, edits)| *edits = plan.weight_of(*edits));
        } else {
            self.budget.used_kernel(self.sweeper.name());
            let mut bound = goal.bound;
            self.sweep(rows, text, goal.is_prefix, |end, weight| {
                if weight <= bound && end > context {
                    bound = if lowers_bound { weight } else { bound };
                    ends.push((end, weight));
                }
            })?;
        }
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

    /// Tells `visit` the length and the weight of each occurrence that ends where `backwards` begins.
    pub(super) fn sweep_back(
        &mut self,
        backwards: &[Letter],
        visit: impl FnMut(usize, i64),
    ) -> Result<(), Error> {
        self.sweep(&self.plan.reversed, backwards, true, visit)
    }

    /// Tells `visit` each end in `columns` and its weight.
    fn sweep(
        &mut self,
        rows: &[Letter],
        columns: &[Letter],
        is_prefix: bool,
        mut visit: impl FnMut(usize, i64),
    ) -> Result<(), Error> {
        let ScanCosts { model, gains, top, .. } = self.plan;
        let (mut weight, mut end, mut steps) = (model.heaviest, 0, Vec::new());
        self.sweeper.restart(rows.len());
        for columns in columns.chunks(COLUMNS) {
            steps.clear();
            steps.extend(columns.iter().map(|l| if is_prefix { 0 } else { top[l.index()] }));
            self.sweeper.sweep(rows, columns, &mut steps);
            for (letter, &step) in columns.iter().zip(&steps) {
                weight += (top[letter.index()] as i64 - step as i64) * gains.unit() as i64;
                end += 1;
                visit(end, weight);
            }
            self.budget.advance(0)?;
        }
        Ok(())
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
        hits[0].start = self.start_of(text, hits[0])?;
        hits[last].start = if last > 0 { self.start_of(text, hits[last])? } else { hits[0].start };

        let rows = self.plan.reversed.len() as f64;
        let halvings = (hits[last].start - hits[0].start) as f64 * (hits.len() as f64).log2();
        let backwards = halvings.min(last as f64 - 1.0) * self.speed.price(rows, rows);
        if backwards < PER_PLAIN_CELL * rows * (hits[last].end - hits[0].start) as f64 {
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

    /// The first hit has its start, which is the earliest.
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
            hit.start = from + column.hit(model).expect("the kernel found a hit here").start;
        }
        Ok(())
    }

    /// Goes back from the hit's end, to the first start that gives its weight.
    fn start_of(&mut self, text: &[Letter], hit: Found<i64>) -> Result<u64, Error> {
        let mut backwards = std::mem::take(&mut self.backwards);
        backwards.clear();
        let reach = self.plan.reach(hit.weight) as usize;
        backwards.extend(text[..hit.end as usize].iter().rev().take(reach));
        let mut shortest = (hit.weight == self.plan.model.heaviest).then_some(0);
        self.sweep_back(&backwards, |len, weight| {
            shortest = shortest.or((weight == hit.weight).then_some(len));
        })?;
        self.backwards = backwards;
        Ok(hit.end - shortest.expect("the kernel found a hit here") as u64)
    }
}
