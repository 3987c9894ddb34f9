//! Traces a best path back through the stripes of a finished pass.
//!
//! Solving a tile, or a block's first half, is mostly a look-up. A block that is left at the same
//! vertex, with the same inputs, has the same path, so that is remembered too and the script shares it.

use rustc_hash::FxHashMap;

use super::cache::{self, Axis, Boundary, Call, Task};
use super::front::Ruler;
use super::grid::{BlockTracer, Grid};
use super::solver::{Offset, Solver};
use super::stripe::{MemoFront, Tiling};
use super::worker::Worker;
use crate::budget::Held;
use crate::methods::band::{Overlap, Stop};
use crate::script::{Cut, Edit, Halving, Piece, Script, Vertex, Visit, trace_back};
use crate::terms::{Both, Error};

/// Leaves traced between looks at the budgets.
const CHECK_EVERY: u64 = 256;

/// A call, the vertex of its block at which the path leaves it, and the affine gap that it is in there.
type Departure = (Call, Vertex, Option<Edit>);

/// The vertex at which the path enters the block, its edits there, and the gap that it enters in.
type StripeCrossing = (Vertex, Piece, Option<Edit>);

/// A traceback, which can be interrupted for an eviction and taken up again.
pub(super) struct Trace<'t, 'a> {
    tracer: Box<dyn BlockTracer<'a> + 'a>,
    /// The affine gap that the path is in.
    gap: Option<Edit>,
    script: &'t mut Script,
    /// The path is known from this vertex on.
    at: Vertex,
    /// Its stretches, in the order in which they were found.
    pieces: Vec<Piece>,
    known: FxHashMap<Departure, StripeCrossing>,
    leaves: u64,
    /// Whether the memo has been evicted for the script, which has not fitted since.
    has_asked_for_room: bool,
    held: Held,
}

impl<'t, 'a> Trace<'t, 'a> {
    pub(super) fn new(
        grid: &Grid<'a>,
        script: &'t mut Script,
        at: Vertex,
        gap: Option<Edit>,
    ) -> Result<Self, Error> {
        let (tracer, (pieces, known)) = (grid.stepping.tracer()?, Default::default());
        let held = grid.budget.open("the edit script, beside the memo,");
        Ok(Self {
            tracer,
            gap,
            script,
            at,
            pieces,
            known,
            leaves: 0,
            has_asked_for_room: false,
            held,
        })
    }

    pub(super) fn resume(&mut self, grid: &Grid<'a>, front: &mut MemoFront) -> Result<(), Stop> {
        // An eviction renumbers the sides.
        self.known.clear();
        front.cache.restore(grid);
        let (worker, solver) = (&mut *grid.shift().worker, Solver { grid, cache: &front.cache });
        let [down, across] = [0, 1].both(|axis| Ruler::along(grid, axis));
        let (rows, columns) =
            (vec![down.whole()], vec![across.at_origin(across.whole(), &mut worker.cursor)]);
        let mut tracing = MemoTrace { trace: self, solver, worker };
        let whole = &mut vec![Tiling { rows, columns, is_banded: true, bottoms: None }];
        let (history, mut outcome) = (front.history.as_mut().unwrap_or(whole), Ok(()));
        while let Some(tiling) = history.last().filter(|_| outcome.is_ok()) {
            outcome = tracing.through_stripe(tiling);
            history.pop_if(|_| outcome.is_ok());
        }
        if outcome.is_ok() {
            self.pieces.push(Piece::Run(Edit::Insert, self.at[1]));
        }
        for piece in self.pieces.drain(..) {
            if grid.is_mirrored { self.script.append(piece) } else { self.script.prepend(piece) }
        }
        grid.budget.count("bytes of script", self.script.bytes() as u64);
        outcome
    }

    fn cross_whole(
        &mut self,
        grid: &Grid<'a>,
        worker: &mut Worker,
        call: Call,
        exit: Vertex,
    ) -> Result<StripeCrossing, Stop> {
        self.leaves += 1;
        if self.leaves.is_multiple_of(CHECK_EVERY) {
            self.check(grid)?;
        }
        let entry = self.tracer.cross(grid, worker, call, exit, &mut self.gap)?;
        Ok((entry, self.store_trail(grid), self.gap))
    }

