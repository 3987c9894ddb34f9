//! Gotoh's recurrence for gaps that cost something to open, in weights, and a traceback through it.
//!
//! It only adds and compares, so rounding cannot make it lose the path.

use dist_tables::{Costs, Letter, Weight};

use super::edit::Edit;
use super::halving::{Cut, Halving, Slices, Vertex, Visit, trace_back};
use super::store::{Script, Spool};
use crate::budget::Budget;
use crate::terms::{Both, Error};

/// The side of a block whose weights are all recorded.
const RECORDED: usize = 32;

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
