//! Traces a lightest path through a block whose sides hold weights, exact or `f64`.
//!
//! It only adds and compares, and never asks two sums to be equal, so rounding cannot make it lose
//! the path.

use block_ed_kernels::FloatStripe;
use dist_tables::{Costs, Letter, Weight};

use super::edit::{Edit, Trail};
use super::halving::{Cut, Halving, Slices, Vertex, Visit, trace_back};
use super::store::{Script, Spool};
use crate::budget::Budget;
use crate::terms::{Both, Error};

/// The side of a block whose weights are all recorded.
const RECORDED: usize = 32;

/// The rows and the columns that are filled between looks at the clock.
const TILE: [usize; 2] = [FloatStripe::HEIGHT, 1 << 13];

pub(crate) struct CostTracer<'a, W> {
    costs: &'a Costs<W>,
    budget: &'a Budget,
    kernel: Box<TileKernel<'a, W>>,
    recorded: Vec<[W; RECORDED + 1]>,
}

/// Moves the left side of a tile to the right, and its top to the bottom. The left side has both
/// corners, and the top has only the last.
type TileKernel<'a, W> = dyn FnMut([&'a [Letter]; 2], &mut [W], &mut [W]) + 'a;

impl<'a> CostTracer<'a, f64> {
    /// A tracer that fills with vectors.
    pub(crate) fn striped(self, mut stripe: FloatStripe<'a>) -> Self {
        let kernel = move |[a, b]: [&'a [Letter]; 2], left: &mut [f64], top: &mut [f64]| {
            stripe.resume(a, left);
            stripe.sweep(b, top);
            stripe.side().for_each(|(depth, weight)| left[depth] = weight);
        };
        Self { kernel: Box::new(kernel), ..self }
    }
}

impl<'a, W: Weight> CostTracer<'a, W> {
    /// The memory for each symbol of a block: its sides, their copies, and the script.
    pub(crate) const BYTES_PER_SYMBOL: u64 = 3 * size_of::<W>() as u64 + Spool::BYTES_PER_SYMBOL;

    pub(crate) fn new(costs: &'a Costs<W>, budget: &'a Budget) -> Self {
        let kernel = move |[a, b]: [&[Letter]; 2], left: &mut [W], top: &mut [W]| {
            let mut corner = std::mem::replace(&mut left[0], top[top.len() - 1]);
            for (&a, side) in a.iter().zip(&mut left[1..]) {
                fill_row(costs, (a, b), [corner, *side], top);
                corner = std::mem::replace(side, top[top.len() - 1]);
            }
        };
        let recorded = vec![[W::ZERO; RECORDED + 1]; RECORDED + 1];
        Self { costs, budget, kernel: Box::new(kernel), recorded }
    }