    /// Takes the path to the top of a stripe that was filled whole.
    fn cross_filled(
        &mut self,
        grid: &Grid<'a>,
        tiling: &Tiling,
        bottoms: &[cache::Piece],
    ) -> Result<(), Stop> {
        self.check(grid)?;
        self.at = self.tracer.cross_filled(
            grid,
            [&tiling.rows, &tiling.columns, bottoms],
            self.at,
            &mut self.gap,
        )?;
        let piece = self.store_trail(grid);
        self.pieces.push(piece);
        Ok(())
    }

    fn store_trail(&mut self, grid: &Grid<'a>) -> Piece {
        if grid.is_mirrored {
            self.tracer.trail().reverse();
        }
        self.script.store(self.tracer.trail())
    }

    /// The known paths may have an eighth of the room. The memo makes way for the script.
    fn check(&mut self, grid: &Grid<'a>) -> Result<(), Stop> {
        let known = |known: &FxHashMap<_, _>| {
            3 * known.capacity() * size_of::<(Departure, StripeCrossing)>()
        };
        if known(&self.known) > grid.room() / 8 {
            self.known = FxHashMap::default();
        }
        let bytes = (2 * self.script.bytes() + known(&self.known)) as u128;
        let charged = self.held.set(bytes);
        let has_asked = std::mem::replace(&mut self.has_asked_for_room, charged.is_err());
        match charged {
            Err(_) if !has_asked && grid.bytes() as u128 > bytes => return Err(Stop::Full),
            charged => charged?,
        }
        let [rows, columns] = grid.lengths(grid.root);
        grid.budget.set_progress(1.0 - (self.at[0] as f64 + self.at[1] as f64) / (rows + columns));
        Ok(grid.budget.advance(0)?)
    }
}

#[derive(Clone, Copy)]
struct TraceSite {
    task: Task,
    offset: Offset,
    /// If it is half of a block that was solved in quarters, the axis that is still to be cut.
    pending: Option<Axis>,
    /// Whether it lies in a block that has earned a table.
    is_in_table: bool,
}

/// A traceback while it runs.
struct MemoTrace<'r, 't, 'a> {
    trace: &'r mut Trace<'t, 'a>,
    solver: Solver<'r, 'a>,
    worker: &'r mut Worker,
}

impl MemoTrace<'_, '_, '_> {
    /// Takes the path to the top of a stripe.
    fn through_stripe(&mut self, tiling: &Tiling) -> Result<(), Stop> {
        let mut solved = Vec::new();
        let end =
            Ruler::along(self.solver.grid, 1).end(tiling.columns[tiling.columns.len() - 1]).at;
        let beyond = self.trace.at[1].saturating_sub(end);
        self.trace.pieces.push(Piece::Run(Edit::Insert, beyond));
        self.trace.at[1] -= beyond;
        let outcome = match &tiling.bottoms {
            Some(bottoms) if self.solver.grid.can_fill(end - tiling.columns[0].start.at) => {
                self.trace.cross_filled(self.solver.grid, tiling, bottoms)
            }
            _ => self.through_tiles(tiling, &mut solved),
        };
        if outcome.is_err() {
            for (site, outputs) in solved {
                self.solver.pin(site.task, site.offset, outputs);
            }
        }
        outcome?;
        let above = self.trace.at[0] - tiling.rows[0].start.at;
        self.trace.pieces.push(Piece::Run(Edit::Delete, above));
        self.trace.at[0] -= above;
        Ok(())
    }

    /// Takes it to the top or to the left side. `solved` gets the tiles that this needs.
    fn through_tiles(
        &mut self,
        tiling: &Tiling,
        solved: &mut Vec<(TraceSite, Boundary)>,
    ) -> Result<(), Stop> {
        let before =
            |pieces: &[cache::Piece], at: u64| pieces.partition_point(|piece| piece.start.at < at);
        let size =
            [before(&tiling.rows, self.trace.at[0]), before(&tiling.columns, self.trace.at[1])];
        let (mut columns, mut sites) = (tiling.columns[..size[1]].to_vec(), Vec::new());
        for mut row in tiling.rows[..size[0]].iter().copied() {
            for column in &mut columns {
                let (task, offset) = cache::Piece::meet(row, *column);
                let site = TraceSite {
                    task,
                    offset: tiling.is_banded.then_some(offset),
                    pending: None,
                    is_in_table: false,
                };
                sites.push(site);
                if sites.len() < size[0] * size[1] {
                    [row.side, column.side] =
                        self.solver.solve_at(self.worker, task, site.offset)?;
                    solved.push((site, [row.side, column.side]));
                }
            }
        }
        loop {
            let at = self.trace.at;
            let (row @ 1.., column @ 1..) =
                (before(&tiling.rows, at[0]), before(&tiling.columns, at[1]))
            else {
                return Ok(());
            };
            let site = sites[(row - 1) * size[1] + column - 1];
            trace_back(self, site, [0, 1].both(|axis| at[axis] - site.task.corner[axis]))?;
        }
    }

    fn may_recur(&self, call: Call) -> bool {
        (0..2).any(|axis| self.solver.grid.shapes[axis].node(call.block[axis]).occurrences > 1.0)
    }

    /// Takes the path across a block.
    fn take(
        &mut self,
        task: Task,
        (exit, gap): (Vertex, Option<Edit>),
        crossing @ (entry, piece, entering): StripeCrossing,
    ) {
        if self.may_recur(task.call) {
            self.trace.known.insert((task.call, exit, gap), crossing);
        }
        self.trace.at = [0, 1].both(|axis| task.corner[axis] + entry[axis]);
        self.trace.pieces.push(piece);
        self.trace.gap = entering;
    }
}

