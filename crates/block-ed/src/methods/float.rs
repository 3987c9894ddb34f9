//! The `direct` engine in `f64`. It keeps to costs, so a tiny distance keeps its digits.
//!
//! A beam finds a path, whose weight is a limit, unless the problem has a tighter one. The last pass
//! drops every cell from which the far corner is beyond that limit.
//!
//! A path crosses each row that is left by a pair or a deletion, so it pays every row's least cost. It also needs
//! as many gaps as the lengths that are left differ by, and each of those costs its excess over a least cost. No cost
//! is negative, so the sum is a lower bound. The limit has a margin for rounding.
//!
//! The last pass keeps some of its rows for a traceback, in memory linear in the input. Between two of them, the
//! path is looked for only to the right of the first vertex from which gaps alone do not rule it out.

use std::ops::Range;

use block_ed_kernels::FloatStripe;
use dist_tables::{Costs, Letter, Weight};

use super::method::Solution;
use super::reference;
use crate::budget::{Budget, Canvas, Region};
use crate::problem::{LimitBand, Problem};
use crate::script::{CostTracer, Edit, Script, Spool, gap_weights};
use crate::terms::{Error, ROUNDING_MARGIN, Size, Total};

/// The rows in a stripe.
const HEIGHT: Size = Size::new(FloatStripe::HEIGHT, [1, 3, 9]);

/// The columns to each side of the first beam. Each later beam has eight times as many.
const FIRST_REACH: Size = Size::new(128, [1, 1, 2]);

/// The columns that a stripe is first widened by. Each further widening doubles.
const WIDENING: Size = Size::new(32, [1, 1, 2]);

/// Columns between two looks at the budget.
const COLUMNS: usize = 1 << 14;

/// Rough nanoseconds, if no cell within the band of the problem's limit can be dropped.
pub(crate) fn price(problem: &Problem<'_>) -> f64 {
    let (rows, columns) = (problem.a.len() as f64, problem.b.len() as f64);
    let width = columns.min(LimitBand::new(problem).width() + HEIGHT.get() as f64);
    rows * (30.0 + 0.35 * width) + 15.0 * columns
}

/// The memory that it needs beside the letters.
pub(crate) fn bytes_per_symbol(problem: &Problem<'_>) -> u64 {
    size_of::<f64>() as u64 + if problem.wants_path { FloatHistory::BYTES_PER_SYMBOL } else { 0 }
}

pub(crate) fn run(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<f64>,
) -> Result<Solution, Error> {
    if problem.a.len() == 0 || problem.b.len() == 0 || costs.opening() > 0.0 {
        return reference::run(problem, budget);
    }
    let (a, b, _held) = problem.plain(bytes_per_symbol(problem), budget)?;
    budget.used_kernel("striped f64");
    let mut passes = Passes::new(problem, budget, costs, [a, b]);
    let (mut limit, mut reach) =
        (problem.limit.map_or(f64::INFINITY, Total::to_f64), FIRST_REACH.get());
    // A beam is worth a small share of what the last pass would cost without it.
    while a.len() > HEIGHT.get() && 16.0 * reach as f64 <= passes.band(limit) {
        limit = limit.lesser(passes.beam(reach)?);
        reach *= 8;
    }
    let mut history = FloatHistory::default();
    budget.clear_canvas();
    let weight =
        passes.within(limit * ROUNDING_MARGIN, problem.wants_path.then_some(&mut history))?;
    if weight.is_infinite() {
        return Ok(Total::Float(weight).into());
    }
    Solution::traced(problem, budget, weight.into(), || {
        history.trace(problem, budget, costs, [a, b], weight)
    })
}

/// A row's *least cost* is the least that it costs to cross. Under similarities few are zero.
struct RowBounds {
    /// The sum of the least costs of the rows from each row on.
    ahead: Vec<f64>,
    /// The least by which a deletion exceeds its row's least cost.
    least_excess: f64,
}

