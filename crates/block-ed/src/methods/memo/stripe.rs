//! A stripe of nodes of A on its way across a front.
//!
//! It is a fixed share of the front's width tall, so that the bounds prune finely. While stripes cost
//! next to nothing they grow taller instead, or a narrow band would take time linear in its length.
//! Then only Ukkonen's band prunes inside them, and one that turns out expensive is taken back. Where the
//! memo has cost more than it saved, a stripe is *plain*: it is filled whole.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::fill_tiles_with;

use super::cache::Piece;
use super::front::Ruler;
use super::grid::{Grid, Shift};
use super::layout::{Class, Regrets, Setting, StripeLayout};
use super::leaves::SideId;
use super::solver::{Cache, Solver};
use crate::budget::{Held, lock};
use crate::methods::band::{Direction, Place, Reach, Stop, StripeOrder};
use crate::terms::{Both, Error};

/// A stripe that cost over this share of its fill is followed by larger tiles.
const FILLING: f64 = 0.6;

/// Counted work of opening and closing a stripe, and of setting up a tile.
const PER_STRIPE: f64 = 3000.0;
const PER_TILE: f64 = 50.0;

/// The work that a stripe may take if it has grown. The next grows if it takes a quarter of that.
const ALLOWANCE: f64 = 100_000.0;

/// Where the rows are this many ordinary stripes, the allowance rises to a share of all work so far.
const MANY_STRIPES: u64 = 1 << 16;
const ALLOWANCE_SHARE: f64 = 1.0 / 16.0;

/// Threads share the tiles of a stripe if the one before took this much work. They spend little of their time
/// waiting if it took the second for each.
const WORTH_THREADS: f64 = 100_000.0;
const KEEPS_A_THREAD_BUSY: f64 = 500_000.0;

/// The tiles of one stripe, with the sides where paths came in.
#[derive(Clone)]
pub(super) struct Tiling {
    pub(super) rows: Vec<Piece>,
    pub(super) columns: Vec<Piece>,
    /// Whether it kept to the band.
    pub(super) is_banded: bool,
    /// If it was filled whole, the columns with the sides where paths went out.
    pub(super) bottoms: Option<Vec<Piece>>,
}

pub(super) struct OpenStripe {
    /// Its pieces of A, each with its side so far and the number of tiles that it has crossed.
    pub(super) rows: Vec<(Piece, usize)>,
    /// Its pieces of B with their top sides, if a path is wanted.
    tops: Vec<Piece>,
    height: u64,
    tile: u64,
    /// The front's work when it was opened, and what it may take if the next is to be taller.
    work_before: f64,
    allowance: f64,
    /// The cells that it has not skipped.
    area: f64,
    /// That of its rows, if filling it whole was a choice.
    class: Option<Class>,
    /// Whether it is filled whole, with no tiles and no memo.
    is_plain: bool,
    /// If it has grown, the front as it was.
    retreat: Option<(Reach, VecDeque<Piece>)>,
}

