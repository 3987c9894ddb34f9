//! Solves a block without splitting it, or a whole stripe where the memo would cost more than it saves.
//!
//! In such a stripe the kernel runs at its full height along the whole front, and only the outer sides are hash-consed.

use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::Step;
use dist_tables::{Letter, SuccinctTable};

use super::cache::{Axis, Boundary, Task};
use super::front::Piece;
use super::grid::Grid;
use super::worker::{Loaded, Worker};
use crate::budget::{Held, Region, lock};
use crate::methods::expanded::Stripe;
use crate::problem::skim;
use crate::terms::{Both, Error};

impl<'a, S: Step> Grid<'a, S> {
    /// By `table` or, without one, by the kernel.
    #[inline(never)]
    pub(super) fn solve_whole(
        &self,
        worker: &mut Worker<S>,
        task: &Task,
        table: Option<&SuccinctTable>,
    ) -> Boundary {
        let (block, sides) = (task.call.block, &self.memo.sides);
        self.paint(*task, if table.is_some() { Region::Table } else { Region::Kernel });
        self.flatten(task.call, &mut worker.steps);
        let Worker { letters: [rows, columns], steps, counts, cursor, area, .. } = worker;
        let [left, top] = steps;
        if let Some((table, (left, top))) = table.zip(S::as_bytes(left).zip(S::as_bytes(top))) {
            table.apply(left, top, &mut self.workspaces.take());
            counts.applied += 1;
            *area += left.len() as f64 * top.len() as f64;
            self.longest_table.fetch_max(left.len().min(top.len()) as u64, Relaxed);
        } else {
            let rows = self.shapes[0].letters(block[0], rows);
            let columns = self.shapes[1].letters(block[1], columns);
            let thread = rayon::current_thread_index().unwrap_or(0) % self.loaded.len();
            let mut loaded = lock(&self.loaded[thread]);
            let loaded = loaded
                .get_or_insert_with(|| Loaded::new(self.context.kernels, self.context.budget));
            let height = loaded.height();
            let node = (rows.len() <= height).then_some(block[0]);
            for (rows, left) in rows.chunks(height).zip(left.chunks_mut(height)) {
                let kernel = loaded.with(node, rows);
                let cells = skim(kernel, self.context.ceilings, [rows, columns], [left, top]);
                counts.cells += cells;
                *area += cells as f64;
            }
            counts.filled += 1;
        }
        sides.intern([0, 1].both(|axis| (&*self.shapes[axis], block[axis], &*steps[axis])), cursor)
    }
}

/// A cell of a whole stripe costs this share of what it does in a tile.
const CELL_SHARE: f64 = 0.6;

/// Counted work to expand a letter and its step, and to hash the step again.
const PER_LETTER: f64 = 2.0;

/// The widest stripe that is filled. It may also take only this share of the room.
const WIDEST: u64 = 1 << 22;
const ROOM_SHARE: u64 = 8;

/// Some pieces in a row, expanded.
pub(super) struct Expanded<S> {
    pub(super) letters: Vec<Letter>,
    pub(super) steps: Vec<S>,
    _held: Held,
}

impl<S: Step> Grid<'_, S> {
    const BYTES_OF_A_LETTER: u64 = (size_of::<Letter>() + size_of::<S>()) as u64;

    /// Whether a stripe of this width can be expanded.
    pub(super) fn can_fill(&self, width: u64) -> bool {
        self.may_fill
            && width <= WIDEST.min(self.room() as u64 / ROOM_SHARE / Self::BYTES_OF_A_LETTER)
    }

    /// The counted work of filling so many cells in a stripe of this width.
    pub(super) fn price_of_filling(&self, cells: f64, width: u64) -> f64 {
        CELL_SHARE * self.speed.per_cell * cells + PER_LETTER * width as f64
    }

    /// The rows of a filled stripe. A taller one hashes less often, and fills more cells beside the band.
    pub(super) fn rows_to_fill(&self, width: u64, threads: usize) -> Option<u64> {
        let unit = Stripe::new(&self.context).ok()?.rows_for(width as usize, threads) as f64;
        let best = (PER_LETTER * width as f64 / (CELL_SHARE * self.speed.per_cell)).sqrt();
        Some((unit * (best / unit).round().max(1.0)) as u64)
    }

    /// The sides of some pieces in a row.
    pub(super) fn steps(&self, axis: Axis, pieces: &[Piece]) -> Result<(Vec<S>, Held), Error> {
        let shape = &self.shapes[axis];
        let len: u64 = pieces.iter().map(|piece| shape.node(piece.node).len).sum();
        let held = self
            .context
            .budget
            .hold("an expanded stripe", u128::from(len) * size_of::<S>() as u128)?;
        let mut steps = Vec::with_capacity(len as usize);
        for piece in pieces {
            self.memo.sides.flatten(shape, piece.node, piece.side, &mut steps);
        }
        Ok((steps, held))
    }

    pub(super) fn expand(&self, axis: Axis, pieces: &[Piece]) -> Result<Expanded<S>, Error> {
        let (steps, held) = self.steps(axis, pieces)?;
        held.add((steps.len() * size_of::<Letter>()) as u128)?;
        let mut letters = Vec::with_capacity(steps.len());
        pieces.iter().for_each(|piece| self.shapes[axis].append(piece.node, &mut letters));
        Ok(Expanded { letters, steps, _held: held })
    }

    /// Turns the sides of the rows and of the columns into the opposite ones. An error leaves them as
    /// they were.
    pub(super) fn fill(&self, pieces: [&mut [Piece]; 2]) -> Result<(), Error> {
        let (rows, mut columns) = (self.expand(0, pieces[0])?, self.expand(1, pieces[1])?);
        let mut stripe = Stripe::new(&self.context)?;
        stripe.rows = rows.letters;
        stripe.start()?;
        stripe.side = rows.steps;
        stripe.cross(&columns.letters, &mut columns.steps)?;

        for row in pieces[0].iter().filter(|_| self.canvas.is_some()) {
            pieces[1]
                .iter()
                .for_each(|&column| self.paint(Piece::meet(*row, column).0, Region::Kernel));
        }
        let (cells, worker) = (stripe.take_cells(), &mut *self.shift().worker);
        let outputs = [&stripe.side[..], &columns.steps[..]];
        for ((pieces, mut steps), shape) in pieces.into_iter().zip(outputs).zip(&self.shapes) {
            for piece in pieces {
                let own;
                (own, steps) = steps.split_at(shape.node(piece.node).len as usize);
                [piece.side] =
                    self.memo.sides.intern([(&**shape, piece.node, own)], &mut worker.cursor);
            }
        }
        worker.counts.cells += cells;
        worker.work +=
            self.price_of_filling(cells as f64, (outputs[0].len() + outputs[1].len()) as u64);
        Ok(())
    }
}
