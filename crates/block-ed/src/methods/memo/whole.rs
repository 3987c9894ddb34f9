//! Solves or traces a block without splitting it, or a whole stripe where the memo would cost more than it saves.
//!
//! In such a stripe the kernel runs at its full height along the whole front, and only the outer sides are hash-consed.

use std::any::Any;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::{Step, with_step};
use dist_tables::{Letter, SuccinctTable};

use super::cache::{Axis, Boundary, Call, Piece, Task};
use super::grid::{BlockTracer, Grid, Stepping};
use super::leaves::{Leaves, SideId};
use super::shape::NodeId;
use super::sides::{Cursor, LeafTotal};
use super::worker::{Loaded, Worker};
use crate::budget::{Budget, Held, Region, lock};
use crate::methods::band::{Direction, FrontSteps};
use crate::methods::expanded::{Context, Directed, SavedRow, Stripe};
use crate::problem::{Exact, Problem, skim};
use crate::script::{Edit, Tracer, Trail, Vertex};
use crate::terms::{Both, Error};

pub(super) fn stepping<'a>(
    problem: &'a Problem<'_>,
    budget: &'a Budget,
    exact: &'a Exact,
) -> Box<dyn Stepping<'a> + 'a> {
    with_step!(exact.gains, |S| Box::new(Filler::<S> {
        context: Context::of(problem, budget, exact),
        loaded: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
    }))
}

struct Filler<'a, S> {
    context: Context<'a, S>,
    /// One for each thread, from its first block on.
    loaded: Vec<Mutex<Option<Loaded<'a, S>>>>,
}

impl<'a, S: Step> Stepping<'a> for Filler<'a, S> {
    fn step_bytes(&self) -> usize {
        size_of::<S>()
    }

    fn leaf_total(&self) -> LeafTotal {
        Leaves::total::<S>
    }

    fn origin(&self, grid: &Grid<'a>, node: NodeId, cursor: &mut Cursor) -> SideId {
        grid.memo.sides.origin::<S>(&grid.shapes[1], node, grid.exact.gains.opening(), cursor)
    }

    fn steps(&self, grid: &Grid<'a>, pieces: &[Piece]) -> Box<dyn FrontSteps> {
        Box::new(steps_along::<S>(grid, 1, pieces))
    }

    fn solve_whole(
        &self,
        grid: &Grid<'a>,
        worker: &mut Worker,
        task: &Task,
        table: Option<&SuccinctTable>,
    ) -> Boundary {
        let (block, sides) = (task.call.block, &grid.memo.sides);
        grid.paint(*task, if table.is_some() { Region::Table } else { Region::Kernel });

        let Worker { letters: [rows, columns], steps, counts, cursor, area, .. } = worker;
        let steps = inputs::<S>(grid, task.call, steps);
        let [left, top] = steps;
        if let Some((table, (left, top))) = table.zip(S::as_bytes(left).zip(S::as_bytes(top))) {
            table.apply(left, top, &mut grid.workspaces.take());
            counts.applied += 1;
            *area += left.len() as f64 * top.len() as f64;
            grid.longest_table.fetch_max(left.len().min(top.len()) as u64, Relaxed);
        } else {
            let rows = grid.shapes[0].letters(block[0], rows);
            let columns = grid.shapes[1].letters(block[1], columns);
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
        sides.intern([0, 1].both(|axis| (&*grid.shapes[axis], block[axis], &*steps[axis])), cursor)
    }

    fn stripe_rows(&self, width: usize, threads: usize) -> Option<usize> {
        Some(Stripe::new(&self.context).ok()?.rows_for(width, threads))
    }

    fn fill(&self, grid: &Grid<'a>, pieces: [&mut [Piece]; 2]) -> Result<(), Error> {
        let (rows, mut columns) = (expand(grid, 0, pieces[0])?, expand(grid, 1, pieces[1])?);
        let mut stripe = Stripe::new(&self.context)?;
        stripe.rows = rows.letters;
        stripe.start()?;
        stripe.side = rows.steps;
        stripe.cross(&columns.letters, &mut columns.steps)?;

        for row in pieces[0].iter().filter(|_| grid.canvas.is_some()) {
            pieces[1]
                .iter()
                .for_each(|&column| grid.paint(Piece::meet(*row, column).0, Region::Kernel));
        }
        let (cells, worker) = (stripe.take_cells(), &mut *grid.shift().worker);
        let outputs = [&stripe.side[..], &columns.steps[..]];
        for ((pieces, mut steps), shape) in pieces.into_iter().zip(outputs).zip(&grid.shapes) {
            for piece in pieces {
                let own;
                (own, steps) = steps.split_at(shape.node(piece.node).len as usize);
                [piece.side] =
                    grid.memo.sides.intern([(&**shape, piece.node, own)], &mut worker.cursor);
            }
        }
        worker.counts.cells += cells;
        worker.work +=
            grid.price_of_filling(cells as f64, (outputs[0].len() + outputs[1].len()) as u64);
        Ok(())
    }

    fn tracer(&self) -> Result<Box<dyn BlockTracer<'a> + 'a>, Error> {
        let Context { exact, kernels, ceilings, budget, .. } = self.context;
        Ok(Box::new(Tracer::<S>::with(exact, kernels, ceilings, budget)?))
    }
}

