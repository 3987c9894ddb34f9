//! The memoised recursion: a block and its inputs give its outputs.
//!
//! A stripe that is taller than the band is wide has blocks outside the band. Such a block hands its
//! inputs on as its outputs. Those need not be the gains of real paths, but they stay within the
//! ceilings, so nothing that comes of them can reach the floor.

use std::sync::Mutex;

use super::cache::{Axis, Boundary, Call, Milestone, Task};
use super::choice::Way;
use super::grid::Grid;
use super::shape::NodeId;
use super::shared::SharedMap;
use super::worker::{Unfinished, Worker};
use crate::budget::{Region, lock, side_by_side};
use crate::methods::band::{Gain, GainBand, Overlap, Stop};
use crate::script::Vertex;
use crate::terms::Both;

/// Counted work of a look-up, and of splitting a block and joining its outputs.
const LOOK_UP: f64 = 50.0;
const SPLIT: f64 = 300.0;

/// Two quarters run side by side if the quarter before them took this much work.
const WORTH_A_THREAD: f64 = 40_000.0;

/// What one front keeps of its recursions.
#[derive(Default)]
pub(super) struct Cache {
    pub(super) band: GainBand,
    /// About how much of the grid that covers.
    pub(super) band_share: f64,
    /// Answers for blocks on the band's edge, which hold only at their offset.
    pub(super) edges: SharedMap<(Call, Gain), Boundary>,
    pub(super) milestones: Mutex<Vec<Milestone>>,
    pub(super) unfinished: Unfinished,
}

impl Cache {
    /// Puts the milestones back into the memo.
    pub(super) fn restore(&self, grid: &Grid<'_>) {
        for Milestone { call, edge, outputs } in lock(&self.milestones).drain(..) {
            match edge {
                Some(offset) => self.edges.upsert((call, offset), || outputs, |_| ()),
                None if grid.memo.recall(call).is_none() => grid.memo.remember(call, outputs),
                None => {}
            }
        }
    }
}

/// A task's offset, while it may be on the band's edge.
pub(super) type Offset = Option<Gain>;

pub(super) struct Solver<'s, 'a> {
    pub(super) grid: &'s Grid<'a>,
    pub(super) cache: &'s Cache,
}

