//! The memoised recursion: a block and its inputs give its outputs.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use super::band::{GainBand, Overlap, Point};
use super::grid::Grid;
use super::memo::{Block, Boundary, Call, Milestone};
use super::shape::NodeId;
use super::shared::SharedMap;
use super::task::{Axis, Corner, Task};
use super::worker::{Stop, Worker};
use crate::budget::{Region, lock};
use crate::kernel::Step;

/// Counted work of a look-up, and of splitting a block and joining its outputs.
const LOOK_UP: f64 = 50.0;
const SPLIT: f64 = 200.0;

/// Two quarters run side by side if the quarter before them took this much work.
const WORTH_A_THREAD: f64 = 40_000.0;

/// One pass over a band, which can be interrupted and taken up again.
pub(super) struct BandPass {
    pub(super) band: GainBand,
    /// Answers for blocks on the band's edge, which hold only at their offset.
    pub(super) edges: SharedMap<(Call, i128), Boundary>,
    pub(super) milestones: Mutex<Vec<Milestone>>,
}

pub(super) struct Solver<'s, 'a, S: Step> {
    pub(super) grid: &'s Grid<'a, S>,
    pub(super) pass: &'s BandPass,
}

impl<'a, S: Step> Solver<'_, 'a, S> {
    pub(super) fn solve(
        &self,
        worker: &mut Worker<'a, S>,
        mut task: Task,
    ) -> Result<Boundary, Stop> {
        worker.work += LOOK_UP;
        let call = task.call;
        match self.overlap(&task) {
            Overlap::Outside => return Ok(call.inputs),
            Overlap::Edge => return self.solve_edge(worker, task),
            Overlap::Whole => task.corner.gain = None,
        }
        if let Some(outputs) = self.grid.memo.recall(call) {
            worker.counts.hits += 1;
            self.grid.paint(&task, Region::Memo);
            return Ok(outputs);
        }
        self.grid.check(worker, || self.pass.edges.bytes())?;
        let outputs =
            self.grid.solve_anew(worker, &task, |worker, axis| self.split(worker, task, axis))?;
        self.grid.memo.remember(call, outputs);
        Ok(outputs)
    }

    /// The task, told whether it lies wholly in the band.
    pub(super) fn placed(&self, mut task: Task) -> Task {
        task.corner.gain = task.corner.gain.filter(|_| self.overlap(&task) != Overlap::Whole);
        task
    }

    fn overlap(&self, task: &Task) -> Overlap {
        if task.corner.gain.is_none() {
            return Overlap::Whole;
        }
        match self.pass.band.overlap(task.corner.at, self.grid.size(task.call.block)) {
            Overlap::Edge if self.grid.axis(task.call.block).is_none() => Overlap::Whole,
            overlap => overlap,
        }
    }

    fn solve_edge(&self, worker: &mut Worker<'a, S>, task: Task) -> Result<Boundary, Stop> {
        let Task { call, corner: Corner { at, gain, .. } } = task;
        let key = (call, at.v - at.u);
        let outputs = match self.pass.edges.visit(key, |outputs| *outputs) {
            Some(outputs) => {
                self.paint_edge(&task);
                outputs
            }
            None => {
                self.grid.check(worker, || self.pass.edges.bytes())?;
                worker.work += SPLIT;
                let outputs = self.split(worker, task, self.grid.axis(call.block).unwrap_or(0))?;
                self.pass.edges.upsert(key, || outputs, |outputs| *outputs)
            }
        };
        let (sides, size) = (&self.grid.memo.sides, self.grid.size(call.block));
        let gain = gain.unwrap_or(0) + sides.total(call.inputs[0]) + sides.total(outputs[1]);
        match self.pass.band.outrun(Point { u: at.u + size.u, v: at.v + size.v }, gain) {
            Some(slack) => Err(Stop::TooNarrow { slack }),
            None => Ok(outputs),
        }
    }

    /// Marks the part of a remembered block that lies in the band.
    fn paint_edge(&self, task: &Task) {
        let Some(canvas) = self.grid.canvas else { return };
        let (block, Corner { vertex, at, .. }) = (task.call.block, task.corner);
        let (size, lengths) = (self.grid.size(block), self.grid.lengths(block));
        canvas.paint_where(self.grid.extent(task), Region::Memo, |point| {
            let [down, across] =
                [0, 1].map(|axis| (point[axis] - vertex[axis] as f64) / lengths[axis]);
            let (u, v) = ((down * size.u as f64) as i128, (across * size.v as f64) as i128);
            self.pass.band.overlap(Point { u: at.u + u, v: at.v + v }, Point::default())
                != Overlap::Outside
        });
    }

    /// The two halves of a task. The second's input from the first is still to be filled in.
    pub(super) fn halves(&self, task: Task, axis: Axis) -> [Task; 2] {
        let (shape, sides) = (&self.grid.shapes[axis], &self.grid.memo.sides);
        let whole = task.call.block[axis];
        let nodes: [NodeId; 2] = shape.node(whole).children.unwrap_or([whole; 2]);
        let inputs = sides.split(task.call.inputs[axis]);
        let mut halves = [task; 2];
        for (half, (node, input)) in halves.iter_mut().zip(nodes.into_iter().zip(inputs)) {
            (half.call.block[axis], half.call.inputs[axis]) = (node, input);
        }
        let corner = &mut halves[1].corner;
        corner.pass(shape.node(nodes[0]), axis);
        corner.gain = corner.gain.map(|gain| gain + sides.total(inputs[0]));
        halves
    }

    fn split(&self, worker: &mut Worker<'a, S>, task: Task, axis: Axis) -> Result<Boundary, Stop> {
        worker.work += SPLIT;
        let (other, [first, mut second]) = (1 - axis, self.halves(task, axis));
        let turns = |half: &Task| self.grid.axis(half.call.block) == Some(other);
        if self.grid.is_parallel
            && self.is_large(task.call.block)
            && turns(&first)
            && turns(&second)
        {
            return self.split_in_four(worker, [first, second], axis);
        }
        let before = self.solve(worker, first)?;
        second.call.inputs[other] = before[other];
        let mut outputs = self.solve(worker, second).inspect_err(|_| self.pin(first, before))?;
        outputs[axis] =
            self.grid.memo.sides.join([before[axis], outputs[axis]], &mut worker.cursor);
        Ok(outputs)
    }

    fn is_large(&self, block: Block) -> bool {
        let [rows, columns] = self.grid.lengths(block);
        self.grid.speed.price(rows, columns) >= 8.0 * WORTH_A_THREAD
    }

    /// The two quarters on the anti-diagonal depend only on the first, so they may run at once.
    fn split_in_four(
        &self,
        worker: &mut Worker<'a, S>,
        halves: [Task; 2],
        axis: Axis,
    ) -> Result<Boundary, Stop> {
        let (other, sides) = (1 - axis, &self.grid.memo.sides);
        worker.work += SPLIT;
        let [first, mut across] = self.halves(halves[0], other);
        let (start, mut along) = (worker.work, halves[1]);
        let early = self.solve(worker, first)?;
        let is_heavy = worker.work - start >= WORTH_A_THREAD;

        across.call.inputs[axis] = early[axis];
        (along.call.block[other], along.call.inputs[other]) =
            (first.call.block[other], early[other]);
        let middle = if is_heavy {
            let aside = || {
                let helper = &mut *self.grid.workers.take();
                let (work, sides) = (helper.work, helper.cursor.used);
                let outputs = self.solve(helper, across);
                self.grid.report(helper);
                (outputs, (helper.work - work, helper.cursor.used - sides))
            };
            let (own, (outputs, work)) = rayon::join(|| self.solve(worker, along), aside);
            worker.absorb(work);
            [own, outputs]
        } else {
            [self.solve(worker, along), self.solve(worker, across)]
        };
        let pin_finished = |finished: [Option<Boundary>; 2]| {
            self.pin(first, early);
            for (task, outputs) in [along, across].into_iter().zip(finished) {
                outputs.into_iter().for_each(|outputs| self.pin(task, outputs));
            }
        };
        let finished = [0, 1].map(|at| middle[at].as_ref().ok().copied());
        let [below, beside] = middle;
        let (below, beside) =
            below.and_then(|below| Ok((below, beside?))).inspect_err(|_| pin_finished(finished))?;

        let mut last = along;
        last.call.block[other] = across.call.block[other];
        (last.call.inputs[axis], last.call.inputs[other]) = (below[axis], beside[other]);
        last.corner.pass(self.grid.shapes[other].node(first.call.block[other]), other);
        last.corner.gain = along.corner.gain.map(|gain| gain + sides.total(early[other]));
        let mut outputs = self.solve(worker, last).inspect_err(|_| pin_finished(finished))?;
        outputs[axis] = sides.join([beside[axis], outputs[axis]], &mut worker.cursor);
        outputs[other] = sides.join([below[other], outputs[other]], &mut worker.cursor);
        Ok(outputs)
    }

    #[cold]
    pub(super) fn pin(&self, task: Task, outputs: Boundary) {
        let at = task.corner.at;
        let edge = match self.overlap(&task) {
            Overlap::Outside => return,
            Overlap::Edge => Some(at.v - at.u),
            Overlap::Whole => None,
        };
        let share = self.pass.band.share(at, self.grid.size(task.call.block));
        lock(&self.pass.milestones).push(Milestone { call: task.call, edge, outputs, share });
    }
}

