//! The grid as the recursion sees it: two shapes, the memo, and the budgets.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use block_ed_kernels::Speed;
use dist_tables::{SuccinctTable, SuccinctWorkspace};

use super::cache::{Axis, Block, Boundary, Call, Memo, Piece, Task};
use super::forest::Sharing;
use super::leaves::SideId;
use super::shape::{Node, NodeId, Shape};
use super::sides::{Cursor, LeafTotal, MOST_BYTES};
use super::worker::Worker;
use crate::budget::{Borrowed, Budget, Canvas, Held, Pool, Region};
use crate::methods::band::{FrontSteps, Gain, Stop};
use crate::methods::tables::Prices;
use crate::problem::{Exact, Problem};
use crate::script::{Edit, Trail, Vertex};
use crate::terms::{Both, Error};

/// The work between looks at the budgets.
const CHECK_EVERY: f64 = 100_000.0;

/// An eviction keeps this share of the room for tables, and as much for answers.
const KEPT_SHARE: usize = 12;

/// With less room than this many times the live sides, nearly all time would go into evicting.
pub(super) const ELBOW_ROOM: usize = 6;

/// All that depends on the type of a step. The recursion itself sees only ids of sides, so it is compiled once.
pub(super) trait Stepping<'a>: Sync {
    fn step_bytes(&self) -> usize;

    fn leaf_total(&self) -> LeafTotal;

    /// The grid's first row along B's first `node`.
    fn origin(&self, grid: &Grid<'a>, node: NodeId, cursor: &mut Cursor) -> SideId;

    /// The steps along some pieces of B.
    fn steps(&self, grid: &Grid<'a>, pieces: &[Piece]) -> Box<dyn FrontSteps>;

    /// Solves a block without splitting it: by `table` or, without one, by the kernel.
    fn solve_whole(
        &self,
        grid: &Grid<'a>,
        worker: &mut Worker,
        task: &Task,
        table: Option<&SuccinctTable>,
    ) -> Boundary;

    /// The rows that the kernel takes at a time, in a stripe of this width.
    fn stripe_rows(&self, width: usize, threads: usize) -> Option<usize>;

    /// Fills a stripe, which turns the sides of its rows and of its columns into the opposite ones. An error leaves them
    /// as they were.
    fn fill(&self, grid: &Grid<'a>, pieces: [&mut [Piece]; 2]) -> Result<(), Error>;

    fn tracer(&self) -> Result<Box<dyn BlockTracer<'a> + 'a>, Error>;
}

/// Follows a best path back through the steps of blocks. `gap` is the affine gap that the path is in.
pub(super) trait BlockTracer<'a> {
    /// Returns where the path from `exit` meets the top or the left side of a block.
    fn cross(
        &mut self,
        grid: &Grid<'a>,
        worker: &mut Worker,
        call: Call,
        exit: Vertex,
        gap: &mut Option<Edit>,
    ) -> Result<Vertex, Error>;

    /// Returns where the path from `exit` meets the top of a stripe that was filled. Both count from the grid's corner.
    fn cross_filled(
        &mut self,
        grid: &Grid<'a>,
        rows_tops_and_bottoms: [&[Piece]; 3],
        exit: Vertex,
        gap: &mut Option<Edit>,
    ) -> Result<Vertex, Error>;

    /// The edits that it has found.
    fn trail(&mut self) -> &mut Trail;
}

pub(super) struct Grid<'a> {
    pub(super) shapes: [Arc<Shape>; 2],
    /// Where the memo came from and goes back to, in a matrix.
    sharing: Option<Sharing<'a>>,
    /// The whole grid.
    pub(super) root: Block,
    /// Whether its strings are the problem's backwards.
    pub(super) is_mirrored: bool,
    pub(super) memo: Memo,
    pub(super) exact: &'a Exact,
    pub(super) budget: &'a Budget,
    pub(super) stepping: Box<dyn Stepping<'a> + 'a>,
    pub(super) step_bytes: usize,
    pub(super) leaf_total: LeafTotal,
    /// Whether its totals fit those of the expanded sweep.
    pub(super) may_fill: bool,
    pub(super) speed: Speed,
    /// The prices of tables, where the gains allow them.
    pub(super) prices: Option<Prices>,
    pub(super) workers: Pool<'a, Worker>,
    pub(super) workspaces: Pool<'a, SuccinctWorkspace>,

    pub(super) canvas: Option<&'a Canvas>,
    /// A traceback solves few blocks again, so it uses every table that there is and builds none.
    pub(super) is_tracing: bool,
    pub(super) is_parallel: bool,
    /// All counted work so far, and the figure at which the recursion pauses.
    pub(super) work: AtomicU64,
    pub(super) pause_at: AtomicU64,
    /// The cells that the recursion has filled, looked up or taken from tables. It wraps.
    pub(super) area: AtomicU64,
    /// The longest side of a square within a table that has been applied.
    pub(super) longest_table: AtomicU64,
    /// What the memo takes of the budget.
    pub(super) held: Held,
    pub(super) edge_bytes: AtomicUsize,
}

