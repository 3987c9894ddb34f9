//! Crosses stripes of two grammars with the memoised recursion.

use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::AffineDifferences;

use super::forest::Sharing;
use super::front::Ruler;
use super::grid::{ELBOW_ROOM, Grid};
use super::shape::Parse;
use super::stripe::MemoFront;
use super::trace::Trace;
use super::whole::stepping;
use crate::budget::Budget;
use crate::methods::band::{
    Backend, CHUNK, Direction, Exit, FrontSteps, Gain, Mark, Place, Stop, StripeOrder,
};
use crate::problem::{Exact, Problem};
use crate::script::{Edit, Script};
use crate::terms::{Both, Error};

const BOUNDARY: &str = "the boundary of the solved part";

/// A sweep ends once its live sides are on course to take this many times the budget.
const HOPELESS: f64 = 1000.0;

/// That is judged when they take this share of the room, and have grown at so many evictions in a row.
const TELLING_SHARE: usize = 128;
const TELLING_GROWTHS: u32 = 3;

/// Rows cost about this many times their share of leaves that are fresh: that have not occurred within
/// the second share of the string.
const PACE_OF_FRESH: f32 = 2.0;
const MEMORY_SHARE: u64 = 16;

/// The most that `--block-size` can make half a leaf.
const LARGEST_BLOCK: u64 = 1 << 12;

pub(crate) struct Memoised<'a> {
    /// Down, and then up once a pass needs that.
    grids: Vec<Grid<'a>>,
    parse: Parse<'a>,
    end: [Place; 2],
    /// What the last eviction had to keep, and at how many in a row that has grown.
    live_bytes: usize,
    growths: u32,
}

impl<'a> Memoised<'a> {
    /// The back end of two strings that are not empty. With `sharing`, it works on the joint shapes of
    /// a matrix, where those have the pair.
    pub(crate) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        exact: &'a Exact,
        sharing: Option<Sharing<'a>>,
    ) -> Result<Self, Error> {
        let (given, gains) = (problem.grammars(budget)?.into(), &exact.gains);
        budget.phase("shape", 0);
        let leaves = problem.kernels(gains).speed().leaves;
        let leaves =
            problem.settings.block_size.map_or(leaves, |x| [x.get().min(LARGEST_BLOCK) * 2; 2]);
        let parse = Parse { problem, budget, exact, leaves, given, better: None };
        let grid = match sharing.and_then(|sharing| sharing.shapes(problem, gains, leaves[1])) {
            Some(joint) => {
                Grid::new(problem, budget, exact, joint, sharing, stepping(problem, budget, exact))
            }
            None => Self::grid(&parse, Direction::Down)?,
        };

        let end = [0, 1].both(|axis| grid.shapes[axis].node(grid.root[axis]).span());
        Ok(Self { grids: vec![grid], parse, end, live_bytes: 0, growths: 0 })
    }

    fn grid(parse: &Parse<'a>, direction: Direction) -> Result<Grid<'a>, Error> {
        let shapes = parse.shapes(direction == Direction::Up)?;
        let root = shapes.each_ref().both(|shape| shape.root);
        let Parse { problem, budget, exact, .. } = *parse;
        let mut grid = Grid::new(
            problem,
            budget,
            exact,
            (shapes, root),
            None,
            stepping(problem, budget, exact),
        );
        grid.is_mirrored = direction == Direction::Up;
        Ok(grid)
    }

    fn grid_of(&self, front: &MemoFront) -> &Grid<'a> {
        &self.grids[front.direction.index()]
    }

    fn across(&self, front: &MemoFront) -> Ruler<'_, 'a> {
        Ruler::along(self.grid_of(front), 1)
    }

    /// Evicts from the memos of `grids`, and returns the bytes that `fronts` need there.
    fn evict(grids: &mut [Grid<'a>], fronts: &mut [&mut MemoFront]) -> Result<usize, Error> {
        let mut needed = 0;
        for grid in grids.iter_mut() {
            let is_mirrored = grid.is_mirrored;
            let own =
                fronts.iter_mut().filter(|front| (front.direction == Direction::Up) == is_mirrored);
            needed += grid.evict(own.flat_map(|front| front.live_sides()));
        }
        if ELBOW_ROOM * needed > grids[0].room()
            && fronts.iter().any(|front| front.history.is_some())
        {
            fronts.iter_mut().try_for_each(|front| front.forget_history())?;
            return Self::evict(grids, fronts);
        }
        Ok(needed)
    }

    fn trace_front(
        &mut self,
        front: &mut MemoFront,
        exit: Exit,
        script: &mut Script,
    ) -> Result<(), Error> {
        let (way, budget) = (front.direction.index(), self.parse.budget);
        let mut trace = Trace::new(
            &self.grids[way],
            script,
            [front.reach.row.at, exit.column],
            exit.is_in_gap.then_some(Edit::Delete),
        )?;
        front.pieces.clear();
        (self.grids[way].canvas, self.grids[way].is_tracing) = (None, true);
        *self.grids[way].pause_at.get_mut() = u64::MAX;
        loop {
            match trace.resume(&self.grids[way], front) {
                Ok(()) => return Ok(()),
                Err(Stop::Failed(error)) => return Err(*error),
                Err(_) if self.grids[way].memo.bytes_to_grow() > 0 && self.grids[way].grow() => {}
                Err(Stop::Full | Stop::Paused) => {
                    let needed = Self::evict(&mut self.grids[way..=way], &mut [front])?;
                    budget.afford(BOUNDARY, (ELBOW_ROOM * needed) as u128)?;
                    self.grids[way].check_room_to_go_on()?;
                }
            }
        }
    }
}