impl RowBounds {
    fn new(problem: &Problem<'_>, costs: &Costs<f64>, rows: &[Letter]) -> Self {
        let (mut row_bounds, mut least_excess) = (vec![0.0; problem.letters()], f64::MAX);
        for (a, _) in problem.a.histogram() {
            if !costs.is_uniform() {
                let replacements = problem.b.histogram().map(|(b, _)| costs.replace(a, b));
                row_bounds[a.index()] = replacements.fold(costs.delete(a), f64::lesser);
            }
            least_excess = least_excess.lesser(costs.delete(a) - row_bounds[a.index()]);
        }
        let mut ahead = vec![0.0; rows.len() + 1];
        for (row, a) in rows.iter().enumerate().rev() {
            ahead[row] = ahead[row + 1] + row_bounds[a.index()];
        }
        Self { ahead, least_excess }
    }
}

struct Passes<'a> {
    a: &'a [Letter],
    b: &'a [Letter],
    costs: &'a Costs<f64>,
    budget: &'a Budget,
    canvas: Option<&'a Canvas>,
    least_delete: f64,
    least_insert: f64,
    row_bounds: RowBounds,
    stripe: FloatStripe<'a>,
    /// For each vertex of a row that is in the window, the weight of a real path to it.
    row: Vec<f64>,
    window: Range<usize>,
}