impl<'a> Grid<'a> {
    pub(super) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        exact: &'a Exact,
        (shapes, root): ([Arc<Shape>; 2], Block),
        sharing: Option<Sharing<'a>>,
        stepping: Box<dyn Stepping<'a> + 'a>,
    ) -> Self {
        let gains = &exact.gains;
        Self {
            root,
            is_mirrored: false,
            held: budget.open("the memo"),
            memo: sharing.and_then(|sharing| sharing.take_memo()).unwrap_or_default(),
            sharing,
            shapes,
            exact,
            budget,
            step_bytes: stepping.step_bytes(),
            leaf_total: stepping.leaf_total(),
            stepping,
            may_fill: problem.check_totals(exact.swing()).is_ok(),
            speed: problem.kernels(gains).speed(),
            prices: SuccinctTable::blow_up_of(gains).ok().map(Prices::new),
            workers: Pool::new(Worker::default),
            workspaces: Pool::new(|| problem.settings.succinct_workspace()),
            canvas: budget.canvas(),
            is_tracing: false,
            is_parallel: rayon::current_num_threads() > 1,
            work: 0.into(),
            pause_at: 0.into(),
            area: 0.into(),
            longest_table: 0.into(),
            edge_bytes: 0.into(),
        }
    }

    #[inline(always)]
    pub(super) fn nodes(&self, [x, y]: Block) -> [&Node; 2] {
        [self.shapes[0].node(x), self.shapes[1].node(y)]
    }

    /// Where to split a block: along its longer string, unless both are leaves.
    #[inline(always)]
    pub(super) fn axis(&self, [x, y]: Block) -> Option<Axis> {
        let (x, y) = (self.shapes[0].node(x), self.shapes[1].node(y));
        if x.len >= y.len { x.children.map(|_| 0) } else { y.children.map(|_| 1) }
    }

    /// Which strings a split cuts: the longer, and the other too if it is over half as long.
    #[inline(always)]
    pub(super) fn cuts(&self, [x, y]: Block) -> [bool; 2] {
        let (x, y) = (self.shapes[0].node(x), self.shapes[1].node(y));
        [x.children.is_some() && x.len > y.len / 2, y.children.is_some() && y.len > x.len / 2]
    }

    #[inline(always)]
    pub(super) fn lengths(&self, block: Block) -> [f64; 2] {
        let [x, y] = self.nodes(block);
        [x.float_len, y.float_len]
    }

    #[inline(always)]
    pub(super) fn ceilings_of(&self, block: Block) -> [Gain; 2] {
        [0, 1].both(|axis| self.shapes[axis].node(block[axis]).ceiling)
    }

    #[inline(always)]
    pub(super) fn paint(&self, task: Task, region: Region) {
        if self.canvas.is_some() {
            self.paint_where(&task, region, &|_| true);
        }
    }

    /// Paints the points that `is_solved` accepts, given how far down and across the block they are.
    #[cold]
    pub(super) fn paint_where(
        &self,
        task: &Task,
        region: Region,
        is_solved: &dyn Fn([f64; 2]) -> bool,
    ) {
        let Some(canvas) = self.canvas else { return };
        let extent = [0, 1].both(|axis| {
            let len = |block: Block| self.shapes[axis].node(block[axis]).len;
            let (start, end) = (task.corner[axis], task.corner[axis] + len(task.call.block));
            if self.is_mirrored { len(self.root) - end..len(self.root) - start } else { start..end }
        });
        canvas.paint_where(extent.clone(), region, |point| {
            is_solved([0, 1].both(|axis| {
                let (start, end) = (extent[axis].start as f64, extent[axis].end as f64);
                let share = (point[axis] - start) / (end - start);
                if self.is_mirrored { 1.0 - share } else { share }
            }))
        });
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
        self.held.set((self.bytes() + self.memo.bytes_to_grow().max(self.bytes() / 4)) as u128)
    }

    /// Interrupts the recursion if a budget says so.
    #[inline(always)]
    pub(super) fn check(
        &self,
        worker: &mut Worker,
        edge_bytes: impl FnOnce() -> usize,
    ) -> Result<(), Stop> {
        if worker.work - worker.reported < CHECK_EVERY {
            return Ok(());
        }
        self.edge_bytes.store(edge_bytes(), Relaxed);
        self.report(worker);
        self.check_budgets()
    }

    #[cold]
    pub(super) fn check_budgets(&self) -> Result<(), Stop> {
        self.budget.advance(0)?;

        if self.memo.bytes_to_grow() > 0 || self.is_full() {
            Err(Stop::Full)
        } else if self.work.load(Relaxed) >= self.pause_at.load(Relaxed) {
            Err(Stop::Paused)
        } else {
            Ok(())
        }
    }

    /// The other half of the room is for what an eviction keeps, and for building and applying tables.
    fn is_full(&self) -> bool {
        self.bytes() + self.memo.bytes_to_grow() / 2 > self.room() / 2 || self.charge().is_err()
    }

    /// Fails if an eviction has left it full, since the recursion would then stop again before any progress.
    pub(super) fn check_room_to_go_on(&self) -> Result<(), Error> {
        self.budget.advance(0)?;
        if self.is_full() {
            let wanted = 2 * (self.bytes() + self.memo.bytes_to_grow()) as u64;
            return Err(self.held.refusal(wanted.saturating_sub(self.held.bytes()).into()));
        }
        Ok(())
    }

    /// Doubles the memo's tables where they are crowded. Returns false if it must evict.
    pub(super) fn grow(&mut self) -> bool {
        let has_room = !self.is_full();
        if has_room {
            self.memo.grow();
        }
        has_room
    }

    pub(super) fn shift(&self) -> Shift<'_, 'a> {
        Shift { grid: self, worker: self.workers.take() }
    }

    pub(super) fn report(&self, worker: &mut Worker) {
        self.work.fetch_add((worker.work - worker.reported) as u64, Relaxed);
        worker.reported = worker.work;
        self.area.fetch_add(std::mem::take(&mut worker.area) as u64, Relaxed);
    }

    /// Forgets most of the memo, but not the `live` sides. Returns the bytes that those take.
    pub(super) fn evict<'m>(&mut self, live: impl Iterator<Item = &'m mut SideId>) -> usize {
        let room = self.room();
        // The old memo and the new are both there for a moment.
        _ = self.held.set(self.held.most().into());
        let needed = self.memo.evict(live, room / KEPT_SHARE);
        self.workers.for_each(|worker| worker.cursor = Default::default());
        self.edge_bytes.store(0, Relaxed);
        self.budget.add("evictions", 1);
        _ = self.held.set(0);
        needed
    }
}

/// A worker that a thread has borrowed. The grid hears of its work when it is given back.
pub(super) struct Shift<'g, 'a> {
    grid: &'g Grid<'a>,
    pub(super) worker: Borrowed<'g, Worker>,
}

impl Drop for Shift<'_, '_> {
    fn drop(&mut self) {
        self.grid.report(&mut self.worker);
    }
}

impl Drop for Grid<'_> {
    fn drop(&mut self) {
        let budget = self.budget;
        self.workers.for_each(|Worker { counts, .. }| {
            budget.add("blocks from the memo", counts.hits);
            budget.add("blocks split", counts.splits);
            budget.add("blocks filled", counts.filled);
            budget.add("cells", counts.cells);
            budget.add("tables applied", counts.applied);
        });
        budget.add("work in the memo", self.work.load(Relaxed));
        budget.add("bytes of memo", self.bytes() as u64);
        if let Some(sharing) = self.sharing {
            _ = self.held.set(0);
            sharing.keep_memo(std::mem::take(&mut self.memo), budget);
        }
    }
}