impl<'a> Solver<'_, 'a> {
    #[inline(always)]
    fn solve(&self, worker: &mut Worker, task: Task) -> Result<Boundary, Stop> {
        if task.call.flat_axis().is_some() {
            return Ok(task.call.inputs);
        }
        worker.work += LOOK_UP;
        let Some(outputs) = self.grid.memo.recall(task.call) else {
            return self.solve_anew(worker, task.call, task.corner);
        };
        worker.counts.hits += 1;
        worker.area += self.grid.lengths(task.call.block).iter().product::<f64>();
        self.grid.paint(task, Region::Memo);
        Ok(outputs)
    }

    /// It takes the task in parts, which fit registers.
    fn solve_anew(
        &self,
        worker: &mut Worker,
        call: Call,
        corner: Vertex,
    ) -> Result<Boundary, Stop> {
        let (grid, block, task) = (self.grid, call.block, Task { call, corner });
        grid.check(worker, || self.cache.edges.bytes())?;
        let choice = grid.choose(worker, block);
        let before = worker.done() - self.cache.unfinished.take(block, corner);
        let outputs = if choice.way == Way::Split {
            self.split(worker, task, choice.has_record && choice.quote.apply.is_some())
                .inspect_err(|_| self.cache.unfinished.add(block, corner, worker.done() - before))?
        } else {
            let table = (choice.way == Way::Table).then(|| grid.table(block)).flatten();
            worker.work +=
                choice.quote.apply.filter(|_| table.is_some()).unwrap_or(choice.quote.fill);
            grid.stepping.solve_whole(grid, worker, &task, table.as_deref())
        };
        grid.memo.remember(task.call, outputs);
        let done = worker.done() - before;
        if let Some(record) = grid.learn(worker, block, choice, done)
            && let Some(prices) = grid.prices.filter(|_| !grid.is_tracing)
        {
            grid.consider_table(block, record, prices, self.cache.band_share)?;
        }
        Ok(outputs)
    }

    /// Solves the part of a block that lies in the band.
    #[inline(always)]
    pub(super) fn solve_at(
        &self,
        worker: &mut Worker,
        task: Task,
        offset: Offset,
    ) -> Result<Boundary, Stop> {
        match offset.map(|offset| (self.overlap(&task, Some(offset)), offset)) {
            Some((Overlap::Outside, _)) => Ok(task.call.inputs),
            Some((Overlap::Edge, offset)) => self.solve_edge(worker, task, offset),
            _ => self.solve(worker, task),
        }
    }

    fn solve_edge(&self, worker: &mut Worker, task: Task, offset: Gain) -> Result<Boundary, Stop> {
        let edges = &self.cache.edges;
        worker.work += LOOK_UP;
        if let Some(outputs) = edges.visit((task.call, offset), |outputs| *outputs) {
            self.paint_edge(&task, offset);
            return Ok(outputs);
        }
        self.grid.check(worker, || edges.bytes())?;
        let axis = self.grid.axis(task.call.block).unwrap_or(0);
        let later = self.later_offset(&task, axis, offset);
        let outputs = self.one_after_the_other(
            worker,
            self.halves(task, axis),
            axis,
            [offset, later].map(Some),
        )?;
        Ok(edges.upsert((task.call, offset), || outputs, |outputs| *outputs))
    }

    pub(super) fn overlap(&self, task: &Task, offset: Offset) -> Overlap {
        let (block, Some(offset)) = (task.call.block, offset) else { return Overlap::Whole };
        match self.cache.band.overlap(offset, self.grid.ceilings_of(block)) {
            Overlap::Edge if task.call.flat_axis().is_some() || self.grid.axis(block).is_none() => {
                Overlap::Whole
            }
            overlap => overlap,
        }
    }

    /// Marks the part of a remembered block that lies in the band.
    fn paint_edge(&self, task: &Task, offset: Gain) {
        let [u, v] = self.grid.ceilings_of(task.call.block).both(|ceiling| ceiling as f64);
        self.grid.paint_where(task, Region::Memo, &|[down, across]| {
            let offset = offset + (across * v - down * u) as Gain;
            self.cache.band.overlap(offset, [0; 2]) != Overlap::Outside
        });
    }

    /// The two halves of a task. The second's input from the first is still to be filled in.
    #[inline(always)]
    pub(super) fn halves(&self, task: Task, axis: Axis) -> [Task; 2] {
        let (shape, whole) = (&self.grid.shapes[axis], task.call.block[axis]);
        let nodes: [NodeId; 2] = shape.node(whole).children.unwrap_or([whole; 2]);
        let inputs = self.grid.memo.sides.split(task.call.inputs[axis]);
        let (mut first, mut second) = (task, task);
        (first.call.block[axis], first.call.inputs[axis]) = (nodes[0], inputs[0]);
        (second.call.block[axis], second.call.inputs[axis]) = (nodes[1], inputs[1]);
        second.corner[axis] += shape.node(nodes[0]).len;
        [first, second]
    }

    /// The offset of the second half.
    pub(super) fn later_offset(&self, task: &Task, axis: Axis, offset: Gain) -> Gain {
        let shape = &self.grid.shapes[axis];
        let halves = shape.node(task.call.block[axis]).children;
        offset + [-1, 1][axis] * halves.map_or(0, |[first, _]| shape.node(first).ceiling)
    }

    #[inline(always)]
    fn split(
        &self,
        worker: &mut Worker,
        task: Task,
        may_earn_tables: bool,
    ) -> Result<Boundary, Stop> {
        worker.counts.splits += 1;
        // With a known axis, the halves stay in registers.
        match self.grid.cuts(task.call.block) {
            // Where tables are earned, a half may have one, and steps are few.
            [true, true] if may_earn_tables && !self.grid.is_parallel => {
                let axis = self.grid.axis(task.call.block).unwrap_or(0);
                self.solve_halves(worker, task, axis)
            }
            [true, true] => self.in_quarters(worker, task),
            [true, false] => self.one_after_the_other(worker, self.halves(task, 0), 0, [None; 2]),
            [false, _] => self.one_after_the_other(worker, self.halves(task, 1), 1, [None; 2]),
        }
    }

    /// Solves a block by its halves along `axis`, without asking the memo for the whole.
    #[inline(never)]
    pub(super) fn solve_halves(
        &self,
        worker: &mut Worker,
        task: Task,
        axis: Axis,
    ) -> Result<Boundary, Stop> {
        self.one_after_the_other(worker, self.halves(task, axis), axis, [None; 2])
    }

    #[inline(always)]
    fn one_after_the_other(
        &self,
        worker: &mut Worker,
        [first, mut second]: [Task; 2],
        axis: Axis,
        offsets: [Offset; 2],
    ) -> Result<Boundary, Stop> {
        worker.work += SPLIT;
        let before = self.solve_at(worker, first, offsets[0])?;
        second.call.inputs[1 - axis] = before[1 - axis];
        let mut outputs = self
            .solve_at(worker, second, offsets[1])
            .inspect_err(|_| self.pin(first, offsets[0], before))?;
        outputs[axis] =
            self.grid.memo.sides.join([before[axis], outputs[axis]], &mut worker.cursor);
        Ok(outputs)
    }

    /// Halves that are not remembered would seldom be asked for, and this takes half the steps.
    #[inline(always)]
    fn in_quarters(&self, worker: &mut Worker, task: Task) -> Result<Boundary, Stop> {
        worker.work += 1.5 * SPLIT;
        let ([top, bottom], [left, right]) = (self.halves(task, 0), self.halves(task, 1));
        let (first, mut beside) = (top.with_columns_of(left), top.with_columns_of(right));
        let (mut below, mut last) = (bottom.with_columns_of(left), bottom.with_columns_of(right));
        let (start, sides) = (worker.work, &self.grid.memo.sides);
        sides.warm(last.call.inputs);
        let early = self.solve(worker, first)?;
        [beside.call.inputs[0], below.call.inputs[1]] = early;
        let middle = if self.grid.is_parallel && worker.work - start >= WORTH_A_THREAD {
            self.solve_both(worker, [beside, below])
        } else {
            self.grid.memo.warm(below.call);
            match self.solve(worker, beside) {
                Ok(upper) => self
                    .solve(worker, below)
                    .map(|lower| [upper, lower])
                    .inspect_err(|_| self.pin(beside, None, upper)),
                Err(stop) => Err(stop),
            }
        };
        let [upper, lower] = middle.inspect_err(|_| self.pin(first, None, early))?;
        last.call.inputs = [lower[0], upper[1]];
        let late = self.solve(worker, last).inspect_err(|_| {
            for (task, outputs) in [(first, early), (beside, upper), (below, lower)] {
                self.pin(task, None, outputs);
            }
        })?;
        let halves = [[upper[0], late[0]], [lower[1], late[1]]];
        sides.warm_join(halves[0]);
        sides.warm_join(halves[1]);
        Ok([sides.join(halves[0], &mut worker.cursor), sides.join(halves[1], &mut worker.cursor)])
    }

    /// Solves two tasks that do not depend on each other, on two threads if one is free.
    #[inline(never)]
    fn solve_both(&self, worker: &mut Worker, tasks: [Task; 2]) -> Result<[Boundary; 2], Stop> {
        let aside = || {
            let helper = &mut *self.grid.shift().worker;
            let before = helper.done();
            let outputs = self.solve(helper, tasks[1]);
            (outputs, helper.done() - before)
        };
        let (own, (other, done)) = side_by_side(|| self.solve(worker, tasks[0]), aside);
        worker.absorb(done);
        match (own, other) {
            (Ok(own), Ok(other)) => Ok([own, other]),
            (Ok(own), Err(stop)) => Err(stop).inspect_err(|_| self.pin(tasks[0], None, own)),
            (Err(stop), other) => {
                other.into_iter().for_each(|other| self.pin(tasks[1], None, other));
                Err(stop)
            }
        }
    }

    /// Keeps a finished task through an interruption.
    #[cold]
    pub(super) fn pin(&self, task: Task, offset: Offset, outputs: Boundary) {
        let edge = match self.overlap(&task, offset) {
            Overlap::Outside => return,
            Overlap::Edge => offset,
            Overlap::Whole => None,
        };
        lock(&self.cache.milestones).push(Milestone { call: task.call, edge, outputs });
    }
}
