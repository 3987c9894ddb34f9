//! Traces a best path back through the blocks of a finished pass.
//!
//! Solving a block's first half is mostly a look-up. A block that is left at the same vertex, with
//! the same inputs, has the same path, so that is remembered too and the script shares it.

use rustc_hash::FxHashMap;

use super::grid::Grid;
use super::memo::Call;
use super::solver::{BandPass, Solver};
use super::task::Task;
use super::worker::{Stop, Worker};
use crate::budget::{Budget, Held};
use crate::kernel::Step;
use crate::path::{Cut, Halving, Piece, Script, Tracer, Trail, Vertex, Visit, trace_back};
use crate::problem::{Exact, Problem};
use crate::terms::Error;

/// Leaves traced between looks at the budgets.
const CHECK_EVERY: u64 = 256;

/// A call, and the vertex of its block at which the path leaves it.
type Exit = (Call, Vertex);

/// The vertex at which the path enters the block, and its edits there.
type Crossing = (Vertex, Piece);

/// A traceback, which can be interrupted for an eviction and taken up again.
pub(super) struct Trace<'a, S> {
    tracer: Tracer<'a, S>,
    script: Script,
    /// The path is known from this vertex on.
    at: Vertex,
    /// Its stretches, the last one first.
    pieces: Vec<Piece>,
    known: FxHashMap<Exit, Crossing>,
    leaves: u64,
    held: Held,
}

impl<'a, S: Step> Trace<'a, S> {
    pub(super) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        exact: &'a Exact,
    ) -> Result<Self, Error> {
        let (script, pieces, known) = Default::default();
        let (tracer, at) = (Tracer::new(problem, budget, exact)?, problem.lengths());
        let held = budget.open("the edit script, beside the memo,");
        Ok(Self { tracer, script, at, pieces, known, leaves: 0, held })
    }

    pub(super) fn resume(&mut self, grid: &Grid<'a, S>, pass: &BandPass) -> Result<Script, Stop> {
        // An eviction renumbers the sides.
        self.known.clear();
        let (worker, exit, solver) = (&mut *grid.workers.take(), self.at, Solver { grid, pass });
        let whole = Place { task: pass.restore(grid), is_in_table: false };
        let outcome = trace_back(&mut Tracing { trace: self, solver, worker }, whole, exit);
        grid.report(worker);
        self.pieces.drain(..).for_each(|piece| self.script.prepend(piece));
        outcome?;
        self.script.take(&mut Trail::gaps(self.at));
        grid.budget.count("bytes of script", self.script.bytes() as u64);
        Ok(std::mem::take(&mut self.script))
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

    /// The known paths may have an eighth of the room. The memo makes way for the script.
    fn check(&mut self, grid: &Grid<'a, S>) -> Result<(), Stop> {
        let known = |known: &FxHashMap<_, _>| 3 * known.capacity() * size_of::<(Exit, Crossing)>();
        if known(&self.known) > grid.room() / 8 {
            self.known = FxHashMap::default();
        }
        let bytes = (2 * self.script.bytes() + known(&self.known)) as u128;
        match self.held.set(bytes) {
            Err(_) if grid.bytes() as u128 > bytes => return Err(Stop::Full),
            charged => charged?,
        }
        let [rows, columns] = grid.lengths(grid.root.block);
        grid.budget.set_progress(1.0 - (self.at[0] as f64 + self.at[1] as f64) / (rows + columns));
        Ok(grid.budget.advance(0)?)
    }
}

#[derive(Clone, Copy)]
struct Place {
    task: Task,
    /// Whether it lies in a block that has earned a table.
    is_in_table: bool,
}

/// A traceback while it runs.
struct Tracing<'t, 'a, S: Step> {
    trace: &'t mut Trace<'a, S>,
    solver: Solver<'t, 'a, S>,
    worker: &'t mut Worker<'a, S>,
}

impl<S: Step> Tracing<'_, '_, S> {
    fn may_recur(&self, call: Call) -> bool {
        (0..2).any(|axis| self.solver.grid.shapes[axis].node(call.block[axis]).occurrences > 1.0)
    }

    /// Takes the path across a block.
    fn take(&mut self, task: Task, exit: Vertex, crossing @ (entry, piece): Crossing) {
        if self.may_recur(task.call) {
            self.trace.known.insert((task.call, exit), crossing);
        }
        self.trace.at = [0, 1].map(|axis| task.corner.vertex[axis] + entry[axis]);
        self.trace.pieces.push(piece);
    }
}

impl<S: Step> Halving for Tracing<'_, '_, S> {
    type Block<'b> = Place;
    /// How many pieces came before the block, and its halves.
    type Note = (usize, [Place; 2]);
    type Stop = Stop;

    fn visit(&mut self, place: Place, exit: Vertex) -> Result<Visit<Self::Note>, Stop> {
        let (Place { task, is_in_table }, grid) = (place, self.solver.grid);
        let (call, block) = (task.call, task.call.block);
        let known = self.may_recur(call).then(|| self.trace.known.get(&(call, exit))).flatten();
        let crossing = match (known, grid.axis(block)) {
            (Some(&crossing), _) => crossing,
            (None, Some(axis)) if !grid.is_for_the_kernel(block, is_in_table) => {
                let is_in_table = is_in_table || grid.table(block).is_some();
                let halves = self.solver.halves(self.solver.placed(task), axis);
                let at = halves[1].corner.vertex[axis] - task.corner.vertex[axis];
                let note =
                    (self.trace.pieces.len(), halves.map(|task| Place { task, is_in_table }));
                return Ok(Visit::Halved(exit, Cut { axis, at, note }));
            }
            _ => self.trace.cross_whole(grid, self.worker, (call, exit))?,
        };
        self.take(task, exit, crossing);
        Ok(Visit::Crossed(crossing.0))
    }

    fn first_half<'b>(&self, _: Self::Block<'b>, cut: Cut<Self::Note>) -> Self::Block<'b> {
        cut.note.1[0]
    }

    fn through_second_half(
        &mut self,
        _: Place,
        Cut { axis, note: (_, [first, mut second]), .. }: Cut<Self::Note>,
        _: Vertex,
        trace: impl FnOnce(&mut Self, Place) -> Result<Vertex, Stop>,
    ) -> Result<Vertex, Stop> {
        let before = self.solver.solve(self.worker, first.task)?;
        second.task.call.inputs[1 - axis] = before[1 - axis];
        trace(self, second).inspect_err(|_| self.solver.pin(first.task, before))
    }

    fn leave(&mut self, place: Place, cut: Cut<Self::Note>, [exit, entry]: [Vertex; 2]) {
        let Trace { pieces, script, .. } = &mut *self.trace;
        let piece = pieces.drain(cut.note.0..).reduce(|later, earlier| script.join(earlier, later));
        self.take(place.task, exit, (entry, piece.unwrap_or_default()));
    }
}