impl<'a> Passes<'a> {
    fn new(
        problem: &Problem<'_>,
        budget: &'a Budget,
        costs: &'a Costs<f64>,
        [a, b]: [&'a [Letter]; 2],
    ) -> Self {
        let [least_delete, least_insert] = problem.cheapest_gaps(costs);
        Self {
            a,
            b,
            costs,
            budget,
            canvas: budget.canvas(),
            least_delete,
            least_insert,
            row_bounds: RowBounds::new(problem, costs, a),
            stripe: FloatStripe::new(costs, problem.letters(), problem.settings.isa),
            row: vec![0.0; b.len() + 1],
            window: 0..0,
        }
    }

    /// About how many columns of a row are within `limit`.
    fn band(&self, limit: f64) -> f64 {
        let spare = limit - self.least_ahead(0, 0);
        let forced = self.a.len().abs_diff(self.b.len()) as f64;
        (forced + 2.0 * spare / (self.row_bounds.least_excess + self.least_insert))
            .min(self.b.len() as f64)
    }

    /// The least that the gaps from a vertex to the far corner can cost.
    fn gaps_ahead(&self, row: usize, column: usize) -> f64 {
        let (rows, columns) = (self.a.len() - row, self.b.len() - column);
        let gap = if rows > columns { self.least_delete } else { self.least_insert };
        rows.abs_diff(columns) as f64 * gap
    }

    /// The least that a path from a vertex to the far corner can weigh.
    fn least_ahead(&self, row: usize, column: usize) -> f64 {
        let (rows, columns) = (self.a.len() - row, self.b.len() - column);
        let excess = if rows > columns { self.row_bounds.least_excess } else { self.least_insert };
        let by_row_bounds = self.row_bounds.ahead[row] + rows.abs_diff(columns) as f64 * excess;
        by_row_bounds.max(self.gaps_ahead(row, column))
    }

    /// The weight of the best path that stays within `reach` columns of the most promising vertex
    /// of each stripe.
    fn beam(&mut self, reach: usize) -> Result<f64, Error> {
        self.budget.phase("bound", self.a.len() as u64);
        self.start_pass();
        for rows in self.stripes() {
            self.start_stripe(&rows)?;
            self.extend(if rows.end == self.a.len() {
                self.b.len()
            } else {
                HEIGHT.get() + reach / 4
            })?;
            self.end_stripe(&rows)?;
            // With all of the gaps ahead, spending them early would look free.
            let promise = |column| self.row[column] + self.gaps_ahead(rows.end, column) / 2.0;
            let sampled = self.window.clone().step_by(8).map(|column| (promise(column), column));
            let centre = sampled.min_by(|x, y| x.0.total_cmp(&y.0)).map_or(0, |best| best.1);
            self.window.start = self.window.start.max(centre.saturating_sub(reach));
            self.window.end = self.window.end.min(centre + reach);
        }
        Ok(self.row[self.b.len()])
    }

    /// The least weight if it is within `limit`, and otherwise infinity.
    fn within(&mut self, limit: f64, mut history: Option<&mut FloatHistory>) -> Result<f64, Error> {
        self.budget.phase("fill", self.a.len() as u64);
        self.start_pass();
        for rows in self.stripes() {
            if let Some(history) = &mut history {
                history.offer([rows.start, self.window.start], &self.row[self.window.clone()]);
            }
            self.start_stripe(&rows)?;
            self.extend(HEIGHT.get())?;
            let mut more = WIDENING.get();
            while self.window.end < self.row.len() && self.side_is_within(&rows, limit) {
                self.extend(more)?;
                more *= 2;
            }
            self.end_stripe(&rows)?;
            let live =
                |&column: &usize| self.row[column] + self.least_ahead(rows.end, column) <= limit;
            let mut live = self.window.clone().filter(live);
            let Some(first) = live.next() else { return Ok(f64::INFINITY) };
            self.window = first..live.next_back().unwrap_or(first) + 1;
        }
        Ok(if self.window.contains(&self.b.len()) { self.row[self.b.len()] } else { f64::INFINITY })
    }

    fn side_is_within(&self, rows: &Range<usize>, limit: f64) -> bool {
        let column = self.window.end - 1;
        let mut side = self.stripe.side();
        side.any(|(depth, weight)| weight + self.least_ahead(rows.start + depth, column) <= limit)
    }

    fn stripes(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let rows = self.a.len();
        (0..rows).step_by(HEIGHT.get()).map(move |row| row..rows.min(row + HEIGHT.get()))
    }

    fn start_pass(&mut self) {
        (self.row[0], self.window) = (0.0, 0..1);
    }

    fn start_stripe(&mut self, rows: &Range<usize>) -> Result<(), Error> {
        let corner = &mut self.row[self.window.start];
        *corner = self.stripe.start(&self.a[rows.clone()], *corner);
        self.sweep(self.window.start + 1..self.window.end)
    }

    /// Widens the window, and takes the stripe across the new columns.
    fn extend(&mut self, by: usize) -> Result<(), Error> {
        let added = self.window.end..self.row.len().min(self.window.end + by);
        let mut weight = self.stripe.top();
        for column in added.clone() {
            weight += self.costs.insert(self.b[column - 1]);
            self.row[column] = weight;
        }
        self.window.end = added.end;
        self.sweep(added)
    }

    fn sweep(&mut self, vertices: Range<usize>) -> Result<(), Error> {
        let columns = self.b[vertices.start - 1..vertices.end - 1].chunks(COLUMNS);
        for (columns, row) in columns.zip(self.row[vertices].chunks_mut(COLUMNS)) {
            self.stripe.sweep(columns, row);
            self.budget.advance(0)?;
        }
        Ok(())
    }

    fn end_stripe(&self, rows: &Range<usize>) -> Result<(), Error> {
        if let Some(canvas) = self.canvas {
            let columns = self.window.start as u64..self.window.end as u64 - 1;
            canvas.paint([rows.start as u64..rows.end as u64, columns], Region::Kernel);
        }
        self.budget.add("cells", (rows.len() * (self.window.len() - 1)) as u64);
        self.budget.advance(rows.len() as u64)
    }
}

/// Weights kept for each row. Fewer would widen the blocks that the traceback fills.
const WEIGHTS_PER_ROW: usize = 4;

/// The window of a row.
struct SavedWeights {
    /// Its first vertex.
    corner: [usize; 2],
    weights: Vec<f64>,
}

#[derive(Default)]
pub(super) struct FloatHistory(Vec<SavedWeights>);

impl FloatHistory {
    /// The most that it and its traceback take.
    pub(super) const BYTES_PER_SYMBOL: u64 =
        (WEIGHTS_PER_ROW * size_of::<f64>()) as u64 + CostTracer::<f64>::BYTES_PER_SYMBOL;

