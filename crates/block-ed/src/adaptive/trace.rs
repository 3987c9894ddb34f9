//! Traces a best path back through the blocks of a finished pass.
//!
//! A block is split, and its first half solved, which is mostly a look-up. The path is then followed
//! through the second half and the first. A block that is left at the same vertex, with the same
//! inputs, has the same path, so that is remembered too and the script shares it.

use rustc_hash::FxHashMap;

use super::grid::Grid;
use super::memo::Call;
use super::solver::{Pass, Solver, Task};
use super::worker::{Stop, Worker};
use crate::align::{Piece, Script, Tracer, Trail};
use crate::job::{Exact, Job};
use crate::kernel::Step;

/// Leaves traced between looks at the budgets.
const CHECK_EVERY: u64 = 256;

/// A call, and the vertex of its block at which the path leaves it.
type Exit = (Call, [u64; 2]);

/// The vertex at which the path enters the block, and its edits there.
type Crossing = ([u64; 2], Piece);

/// A traceback, which can be interrupted for an eviction and taken up again.
pub(super) struct Trace<'a, S> {
    tracer: Tracer<'a, S>,
    script: Script,
    /// The path is known from this vertex on.
    at: [u64; 2],
    /// Its stretches, the last one first.
    pieces: Vec<Piece>,
    known: FxHashMap<Exit, Crossing>,
    leaves: u64,
}

impl<'a, S: Step> Trace<'a, S> {
    pub(super) fn new(job: &'a Job<'_>, exact: &'a Exact) -> Self {
        let (script, pieces, known) = Default::default();
        let at = [job.a.len(), job.b.len()];
        Self { tracer: Tracer::new(job, exact), script, at, pieces, known, leaves: 0 }
    }

    pub(super) fn resume(&mut self, grid: &Grid<'a, S>, pass: &Pass) -> Result<Script, Stop> {
        // An eviction renumbers the sides.
        self.known.clear();
        let worker = &mut *grid.workers.take();
        let outcome = self.cross(&Solver { grid, pass }, worker, pass.restore(grid), false);
        grid.report(worker);
        self.pieces.drain(..).for_each(|piece| self.script.prepend(piece));
        outcome?;
        self.script.take(&mut Trail::gaps(self.at));
        grid.meter.count("bytes of script", self.script.bytes() as u64);
        Ok(std::mem::take(&mut self.script))
    }

    /// The known end of the path, counted from the task's corner, if it is past its top and left.
    fn exit(&self, task: &Task) -> Option<[u64; 2]> {
        let [row, column] = task.corner.vertex;
        (self.at[0] > row && self.at[1] > column).then(|| [self.at[0] - row, self.at[1] - column])
    }

    /// Follows the path back to the top or left of the task's block, if it lies there.
    fn cross(
        &mut self,
        solver: &Solver<'_, 'a, S>,
        worker: &mut Worker<'a, S>,
        task: Task,
        is_in_table: bool,
    ) -> Result<(), Stop> {
        let (Some(exit), grid, corner) = (self.exit(&task), solver.grid, task.corner.vertex) else {
            return Ok(());
        };
        let nodes = [0, 1].map(|axis| grid.shapes[axis].node(task.call.block[axis]));
        let may_recur = nodes.iter().any(|node| node.occurrences > 1.0);
        let known = may_recur.then(|| self.known.get(&(task.call, exit)).copied()).flatten();
        let (entry, piece) = match (known, grid.axis(task.call.block)) {
            (Some(crossing), _) => crossing,
            (None, Some(axis)) if !grid.is_for_the_kernel(task.call.block, is_in_table) => {
                let is_in_table = is_in_table || grid.table(task.call.block).is_some();
                let (mark, [first, mut second]) =
                    (self.pieces.len(), solver.halves(solver.placed(task), axis));
                if self.exit(&second).is_some() {
                    let before = solver.solve(worker, first)?;
                    second.call.inputs[1 - axis] = before[1 - axis];
                    self.cross(solver, worker, second, is_in_table)
                        .inspect_err(|_| solver.pin(first, before))?;
                }
                self.cross(solver, worker, first, is_in_table)?;
                let pieces = self.pieces.drain(mark..);
                let piece = pieces.reduce(|later, earlier| self.script.join(earlier, later));
                ([0, 1].map(|axis| self.at[axis] - corner[axis]), piece.unwrap_or_default())
            }
            _ => self.cross_whole(grid, worker, (task.call, exit))?,
        };
        if may_recur && known.is_none() {
            self.known.insert((task.call, exit), (entry, piece));
        }
        self.at = [0, 1].map(|axis| corner[axis] + entry[axis]);
        self.pieces.push(piece);
        Ok(())
    }

    fn cross_whole(
        &mut self,
        grid: &Grid<'a, S>,
        worker: &mut Worker<'a, S>,
        (call, exit): Exit,
    ) -> Result<Crossing, Stop> {
        self.leaves += 1;
        if self.leaves.is_multiple_of(CHECK_EVERY) {
            self.check(grid)?;
        }
        grid.flatten(call.inputs, &mut worker.steps);
        let [rows, columns] = &mut worker.letters;
        let letters = [(0, rows), (1, columns)].map(|(axis, buffer)| {
            &grid.shapes[axis].letters(call.block[axis], buffer)[..exit[axis] as usize]
        });
        let entry = self.tracer.trace(letters, worker.steps.each_ref().map(Vec::as_slice))?;
        Ok((entry.map(|at| at as u64), self.script.store(&mut self.tracer.trail)))
    }

    /// The memo takes half of the room. The script may have a quarter, and the known paths an eighth.
    fn check(&mut self, grid: &Grid<'a, S>) -> Result<(), Stop> {
        if 2 * self.known.len() * size_of::<(Exit, Crossing)>() > grid.room / 8 {
            self.known.clear();
        }
        grid.meter.reserve("the edit script, beside the memo,", 4 * self.script.bytes() as u128)?;
        let [rows, columns] = grid.lengths(grid.root.block);
        grid.meter.set_progress(1.0 - (self.at[0] as f64 + self.at[1] as f64) / (rows + columns));
        Ok(grid.meter.advance(0)?)
    }
}