impl<'a, S: Step> BlockTracer<'a> for Tracer<'a, S> {
    fn cross(
        &mut self,
        grid: &Grid<'a>,
        worker: &mut Worker,
        call: Call,
        exit: Vertex,
        gap: &mut Option<Edit>,
    ) -> Result<Vertex, Error> {
        self.gap = *gap;
        let entry = if let Some(axis) = call.flat_axis() {
            self.cross_flat(exit, axis)
        } else {
            let ([left, top], [rows, columns]) =
                (inputs(grid, call, &mut worker.steps), &mut worker.letters);
            let letters = [(0, rows), (1, columns)].both(|(axis, buffer)| {
                &grid.shapes[axis].letters(call.block[axis], buffer)[..exit[axis] as usize]
            });
            self.trace(letters, [left, top])?.both(|at| at as u64)
        };
        *gap = self.gap;
        Ok(entry)
    }

    fn cross_filled(
        &mut self,
        grid: &Grid<'a>,
        [rows, tops, bottoms]: [&[Piece]; 3],
        exit: Vertex,
        gap: &mut Option<Edit>,
    ) -> Result<Vertex, Error> {
        let corner = [rows[0].start.at, tops[0].start.at];
        let (column, row) = ((exit[1] - corner[1]) as usize, corner[0] as usize);
        let front = |steps: Vec<S>| SavedRow { row, first_column: 0, first_gain: 0, steps };
        let held = hold(grid, 1, bottoms, size_of::<S>())?;
        let gain = front(steps_along(grid, 1, bottoms)).gain(
            column,
            *gap == Some(Edit::Delete),
            self.opening(),
        );
        drop(held);
        let (rows, tops) = (expand::<S>(grid, 0, rows)?, expand(grid, 1, tops)?);
        let directed = Directed { letters: &tops.letters, direction: Direction::Down };
        let slope = exit[1] as f64 / exit[0] as f64;
        self.gap = *gap;
        let (entry, _) =
            front(tops.steps).trace((&rows.letters, directed), (column, gain), slope, self)?;
        *gap = self.gap;
        Ok([corner[0], corner[1] + entry as u64])
    }

    fn trail(&mut self) -> &mut Trail {
        &mut self.trail
    }
}

/// The left side and the top of a block, in a worker's `buffers`.
fn inputs<'b, S: Step>(
    grid: &Grid<'_>,
    call: Call,
    buffers: &'b mut Option<Box<dyn Any + Send>>,
) -> &'b mut [Vec<S>; 2] {
    call.inputs.into_iter().for_each(|side| grid.memo.sides.warm_parts(side));
    let buffers = buffers.get_or_insert_with(|| Box::<[Vec<S>; 2]>::default());
    let sides: &mut [Vec<S>; 2] = buffers.downcast_mut().expect("a grid has one type of step");
    for (axis, steps) in sides.iter_mut().enumerate() {
        steps.clear();
        grid.memo.sides.flatten(&grid.shapes[axis], call.block[axis], call.inputs[axis], steps);
    }
    sides
}

fn len(grid: &Grid<'_>, axis: Axis, pieces: &[Piece]) -> u64 {
    pieces.iter().map(|piece| grid.shapes[axis].node(piece.node).len).sum()
}

/// Charges so many `bytes` for each letter of some pieces.
fn hold(grid: &Grid<'_>, axis: Axis, pieces: &[Piece], bytes: usize) -> Result<Held, Error> {
    grid.budget.hold("an expanded stripe", u128::from(len(grid, axis, pieces)) * bytes as u128)
}

fn steps_along<S: Step>(grid: &Grid<'_>, axis: Axis, pieces: &[Piece]) -> Vec<S> {
    let mut steps = Vec::with_capacity(len(grid, axis, pieces) as usize);
    for piece in pieces {
        grid.memo.sides.flatten(&grid.shapes[axis], piece.node, piece.side, &mut steps);
    }
    steps
}

/// Some pieces in a row, expanded.
struct Expanded<S> {
    letters: Vec<Letter>,
    steps: Vec<S>,
    _held: Held,
}

fn expand<S: Step>(grid: &Grid<'_>, axis: Axis, pieces: &[Piece]) -> Result<Expanded<S>, Error> {
    let _held = hold(grid, axis, pieces, size_of::<Letter>() + size_of::<S>())?;
    let steps = steps_along(grid, axis, pieces);
    let mut letters = Vec::with_capacity(steps.len());
    pieces.iter().for_each(|piece| grid.shapes[axis].append(piece.node, &mut letters));
    Ok(Expanded { letters, steps, _held })
}

/// A cell of a whole stripe costs this share of what it does in a tile.
const CELL_SHARE: f64 = 0.6;

/// Counted work to expand a letter and its step, and to hash the step again.
const PER_LETTER: f64 = 2.0;

/// The widest stripe that is filled. It may also take only this share of the room.
const WIDEST: u64 = 1 << 22;
const ROOM_SHARE: u64 = 8;

impl Grid<'_> {
    /// Whether a stripe of this width can be expanded.
    pub(super) fn can_fill(&self, width: u64) -> bool {
        self.may_fill
            && width
                <= WIDEST.min(
                    self.room() as u64
                        / ROOM_SHARE
                        / (size_of::<Letter>() + self.step_bytes) as u64,
                )
    }

    /// The counted work of filling so many cells in a stripe of this width.
    pub(super) fn price_of_filling(&self, cells: f64, width: u64) -> f64 {
        CELL_SHARE * self.speed.per_cell * cells + PER_LETTER * width as f64
    }

    /// The rows of a filled stripe. A taller one hashes less often, and fills more cells beside the band.
    pub(super) fn rows_to_fill(&self, width: u64, threads: usize) -> Option<u64> {
        let unit = self.stepping.stripe_rows(width as usize, threads)? as f64;
        let best = (PER_LETTER * width as f64 / (CELL_SHARE * self.speed.per_cell)).sqrt();
        Some((unit * (best / unit).round().max(1.0)) as u64)
    }
}