impl Backend for Memoised<'_> {
    type Front = MemoFront;

    /// A block outside the band hands its inputs on.
    const HAS_REAL_GAINS: bool = false;

    fn clearance() -> u64 {
        2 * LARGEST_BLOCK
    }

    fn end(&self) -> [Place; 2] {
        self.end
    }

    fn opening(&self) -> i64 {
        self.parse.exact.opening()
    }

    fn start(&mut self, direction: Direction) -> Result<MemoFront, Error> {
        if self.grids.len() == direction.index() {
            self.grids.push(Self::grid(&self.parse, direction)?);
        }
        let held = self.parse.budget.open("the stripes that are kept for a path");
        Ok(MemoFront::new(direction, self.parse.problem.wants_path, held))
    }

    fn open(&self, front: &mut MemoFront, order: &StripeOrder) -> Result<(), Error> {
        if front.stripe.is_none() {
            front.open(self.grid_of(front), self.parse.leaves[0], order);
        }
        Ok(())
    }

    fn cross(&self, front: &mut MemoFront, order: &StripeOrder) -> Result<(), Stop> {
        front.cross(self.grid_of(front), order)
    }

    fn side(&self, front: &MemoFront) -> impl Iterator<Item = Mark> {
        let top = Mark { place: front.reach.row, gain: front.reach.last.gain };
        let down = Ruler::along(self.grid_of(front), 0);
        let rows = front.stripe.iter().flat_map(|stripe| &stripe.rows);
        std::iter::once(top).chain(rows.scan(top, move |mark, &(piece, _)| {
            *mark = *mark + down.rise(piece);
            Some(*mark)
        }))
    }

    fn widen(&self, front: &mut MemoFront, columns: u64) -> Result<(), Error> {
        front.widen(self.grid_of(front), columns);
        Ok(())
    }

    fn close(&self, front: &mut MemoFront) -> Result<(), Error> {
        front.close(self.grid_of(front))
    }

    fn trim(&self, front: &mut MemoFront, keep: impl Fn([Mark; 2]) -> bool) -> bool {
        self.across(front).trim(&mut front.pieces, &mut front.reach, front.was_plain, keep)
    }

    fn marks(&self, front: &MemoFront, spacing: u64) -> Vec<Mark> {
        let (across, first) = (self.across(front), front.reach.first);
        let later = across.marks(first, &front.pieces, |piece| across.len(piece) > spacing);
        std::iter::once(first).chain(later).collect()
    }

    fn gain_at(&self, front: &MemoFront, column: u64) -> Gain {
        let (across, first) = (self.across(front), front.reach.first);
        let marks = across.marks(first, &front.pieces, |piece| across.end(piece).at > column);
        marks.take_while(|mark| mark.place.at <= column).last().unwrap_or(first).gain
    }

    fn steps(&self, front: &MemoFront) -> Box<dyn FrontSteps> {
        let grid = self.grid_of(front);
        grid.stepping.steps(grid, &Vec::from_iter(front.pieces.iter().copied()))
    }

    fn last_step(&self, front: &MemoFront) -> Option<AffineDifferences> {
        let (grid, across) = (self.grid_of(front), self.across(front));
        let halves = |&piece: &_| Some(across.halves(piece, 0)?[1]);
        let leaf = std::iter::successors(front.pieces.back().copied(), halves).last()?;
        Some(grid.stepping.steps(grid, &[leaf]).at(across.len(leaf) as usize - 1, self.opening()))
    }

    fn rows_done(&self, front: &MemoFront) -> f64 {
        front.reach.row.at as f64 + front.rows_under_way(self.grid_of(front))
    }

    fn worth_of_sharing(&self, front: &MemoFront, threads: usize) -> f64 {
        front.worth_of_sharing(threads)
    }

    fn cell_price(&self) -> f64 {
        self.grids[0].speed.per_cell
    }

    fn longest_table(&self) -> u64 {
        self.grids[0].longest_table.load(Relaxed)
    }

    fn paces(&self) -> Vec<f32> {
        let grid = &self.grids[0];
        let mut paces = grid.shapes[0].fresh_shares(
            grid.root[0],
            CHUNK.get() as u64,
            self.end[0].at / MEMORY_SHARE,
        );

        paces.iter_mut().for_each(|share| *share = (PACE_OF_FRESH * *share).min(1.0));
        paces
    }

    fn make_room(&mut self, mut fronts: Vec<&mut MemoFront>, share: f64) -> Result<(), Error> {
        if self.grids.iter_mut().all(Grid::grow) {
            return Ok(());
        }
        let (needed, budget) = (Self::evict(&mut self.grids, &mut fronts)?, self.parse.budget);
        let room = self.grids[0].room();
        // Live sides that are large and keep growing do not compress, and will grow with the grid.
        self.growths = if needed > self.live_bytes { self.growths + 1 } else { 0 };
        self.live_bytes = needed;
        let at_the_end = needed as f64 / share.max(f64::MIN_POSITIVE).sqrt();
        let is_hopeless = self.growths >= TELLING_GROWTHS
            && needed > room / TELLING_SHARE
            && at_the_end > HOPELESS * room as f64;
        let projected =
            if is_hopeless { at_the_end as u128 } else { (ELBOW_ROOM * needed) as u128 };
        budget.afford(BOUNDARY, projected)?;
        self.grids.iter().try_for_each(Grid::charge)?;
        self.grids.iter().try_for_each(Grid::check_room_to_go_on)
    }

    fn reshape(&mut self, work: f64) -> Result<bool, Error> {
        if !self.parse.improve(work)? {
            return Ok(false);
        }
        match Self::grid(&self.parse, Direction::Down) {
            // The old grammars stay where there is no room for both.
            Err(Error::Memory { .. }) => self.parse.better = Some([None, None]),
            grid => self.grids = vec![grid?],
        }
        let count = self.parse.better.iter().flatten().flatten().count();
        self.parse.budget.count("grammars re-parsed", count as u64);
        Ok(count > 0)
    }

    fn trace(
        &mut self,
        down: (&mut MemoFront, Exit),
        up: Option<(&mut MemoFront, Exit)>,
        script: &mut Script,
    ) -> Result<(), Error> {
        std::iter::once(down)
            .chain(up)
            .try_for_each(|(front, exit)| self.trace_front(front, exit, script))
    }
}