impl BandPass {
    pub(super) fn new(band: GainBand) -> Self {
        Self { band, edges: SharedMap::default(), milestones: Mutex::default() }
    }

    /// The share of the band that was done when the pass was last interrupted.
    pub(super) fn progress(&self) -> f64 {
        lock(&self.milestones).iter().map(|milestone| milestone.share).sum()
    }

    /// Puts the milestones back into the memo, and returns the task of the whole grid.
    pub(super) fn restore<S: Step>(&self, grid: &Grid<'_, S>) -> Task {
        for Milestone { call, edge, outputs, .. } in lock(&self.milestones).drain(..) {
            match edge {
                Some(offset) => self.edges.upsert((call, offset), || outputs, |_| ()),
                None => grid.memo.remember(call, outputs),
            }
        }
        grid.edge_bytes.store(self.edges.bytes(), Relaxed);
        Task { call: grid.root, corner: Corner { gain: Some(0), ..Corner::default() } }
    }

    /// Goes on, and returns the gain at the end of the grid.
    pub(super) fn resume<S: Step>(&self, grid: &Grid<'_, S>) -> Result<i128, Stop> {
        let task = self.restore(grid);
        let worker = &mut *grid.workers.take();
        let outputs = Solver { grid, pass: self }.solve(worker, task);
        grid.report(worker);
        Ok(grid.memo.sides.total(outputs?[1]))
    }
}