impl OpenStripe {
    /// Crosses the columns that are left in one go, unless it is for the memo or has outgrown the memory.
    fn fill_if_plain(
        &mut self,
        grid: &Grid<'_>,
        columns: &mut [Piece],
        width: u64,
    ) -> Result<(), Error> {
        self.is_plain = self.is_plain && grid.can_fill(width);
        let (done, count) = (self.rows[0].1, columns.len());
        if self.is_plain && done < count {
            let mut rows = Vec::from_iter(self.rows.iter().map(|row| row.0));
            match grid.stepping.fill(grid, [&mut rows, &mut columns[done..]]) {
                Ok(()) => self.rows = rows.into_iter().map(|row| (row, count)).collect(),
                Err(Error::Memory { .. }) => self.is_plain = false,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

pub(crate) struct MemoFront {
    pub(super) reach: Reach,
    pub(super) direction: Direction,
    pub(super) pieces: VecDeque<Piece>,
    pub(super) stripe: Option<OpenStripe>,
    pub(super) cache: Cache,
    /// The rows that the next stripe has grown to, or 0.
    grown: u64,
    last_work: f64,
    /// Whether the last cost about as much as filling it.
    is_filling: bool,
    /// Whether it was filled whole.
    pub(super) was_plain: bool,
    regrets: Regrets,
    /// The stripes so far, while they are kept for a traceback.
    pub(super) history: Option<Vec<Tiling>>,
    held: Held,
}

impl AsRef<Reach> for MemoFront {
    fn as_ref(&self) -> &Reach {
        &self.reach
    }
}

impl MemoFront {
    pub(super) fn new(direction: Direction, wants_path: bool, held: Held) -> Self {
        let (reach, pieces, cache) = Default::default();
        let history = wants_path.then(Vec::new);
        Self {
            reach,
            direction,
            pieces,
            stripe: None,
            cache,
            grown: 0,
            last_work: 0.0,
            is_filling: false,
            was_plain: false,
            regrets: Regrets::default(),
            history,
            held,
        }
    }

    /// As [`Backend::worth_of_sharing`](crate::methods::band::Backend::worth_of_sharing), by its last stripe.
    pub(super) fn worth_of_sharing(&self, threads: usize) -> f64 {
        match self.last_work > WORTH_THREADS {
            true => (self.last_work / (KEEPS_A_THREAD_BUSY * threads as f64)).min(1.0),
            false => 0.0,
        }
    }

    /// The threads that share the tiles of its stripe.
    fn threads_for(&self, order: &StripeOrder) -> usize {
        if self.last_work > WORTH_THREADS { order.threads } else { 1 }
    }

    pub(super) fn open(&mut self, grid: &Grid<'_>, leaf: u64, order: &StripeOrder) {
        let [down, across] = [0, 1].both(|axis| Ruler::along(grid, axis));
        let end = [down.end(down.whole()), across.end(across.whole())];
        if self.reach.row.at == 0 || order.band.slack < self.cache.band.slack / 2 {
            let band_share =
                order.band.width() as f64 / end[0].ceiling.max(end[1].ceiling).max(1) as f64;
            self.cache =
                Cache { band: order.band, band_share: band_share.min(1.0), ..Cache::default() };
        }
        let Reach { row: Place { at: row, .. }, first, last, work } = self.reach;
        let width = if row == 0 { order.band.columns(end) as u64 / 2 } else { self.reach.width() };
        let setting = Setting {
            rows: row..order.limit,
            width,
            leaf,
            grown: self.grown,
            is_filling: self.is_filling,
            is_shared: self.threads_for(order) > 1,
            threads: order.threads,
        };
        let tiled = StripeLayout::for_the_memo(grid, &setting);
        let is_grown = tiled.is_grown();
        let class = (row > 0 && !is_grown && grid.can_fill(width))
            .then(|| Class::of(&tiled.rows, &grid.shapes[0]));
        let prices = [tiled.height, end[0].at - row]
            .both(|rows| grid.price_of_filling(rows as f64 * width as f64, width));
        let plain = class
            .filter(|&class| self.regrets.should_fill(class, prices))
            .and_then(|_| StripeLayout::for_filling(grid, &setting));
        let is_plain = plain.is_some();
        let StripeLayout { rows, height, least, tile, widest } = plain.unwrap_or(tiled);
        let slant = rows.iter().map(|&piece| down.len(piece)).sum::<u64>();

        let retreat = is_grown.then(|| (self.reach, self.pieces.clone()));
        let to = last.place.at.saturating_add(slant);
        let mut tops = across.cover(first.place.at..to, widest, to.saturating_add(tile / 2));
        let cursor = &mut grid.workers.take().cursor;
        tops.iter_mut().for_each(|top| top.side = across.gather(*top, &mut self.pieces, cursor));
        if row == 0 {
            tops[0] = across.at_origin(tops[0], cursor);
        }
        self.pieces.extend(&tops);
        self.reach.last.place = across.end(tops[tops.len() - 1]);
        self.reach.work += PER_STRIPE;
        tops.retain(|_| self.history.is_some());

        let share = if end[0].at / least > MANY_STRIPES { ALLOWANCE_SHARE } else { 0.0 };
        let rows = rows.into_iter().map(|piece| (piece, 0)).collect();
        let allowance = ALLOWANCE.max(share * work);
        self.stripe = Some(OpenStripe {
            rows,
            tops,
            height,
            tile,
            work_before: work,
            allowance,
            area: 0.0,
            class,
            is_plain,
            retreat,
        });
    }

    pub(super) fn widen(&mut self, grid: &Grid<'_>, columns: u64) {
        let (across, from) = (Ruler::along(grid, 1), self.reach.last.place.at);
        let Some(stripe) = &mut self.stripe else { return };
        for piece in across.cover(from..from.saturating_add(columns), stripe.tile, u64::MAX) {
            self.pieces.push_back(piece);
            stripe.tops.extend(self.history.as_ref().map(|_| piece));
            self.reach.last.place = across.end(piece);
        }
    }

    pub(super) fn cross<'a>(&mut self, grid: &Grid<'a>, order: &StripeOrder) -> Result<(), Stop> {
        let threads = self.threads_for(order);
        let Some(stripe) = &mut self.stripe else { return Ok(()) };
        let (before, is_grown) = (grid.work.load(Relaxed), stripe.retreat.is_some());
        let pause_at =
            if is_grown { stripe.work_before + stripe.allowance } else { order.pause_at };
        grid.pause_at.store(before.saturating_add((pause_at - self.reach.work) as u64), Relaxed);
        self.cache.restore(grid);
        let area_before = grid.area.load(Relaxed);
        stripe.fill_if_plain(grid, self.pieces.make_contiguous(), self.reach.width())?;

        let solver = Solver { grid, cache: &self.cache };
        let tile = |Shift { worker, .. }: &mut Shift<'_, 'a>,
                    (row, done): &mut (Piece, usize),
                    (number, column): &mut (usize, &mut Piece)| {
            if number == done {
                let (task, offset) = Piece::meet(*row, **column);
                worker.work += PER_TILE;
                [row.side, column.side] =
                    solver.solve_at(worker, task, is_grown.then_some(offset))?;
                *done += 1;
            }
            Ok(())
        };
        let from = stripe.rows.last().map_or(0, |row| row.1);
        let mut columns = Vec::from_iter(self.pieces.iter_mut().enumerate().skip(from));
        let outcome =
            fill_tiles_with(&mut stripe.rows, &mut columns, threads, || grid.shift(), tile);
        self.reach.work += (grid.work.load(Relaxed) - before) as f64;
        stripe.area += grid.area.load(Relaxed).wrapping_sub(area_before) as f64;
        self.last_work = self.last_work.max(self.reach.work - stripe.work_before);
        // Tiles may each be too small to look at the budgets.
        let outcome = outcome.and_then(|()| match grid.check_budgets() {
            Err(Stop::Paused) => Ok(()),
            checked => checked,
        });
        if let Some((reach, pieces)) = stripe.retreat.take_if(|_| outcome.is_err()) {
            (self.reach, self.pieces) = (Reach { work: self.reach.work, ..reach }, pieces);
            (self.stripe, self.grown) = (None, self.grown / 4);
            lock(&self.cache.milestones).clear();
            self.cache.unfinished = Default::default();
        }
        outcome
    }

    pub(super) fn close(&mut self, grid: &Grid<'_>) -> Result<(), Error> {
        let Some(OpenStripe {
            rows,
            tops,
            height,
            work_before,
            allowance,
            area,
            class,
            is_plain,
            retreat,
            ..
        }) = self.stripe.take()
        else {
            return Ok(());
        };
        let top = self.reach.row;
        self.cache.unfinished = Default::default();
        for &(piece, _) in &rows {
            let rise = Ruler::along(grid, 0).rise(piece);
            self.reach.row = self.reach.row + rise.place;
            self.reach.last.gain += rise.gain;
        }
        self.last_work = self.reach.work - work_before;
        let rows_passed = (self.reach.row - top).at as f64;
        let filling = grid.speed.price(rows_passed, self.reach.width() as f64);
        self.is_filling = self.last_work > FILLING * filling;
        match class {
            Some(class) if is_plain => self.regrets.note_filling(class, self.last_work),
            Some(class) => self.regrets.note_memo(
                class,
                self.last_work,
                grid.price_of_filling(area, self.reach.width()),
            ),
            None => {}
        }
        if is_plain {
            grid.budget.add("stripes filled whole", 1);
        }
        self.was_plain = is_plain;
        self.grown = match self.last_work / allowance {
            ..0.25 => height.saturating_mul(2),
            _ if retreat.is_some() => height / 2,
            _ => 0,
        };
        if let Some(history) = &mut self.history {
            let rows = Vec::from_iter(
                rows.iter().map(|&(piece, _)| Piece { side: SideId::ZERO, ..piece }),
            );
            let bottoms = is_plain.then(|| Vec::from(self.pieces.clone()));
            let bytes = (rows.len() + tops.capacity() + bottoms.as_ref().map_or(0, Vec::len))
                * size_of::<Piece>()
                + 2 * size_of::<Tiling>();
            history.push(Tiling { rows, columns: tops, is_banded: retreat.is_some(), bottoms });
            if self.held.add(bytes as u128).is_err() || self.held.bytes() > grid.room() as u64 / 8 {
                self.forget_history()?;
            }
        }
        Ok(())
    }

    /// Its path will be traced through the whole band, which takes longer and less memory.
    pub(super) fn forget_history(&mut self) -> Result<(), Error> {
        self.history = None;
        self.stripe.iter_mut().for_each(|stripe| stripe.tops.clear());
        self.held.set(0)
    }

    /// The rows of the open stripe, times the share of it that is done.
    pub(super) fn rows_under_way(&self, grid: &Grid<'_>) -> f64 {
        let Some(stripe) = &self.stripe else { return 0.0 };
        let area = |block| grid.lengths(block).iter().product::<f64>();
        let tiles = stripe.rows.iter().flat_map(|(row, done)| {
            self.pieces.iter().take(*done).map(|column| area([row.node, column.node]))
        });
        let parts: f64 =
            lock(&self.cache.milestones).iter().map(|done| area(done.call.block)).sum();
        (tiles.sum::<f64>() + parts) / self.reach.width() as f64
    }

    /// The sides that an eviction must keep. It forgets the edges.
    pub(super) fn live_sides(&mut self) -> impl Iterator<Item = &mut SideId> {
        self.cache.edges = Default::default();
        let open = self.stripe.iter_mut().flat_map(|OpenStripe { rows, tops, retreat, .. }| {
            let before = retreat.iter_mut().flat_map(|(_, pieces)| pieces);
            rows.iter_mut().map(|row| &mut row.0).chain(tops).chain(before)
        });
        let kept = self.history.iter_mut().flatten().flat_map(|tiling| {
            tiling.columns.iter_mut().chain(tiling.bottoms.iter_mut().flatten())
        });
        let pieces = self.pieces.iter_mut().chain(open).chain(kept).map(|piece| &mut piece.side);
        let milestones = self.cache.milestones.get_mut().into_iter().flatten();
        pieces
            .chain(milestones.flat_map(|done| done.call.inputs.iter_mut().chain(&mut done.outputs)))
    }
}