impl Halving for MemoTrace<'_, '_, '_> {
    type Block<'b> = TraceSite;
    /// How many pieces came before the block, its halves, and the gap in which the path leaves it.
    type Note = (usize, [TraceSite; 2], Option<Edit>);
    type Stop = Stop;

    fn visit(&mut self, site: TraceSite, exit: Vertex) -> Result<Visit<Self::Note>, Stop> {
        let (TraceSite { task, offset, pending, is_in_table }, solver) = (site, &self.solver);
        let (call, block, grid) = (task.call, task.call.block, solver.grid);
        let gap = self.trace.gap;
        let known =
            self.may_recur(call).then(|| self.trace.known.get(&(call, exit, gap))).flatten();
        let is_whole = || call.flat_axis().is_some() || grid.is_for_the_kernel(block, is_in_table);
        let crossing =
            match (known, pending.or(grid.axis(block))) {
                (Some(&crossing), _) => crossing,
                (None, Some(axis)) if !is_whole() => {
                    let is_in_table = is_in_table || grid.table(block).is_some();
                    let offset = offset.filter(|_| solver.overlap(&task, offset) != Overlap::Whole);
                    let later = offset.map(|offset| solver.later_offset(&task, axis, offset));
                    let is_quartered =
                        pending.is_none() && offset.is_none() && grid.cuts(block) == [true; 2];
                    let pending = is_quartered.then_some(1 - axis);
                    let [first, second] = solver.halves(task, axis);
                    let halves = [(first, offset), (second, later)]
                        .both(|(task, offset)| TraceSite { task, offset, pending, is_in_table });
                    let at = second.corner[axis] - task.corner[axis];
                    return Ok(Visit::Halved(
                        exit,
                        Cut { axis, at, note: (self.trace.pieces.len(), halves, gap) },
                    ));
                }
                _ => self.trace.cross_whole(grid, self.worker, call, exit)?,
            };
        self.take(task, (exit, gap), crossing);
        Ok(Visit::Crossed(crossing.0))
    }

    fn first_half<'b>(&self, _: Self::Block<'b>, cut: Cut<Self::Note>) -> Self::Block<'b> {
        cut.note.1[0]
    }

    fn through_second_half(
        &mut self,
        _: TraceSite,
        Cut { axis, note: (_, [first, mut second], _), .. }: Cut<Self::Note>,
        _: Vertex,
        trace: impl FnOnce(&mut Self, TraceSite) -> Result<Vertex, Stop>,
    ) -> Result<Vertex, Stop> {
        let before =
            match first.pending.filter(|_| self.solver.grid.memo.recall(first.task.call).is_none())
            {
                Some(axis) => self.solver.solve_halves(self.worker, first.task, axis)?,
                None => self.solver.solve_at(self.worker, first.task, first.offset)?,
            };
        second.task.call.inputs[1 - axis] = before[1 - axis];
        trace(self, second).inspect_err(|_| self.solver.pin(first.task, first.offset, before))
    }

    fn leave(&mut self, site: TraceSite, cut: Cut<Self::Note>, [exit, entry]: [Vertex; 2]) {
        let (Trace { pieces, script, .. }, is_mirrored) =
            (&mut *self.trace, self.solver.grid.is_mirrored);
        let piece = pieces.drain(cut.note.0..).reduce(|known, new| match is_mirrored {
            true => script.join(known, new),
            false => script.join(new, known),
        });
        self.take(
            site.task,
            (exit, cut.note.2),
            (entry, piece.unwrap_or_default(), self.trace.gap),
        );
    }
}