    /// Keeps a window if enough rows have passed to pay for it.
    pub(super) fn offer(&mut self, corner: [usize; 2], weights: &[f64]) {
        let is_due =
            |last: &SavedWeights| (corner[0] - last.corner[0]) * WEIGHTS_PER_ROW >= weights.len();
        if self.0.last().is_none_or(is_due) {
            self.0.push(SavedWeights { corner, weights: weights.to_vec() });
        }
    }

    /// A path to the grid's last vertex, which the pass reached with `weight`.
    pub(super) fn trace(
        self,
        problem: &Problem<'_>,
        budget: &Budget,
        costs: &Costs<f64>,
        [a, b]: [&[Letter]; 2],
        mut weight: f64,
    ) -> Result<Script, Error> {
        let stripe = FloatStripe::new(costs, problem.letters(), problem.settings.isa);
        let mut tracer = CostTracer::new(costs, budget).striped(stripe);
        let [_, least_insert] = problem.cheapest_gaps(costs);
        let (mut spool, [mut row, mut column]) = (Spool::default(), [a.len(), b.len()]);
        for SavedWeights { corner, mut weights } in self.0.into_iter().rev() {
            let (rows, columns) = (&a[corner[0]..row], &b[corner[1]..column]);
            // As in the pass, the window goes on by insertions.
            for &b in columns.iter().skip(weights.len() - 1) {
                weights.push(weights[weights.len() - 1] + costs.insert(b));
            }
            let straight = columns.len().checked_sub(rows.len()).filter(|&start| {
                let pairs = rows.iter().zip(&columns[start..]);
                pairs.fold(weights[start], |sum, (&a, &b)| sum + costs.replace(a, b)) <= weight
            });
            let entry = if let Some(start) = straight {
                for (a, b) in rows.iter().zip(&columns[start..]).rev() {
                    spool.trail.push(if a == b { Edit::Match } else { Edit::Replace }, 1);
                }
                spool.wind();
                start
            } else {
                let is_possible = |start: &usize| {
                    let inserts = (columns.len() - start).saturating_sub(rows.len());
                    weights[*start] + inserts as f64 * least_insert <= weight * ROUNDING_MARGIN
                };
                let start = (0..=columns.len()).find(is_possible).unwrap_or(0);
                let (columns, top) = (&columns[start..], &weights[start..]);
                let left = gap_weights(top[0], rows.iter().map(|&a| costs.delete(a)));
                let [above, entry] = tracer.trace([rows, columns], [&left, top], &mut spool)?;
                spool.trail.push(Edit::Delete, above as u64);
                start + entry
            };
            (row, column, weight) = (corner[0], corner[1] + entry, weights[entry]);
            budget.set_progress(1.0 - row as f64 / a.len() as f64);
            budget.advance(0)?;
        }
        Ok(spool.finish([row, column]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Kind, audit};
    use crate::problem::Weights;

    /// The costs are whole numbers, which `f64` adds exactly.
    #[test]
    fn audit_the_float_band() {
        audit(Kind::LINEAR, |case, verdict| {
            case.with_problem(true, |mut problem, budget| {
                let whole =
                    |weight: i64| case.problem.value(weight.into()).unwrap().to_f64() as i64;
                let distance = whole(case.truth.distance());
                problem.want_path();
                let Weights::Float(costs) = &problem.weights else { unreachable!() };
                let mut passes = Passes::new(&problem, budget, costs, case.strings);
                for [i, j] in case.vertices() {
                    let least = passes.least_ahead(i, j);
                    verdict.at_most(least.ceil() as i64, whole(case.truth.after([i, j])), [i, j]);
                }
                let found =
                    [0, 1].map(|less| passes.within((distance - less) as f64, None).unwrap());
                verdict.equal(found, [distance as f64, f64::INFINITY], "at the limit");
                verdict.saves(passes.window.len() < case.strings[1].len());
                let script = run(&problem, budget, costs).unwrap().script.unwrap();
                verdict.equal(case.truth.replay(&script), Some(case.truth.distance()), "the path");
            });
        });
    }
}