    /// A lightest path across a whole grid.
    pub(crate) fn script(mut self, [a, b]: [&'a [Letter]; 2]) -> Result<Script, Error> {
        let left = gap_weights(W::ZERO, a.iter().map(|&a| self.costs.delete(a)));
        let top = gap_weights(W::ZERO, b.iter().map(|&b| self.costs.insert(b)));
        let mut spool = Spool::default();
        let entry = self.trace([a, b], [&left, &top], &mut spool)?;
        Ok(spool.finish(entry))
    }

    /// Follows a lightest path back from the block's last vertex, and returns the row and column at
    /// which it meets the top or the left side. `sides` run from the first corner, and may be longer
    /// than the block's.
    pub(crate) fn trace(
        &mut self,
        letters: [&'a [Letter]; 2],
        sides: [&[W]; 2],
        spool: &mut Spool,
    ) -> Result<[usize; 2], Error> {
        let block = Slices { letters, sides };
        let entry = trace_back(&mut Tracing { tracer: self, spool }, block, block.size())?;
        Ok(entry.both(|at| at as usize))
    }

    /// The right side and the bottom of a block.
    fn outputs(
        &mut self,
        [a, b]: [&'a [Letter]; 2],
        [left, top]: [&[W]; 2],
    ) -> Result<[Vec<W>; 2], Error> {
        let (mut right, mut bottom) = (left[..=a.len()].to_vec(), top[..=b.len()].to_vec());
        for (rows, row) in a.chunks(TILE[0]).zip((0..).step_by(TILE[0])) {
            // The stripe above has taken the shared corner to the right.
            right[row] = left[row];
            for (columns, top) in b.chunks(TILE[1]).zip(bottom[1..].chunks_mut(TILE[1])) {
                (self.kernel)([rows, columns], &mut right[row..=row + rows.len()], top);
                self.budget.advance(0)?;
            }
        }
        bottom[0] = left[a.len()];
        Ok([right, bottom])
    }

    fn record(&mut self, [a, b]: [&[Letter]; 2], [left, top]: [&[W]; 2]) {
        self.recorded[0][..=b.len()].copy_from_slice(&top[..=b.len()]);
        for (i, &a) in a.iter().enumerate() {
            self.recorded.copy_within(i..=i, i + 1);
            let row = &mut self.recorded[i + 1];
            row[0] = left[i + 1];
            fill_row(self.costs, (a, b), [left[i], left[i + 1]], &mut row[1..]);
        }
    }

    /// Of equally good moves it keeps to a gap, so that gaps stay whole, and otherwise pairs.
    fn walk(&self, [a, b]: [&[Letter]; 2], trail: &mut Trail) -> [usize; 2] {
        let (mut i, mut j, weights) = (a.len(), b.len(), &self.recorded);
        while i > 0 && j > 0 {
            let (x, y) = (a[i - 1], b[j - 1]);
            let pair = if x == y { Edit::Match } else { Edit::Replace };
            let mut best = (pair, weights[i - 1][j - 1] + self.costs.replace(x, y));
            for (gap, weight) in [
                (Edit::Delete, weights[i - 1][j] + self.costs.delete(x)),
                (Edit::Insert, weights[i][j - 1] + self.costs.insert(y)),
            ] {
                if weight < best.1 || weight == best.1 && trail.latest() == Some(gap) {
                    best = (gap, weight);
                }
            }
            trail.push(best.0, 1);
            i -= usize::from(best.0 != Edit::Insert);
            j -= usize::from(best.0 != Edit::Delete);
        }
        [i, j]
    }
}

/// A tracer, and where its edits go.
struct Tracing<'t, 'a, W> {
    tracer: &'t mut CostTracer<'a, W>,
    spool: &'t mut Spool,
}

impl<'a, W: Weight> Halving for Tracing<'_, 'a, W> {
    type Block<'b> = Slices<'a, 'b, W>;
    type Note = ();
    type Stop = Error;

    fn visit(&mut self, block: Self::Block<'_>, exit: Vertex) -> Result<Visit<()>, Error> {
        if let Some(cut) = Cut::towards([RECORDED; 2], exit) {
            return Ok(Visit::Halved(exit, cut));
        }
        let Slices { letters, sides } = block.up_to(exit);
        self.spool.wind();
        self.tracer.record(letters, sides);
        Ok(Visit::Crossed(self.tracer.walk(letters, &mut self.spool.trail).both(|at| at as u64)))
    }

    fn first_half<'b>(&self, block: Self::Block<'b>, cut: Cut<()>) -> Self::Block<'b> {
        block.before(cut)
    }

    fn through_second_half(
        &mut self,
        block: Self::Block<'_>,
        cut: Cut<()>,
        exit: Vertex,
        trace: impl FnOnce(&mut Self, Self::Block<'_>) -> Result<Vertex, Error>,
    ) -> Result<Vertex, Error> {
        let Slices { letters, sides } = block.up_to(exit).before(cut);
        let shared = std::mem::take(&mut self.tracer.outputs(letters, sides)?[1 - cut.axis]);
        trace(self, block.after(cut, &shared))
    }
}

/// Moves `row` down by the letter `a`. The two vertices before it are given, the upper one first.
#[inline]
fn fill_row<W: Weight>(
    costs: &Costs<W>,
    (a, b): (Letter, &[Letter]),
    [mut diagonal, mut left]: [W; 2],
    row: &mut [W],
) {
    let delete = costs.delete(a);
    for (&b, weight) in b.iter().zip(row) {
        let from_above = (diagonal + costs.replace(a, b)).lesser(*weight + delete);
        left = from_above.lesser(left + costs.insert(b));
        diagonal = std::mem::replace(weight, left);
    }
}

/// The weights along a side that is walked by `gaps` from its first corner.
pub(crate) fn gap_weights<W: Weight>(corner: W, gaps: impl Iterator<Item = W>) -> Vec<W> {
    let later = gaps.scan(corner, |weight, gap| {
        *weight = *weight + gap;
        Some(*weight)
    });
    let mut weights: Vec<W> = std::iter::once(corner).chain(later).collect();
    weights.shrink_to_fit();
    weights
}
