//! Traces a lightest path through a block whose sides hold weights, exact or `f64`.
//!
//! It only adds and compares, and never asks two sums to be equal, so rounding cannot make it lose
//! the path.
//!
//! Gaps that cost something to open follow Gotoh's recurrence (1982).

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

/// The lightest path to a vertex of a side, and the lightest that has a gap open across the side there.
#[derive(Clone, Copy)]
pub(crate) struct Weighed<W> {
    pub(crate) best: W,
    open: W,
}

impl<W: Weight> Weighed<W> {
    /// A vertex that no gap comes to across its side.
    pub(crate) fn new(best: W, costs: &Costs<W>) -> Self {
        Self { best, open: best + costs.opening() }
    }

    /// Moves `row` down by the letter `a`, and returns the end of the new row as a vertex of a column. The
    /// new row begins with `left`. `settle` may lower the weight at each of its other vertices.
    #[inline]
    pub(crate) fn advance(
        costs: &Costs<W>,
        (a, b): (Letter, &[Letter]),
        mut left: Self,
        row: &mut [Self],
        mut settle: impl FnMut(usize, W) -> W,
    ) -> Self {
        let (delete, mut diagonal) = (costs.delete(a), std::mem::replace(&mut row[0], left).best);
        for (column, (&b, vertex)) in b.iter().zip(&mut row[1..]).enumerate() {
            let (deleted, inserted) = (vertex.open + delete, left.open + costs.insert(b));
            let best = settle(
                column + 1,
                (diagonal + costs.replace(a, b)).lesser(deleted).lesser(inserted),
            );
            let [below, beside] = [deleted, inserted]
                .both(|gap| Self { best, open: gap.lesser(best + costs.opening()) });
            (diagonal, *vertex, left) = (vertex.best, below, beside);
        }
        left
    }
}

pub(crate) struct GotohTracer<'a, W> {
    costs: &'a Costs<W>,
    budget: &'a Budget,
    spool: Spool,
    /// The gap that the path is in.
    gap: Option<Edit>,
}

impl<'a, W: Weight> GotohTracer<'a, W> {
    /// The memory for each symbol: the sides, their copies, and the script.
    pub(crate) const BYTES_PER_SYMBOL: u64 =
        4 * size_of::<Weighed<W>>() as u64 + Spool::BYTES_PER_SYMBOL;

    /// A lightest path across a whole grid.
    pub(crate) fn script(
        costs: &'a Costs<W>,
        budget: &'a Budget,
        letters: [&'a [Letter]; 2],
    ) -> Result<Script, Error> {
        let [left, top] = [
            (letters[0], Costs::delete as fn(&Costs<W>, Letter) -> W),
            (letters[1], Costs::insert),
        ]
        .both(|(letters, gap)| {
            let weights = letters.iter().scan(costs.opening(), |weight, &letter| {
                *weight = *weight + gap(costs, letter);
                Some(*weight)
            });
            Vec::from_iter(
                std::iter::once(W::ZERO).chain(weights).map(|weight| Weighed::new(weight, costs)),
            )
        });
        let (block, mut tracer) = (
            Slices { letters, sides: [&left, &top] },
            Self { costs, budget, spool: Spool::default(), gap: None },
        );
        let entry = trace_back(&mut tracer, block, block.size())?;
        Ok(tracer.spool.finish(entry.both(|at| at as usize)))
    }

    fn walk(&mut self, [a, b]: [&[Letter]; 2], [left, top]: [&[Weighed<W>]; 2]) -> Vertex {
        let costs = self.costs;
        // The rows, and beside each vertex the weight of an insertion that is open there.
        let (mut rows, mut open) = (vec![top[..=b.len()].to_vec()], vec![Vec::new()]);
        for (&a, &left) in a.iter().zip(&left[1..]) {
            let (mut row, mut beside) = (rows[rows.len() - 1].clone(), vec![left.open]);
            Weighed::advance(costs, (a, b), left, &mut row, |column, best| {
                beside.push(
                    (beside[column - 1] + costs.insert(b[column - 1]))
                        .lesser(best + costs.opening()),
                );
                best
            });
            rows.push(row);
            open.push(beside);
        }
        let (mut i, mut j) = (a.len(), b.len());
        while i > 0 && j > 0 {
            let (x, y) = (a[i - 1], b[j - 1]);
            let (deleted, inserted) =
                (rows[i - 1][j].open + costs.delete(x), open[i][j - 1] + costs.insert(y));
            self.gap.take_if(|gap| {
                rows[i][j].best + costs.opening()
                    < if *gap == Edit::Delete { deleted } else { inserted }
            });
            if self.gap.is_none()
                && deleted.lesser(inserted) < rows[i - 1][j - 1].best + costs.replace(x, y)
            {
                self.gap = Some(if deleted <= inserted { Edit::Delete } else { Edit::Insert });
            }
            let edit = self.gap.unwrap_or(if x == y { Edit::Match } else { Edit::Replace });
            self.spool.trail.push(edit, 1);
            i -= usize::from(edit != Edit::Insert);
            j -= usize::from(edit != Edit::Delete);
        }
        [i as u64, j as u64]
    }
}

impl<'a, W: Weight> Halving for GotohTracer<'a, W> {
    type Block<'b> = Slices<'a, 'b, Weighed<W>>;
    type Note = ();
    type Stop = Error;

    fn visit(&mut self, block: Self::Block<'_>, exit: Vertex) -> Result<Visit<()>, Error> {
        if let Some(cut) = Cut::towards([RECORDED; 2], exit) {
            return Ok(Visit::Halved(exit, cut));
        }
        self.spool.wind();
        Ok(Visit::Crossed(self.walk(block.up_to(exit).letters, block.sides)))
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
        let Slices { letters: [a, b], sides: [left, top] } = block.up_to(exit).before(cut);
        let (mut right, mut bottom) = (vec![top[b.len()]], top[..=b.len()].to_vec());
        for (&a, &left) in a.iter().zip(&left[1..]) {
            right.push(Weighed::advance(self.costs, (a, b), left, &mut bottom, |_, best| best));
            if b.len() > RECORDED {
                self.budget.advance(0)?;
            }
        }
        let shared = if cut.axis == 0 { bottom } else { right };
        trace(self, block.after(cut, &shared))
    }
}
