//! The grid as the search sees it: two shapes, the memo, and the budgets.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use dist_tables::{Gains, SuccinctTable, SuccinctWorkspace};
use rustc_hash::FxHashMap;

use super::arena::Cursor;
use super::band::Point;
use super::forest::Sharing;
use super::memo::{Block, Boundary, Call, Memo};
use super::shape::Shape;
use super::sides::MOST_BYTES;
use super::task::{Axis, Task};
use super::worker::{Stop, Worker};
use crate::budget::{Budget, Canvas, Held, Pool, Region};
use crate::engines::tables::Prices;
use crate::kernel::{Kernels, Speed, Step};
use crate::problem::Problem;
use crate::terms::Error;

/// The work between looks at the budgets.
const CHECK_EVERY: f64 = 100_000.0;

pub(super) struct Grid<'a, S: Step> {
    pub(super) shapes: [Arc<Shape>; 2],
    /// Where the memo came from and goes back to, in a matrix.
    sharing: Option<Sharing<'a>>,
    /// The whole grid, with sides of zeros.
    pub(super) root: Call,
    pub(super) memo: Memo<S>,
    pub(super) gains: &'a Gains,
    pub(super) speed: Speed,
    /// The prices of tables, where the gains allow them.
    pub(super) prices: Option<Prices>,
    pub(super) workers: Pool<'a, Worker<'a, S>>,
    pub(super) workspaces: Pool<'a, SuccinctWorkspace>,
    pub(super) budget: &'a Budget,
    pub(super) canvas: Option<&'a Canvas>,
    /// A traceback solves few blocks again, so it uses every table that there is and builds none.
    pub(super) is_tracing: bool,
    pub(super) is_parallel: bool,
    /// About how much of the grid the band of the running pass covers.
    pub(super) band_share: f64,
    /// All counted work so far, and the figure at which the pass pauses.
    pub(super) work: AtomicU64,
    pub(super) pause_at: u64,
    /// What the memo takes of the budget.
    pub(super) held: Held,
    pub(super) edge_bytes: AtomicUsize,
}

impl<'a, S: Step> Grid<'a, S> {
    pub(super) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        gains: &'a Gains,
        shapes: [Arc<Shape>; 2],
        root: Block,
        sharing: Option<Sharing<'a>>,
    ) -> Self {
        let kernels = Kernels::of(problem, gains);
        let memo = sharing.and_then(|sharing| sharing.take_memo()).unwrap_or_default();

        Self {
            root: Self::root(&shapes, root, &memo),
            held: budget.open("the memo"),
            sharing,
            shapes,
            memo,
            gains,
            speed: kernels.speed(),
            prices: SuccinctTable::blow_up_of(gains).ok().map(Prices::new),
            workers: Pool::new(move || Worker::new(kernels.make())),
            workspaces: Pool::new(|| problem.settings.succinct_workspace()),
            budget,
            canvas: budget.canvas(),
            is_tracing: false,
            is_parallel: rayon::current_num_threads() > 1,
            band_share: 1.0,
            work: 0.into(),
            pause_at: 0,
            edge_bytes: 0.into(),
        }
    }

    pub(super) fn root(shapes: &[Arc<Shape>; 2], block: Block, memo: &Memo<S>) -> Call {
        let (mut flats, mut cursor) = (FxHashMap::default(), Cursor::default());
        let flat = |axis: Axis| {
            flats.clear();
            memo.sides.flat(&shapes[axis], block[axis], &mut flats, &mut cursor)
        };
        Call { block, inputs: [0, 1].map(flat) }
    }

    /// Where to split a block: along its longer string, unless both are leaves.
    #[inline]
    pub(super) fn axis(&self, [x, y]: Block) -> Option<Axis> {
        let (x, y) = (self.shapes[0].node(x), self.shapes[1].node(y));
        if x.len >= y.len { x.children.map(|_| 0) } else { y.children.map(|_| 1) }
    }

    #[inline]
    pub(super) fn lengths(&self, block: Block) -> [f64; 2] {
        [0, 1].map(|axis| self.shapes[axis].node(block[axis]).len as f64)
    }

    #[inline]
    pub(super) fn size(&self, [x, y]: Block) -> Point {
        Point { u: self.shapes[0].node(x).ceiling, v: self.shapes[1].node(y).ceiling }
    }

    /// The rows and the columns of a task.
    pub(super) fn extent(&self, task: &Task) -> [Range<u64>; 2] {
        [0, 1].map(|axis| {
            let start = task.corner.vertex[axis];
            start..start + self.shapes[axis].node(task.call.block[axis]).len
        })
    }

    #[inline]
    pub(super) fn paint(&self, task: &Task, region: Region) {
        if let Some(canvas) = self.canvas {
            canvas.paint(self.extent(task), region);
        }
    }

    pub(super) fn flatten(&self, boundary: Boundary, steps: &mut [Vec<S>; 2]) {
        for (steps, side) in steps.iter_mut().zip(boundary) {
            steps.clear();
            self.memo.sides.flatten(side, steps);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.memo.bytes() + self.edge_bytes.load(Relaxed)
    }

    /// The bytes that the memo and its tables could take now.
    pub(super) fn room(&self) -> usize {
        usize::try_from(self.held.most().min(MOST_BYTES)).unwrap_or(usize::MAX)
    }

    /// Charges the memo, with room for its tables to double.
    pub(super) fn charge(&self) -> Result<(), Error> {
        self.held.set(self.bytes() as u128 * 3 / 2)
    }

    /// Interrupts the pass if a budget says so.
    #[inline]
    pub(super) fn check(
        &self,
        worker: &mut Worker<'a, S>,
        edge_bytes: impl FnOnce() -> usize,
    ) -> Result<(), Stop> {
        if worker.work - worker.reported < CHECK_EVERY {
            return Ok(());
        }
        self.report(worker);
        self.budget.advance(0)?;
        self.edge_bytes.store(edge_bytes(), Relaxed);
        // The rest is for what an eviction keeps, and for building and applying tables.
        if self.bytes() > self.room() / 2 || self.charge().is_err() {
            Err(Stop::Full)
        } else if self.work.load(Relaxed) >= self.pause_at {
            Err(Stop::Paused)
        } else {
            Ok(())
        }
    }

    pub(super) fn report(&self, worker: &mut Worker<'a, S>) {
        self.work.fetch_add((worker.work - worker.reported) as u64, Relaxed);
        worker.reported = worker.work;
        let counts = std::mem::take(&mut worker.counts);
        for (name, count) in [
            ("blocks from the memo", counts.hits),
            ("blocks split", counts.splits),
            ("blocks filled", counts.filled),
            ("cells", counts.cells),
            ("tables applied", counts.applied),
        ] {
            self.budget.add(name, count);
        }
    }
}

impl<S: Step> Drop for Grid<'_, S> {
    fn drop(&mut self) {
        if let Some(sharing) = self.sharing {
            _ = self.held.set(0);
            sharing.keep_memo(std::mem::take(&mut self.memo), self.budget);
        }
    }
}
