//! Runs passes over ever wider bands until one holds the best path.
//!
//! On repeats a narrow band is not always cheaper than a wide one, because blocks on its edge are
//! remembered only at their offset. So a narrow pass and a wide one take turns on one memo, and the
//! one that the evidence favours gets most of the work.

use std::sync::atomic::Ordering::Relaxed;

use super::band::GainBand;
use super::grid::Grid;
use super::solver::BandPass;
use super::trace::Trace;
use super::worker::Stop;
use crate::budget::{Budget, lock};
use crate::engines::{Attempt, Solution};
use crate::kernel::Step;
use crate::path::Script;
use crate::problem::{Exact, Problem};
use crate::terms::Error;

/// The favoured pass gets this many times the other's work.
const FAVOUR: f64 = 10.0;

/// A turn is a share of the work so far, within these limits.
const TURN: [f64; 2] = [1e6, 3e8];

/// A search ends once its boundary is on course to take this many times the budget.
const HOPELESS: f64 = 1000.0;

struct Runner {
    pass: BandPass,
    work: f64,
}

pub(super) struct BandSearch<'a, S: Step> {
    grid: Grid<'a, S>,
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    /// The band of all paths that matter.
    widest: GainBand,
    favoured: Runner,
    rival: Option<Runner>,
    /// The work of each role so far.
    spent: [f64; 2],
    /// What the last eviction had to keep, and at how many in a row that has grown.
    live_bytes: usize,
    growths: u32,
}

impl<'a, S: Step> BandSearch<'a, S> {
    pub(super) fn new(
        grid: Grid<'a, S>,
        problem: &'a Problem<'a>,
        budget: &'a Budget,
        exact: &'a Exact,
    ) -> Self {
        let end = grid.size(grid.root.block);
        let leaf = i128::from(grid.speed.leaf) * i128::from(grid.gains.largest());
        let widest = GainBand::new(end, (end.u.min(end.v) - problem.least_gain() as i128).max(0));
        let first = widest.narrowed(((end.u - end.v).abs() / 4).max(leaf / 2 + 1));
        let rival = (!first.is_wide()).then(|| Runner::new(GainBand::new(end, i128::MAX)));
        Self {
            grid,
            problem,
            budget,
            exact,
            widest,
            favoured: Runner::new(first),
            rival,
            spent: [0.0; 2],
            live_bytes: 0,
            growths: 0,
        }
    }

    fn work(&self) -> f64 {
        self.grid.work.load(Relaxed) as f64
    }

    /// Gives one pass a turn, and returns the best gain if that settles it.
    fn turn(&mut self, most: f64) -> Result<Option<i128>, Error> {
        let start = self.work();
        let (role, runner) = match &mut self.rival {
            Some(rival) if FAVOUR * self.spent[1] + TURN[0] < self.spent[0] => (1, rival),
            _ => (0, &mut self.favoured),
        };
        let share = if role == 0 { 1.0 } else { 1.0 / FAVOUR };
        let band = runner.pass.band;
        self.grid.pause_at =
            (start + (share * (start / 4.0).clamp(TURN[0], TURN[1])).min(most)) as u64;
        self.grid.band_share = (band.width() as f64 / band.end.u.max(band.end.v) as f64).min(1.0);
        let outcome = runner.pass.resume(&self.grid);
        let work = self.grid.work.load(Relaxed) as f64 - start;
        runner.work += work;
        self.spent[role] += work;
        if matches!(outcome, Err(Stop::TooNarrow { .. }))
            || outcome.as_ref().is_ok_and(|&gain| gain < band.floor())
        {
            self.grid.budget.at_least(self.exact.total(band.floor() as u128 - 1));
            if band.slack >= self.widest.slack {
                return Ok(Some(band.floor() - 1));
            }
        }
        match outcome {
            Ok(gain) if gain >= band.floor() => {
                if let Some(winner) = self.rival.take().filter(|_| role == 1) {
                    self.favoured = winner;
                }
                return Ok(Some(gain));
            }
            // The gain is nearly always that of a real path, and then the next pass is the last.
            Ok(gain) => self.widen(
                role,
                band,
                (band.floor() + band.slack - gain).max(band.slack + band.slack / 4 + 1),
                true,
            ),
            Err(Stop::TooNarrow { slack }) => {
                self.widen(role, band, slack.saturating_add(slack / 4), false)
            }
            Err(Stop::Paused) => {}
            Err(Stop::Full) => self.evict()?,
            Err(Stop::Failed(error)) => return Err(*error),
        }
        self.grid.budget.set_progress(self.favoured.pass.progress());
        Ok(None)
    }

    /// Replaces the pass over `failed`, where the grid seems to need `slack`.
    fn widen(&mut self, role: usize, failed: GainBand, slack: i128, is_firm: bool) {
        self.grid.budget.add("bands tried", 1);
        let likely = self.widest.narrowed(slack.max(if is_firm { 0 } else { 2 * failed.slack }));
        // The strings may differ most where they begin, so a narrow band grows only by steps.
        let careful = self.widest.narrowed(if is_firm {
            likely.slack
        } else {
            likely.slack.min(failed.slack.saturating_mul(8))
        });
        let narrow = (!careful.is_wide()).then(|| Runner::new(careful));
        let other = match role {
            0 => self.rival.take(),
            _ => Some(std::mem::replace(&mut self.favoured, Runner::new(likely))),
        };
        let wide = other.filter(|other| other.pass.band.is_wide());
        (self.favoured, self.rival) = match (narrow, wide) {
            (Some(narrow), wide) if !likely.is_wide() => (narrow, wide),
            (narrow, Some(wide)) if role == 1 => (wide, narrow),
            (narrow, _) => (Runner::new(likely), narrow),
        };
    }

    /// A best path, once the favoured pass has found its gain.
    fn trace(&mut self) -> Result<Script, Error> {
        (self.grid.pause_at, self.grid.canvas, self.grid.is_tracing) = (u64::MAX, None, true);
        let mut trace = Trace::new(self.problem, self.budget, self.exact)?;
        loop {
            match trace.resume(&self.grid, &self.favoured.pass) {
                Ok(script) => return Ok(script),
                Err(Stop::Failed(error)) => return Err(*error),
                Err(Stop::Full) => {
                    self.growths = 0;
                    self.evict()?;
                }
                Err(stop) => unreachable!("a band that holds the best path stopped: {stop:?}"),
            }
        }
    }

    fn evict(&mut self) -> Result<(), Error> {
        let (room, grid) = (self.grid.room(), &mut self.grid);
        // The old memo and the new are both there for a moment.
        _ = grid.held.set(grid.held.most().into());
        let mut passes: Vec<&mut BandPass> = [&mut self.favoured]
            .into_iter()
            .chain(&mut self.rival)
            .map(|runner| &mut runner.pass)
            .collect();
        passes.iter_mut().for_each(|pass| pass.edges = Default::default());
        let mut milestones: Vec<_> = passes.iter().map(|pass| lock(&pass.milestones)).collect();
        let needed =
            grid.memo.evict(milestones.iter_mut().flat_map(|list| list.iter_mut()), room / 12);
        grid.workers.for_each(|worker| worker.cursor = Default::default());
        grid.root = Grid::root(&grid.shapes, grid.root.block, &grid.memo);
        grid.budget.add("evictions", 1);
        drop(milestones);

        // With less room than this beside the live sides, nearly all time would go into evicting.
        let mut projected = 6.0 * needed as f64;
        // Live sides that are large and keep growing do not compress, and will grow with the grid.
        self.growths = if needed > self.live_bytes { self.growths + 1 } else { 0 };
        self.live_bytes = needed;
        let at_the_end = needed as f64 / self.favoured.pass.progress().max(1e-30).sqrt();
        if self.growths >= 3 && needed > room / 128 && at_the_end > HOPELESS * room as f64 {
            projected = at_the_end;
        }
        let boundary = grid.budget.open("the boundary of the solved part");
        grid.held.set(0)?;
        boundary.afford(projected as u128)?;
        grid.charge()
    }
}

impl Runner {
    fn new(band: GainBand) -> Self {
        Self { pass: BandPass::new(band), work: 0.0 }
    }
}

impl<S: Step> Attempt for BandSearch<'_, S> {
    fn resume(&mut self, work: f64) -> Result<Option<Solution>, Error> {
        self.grid.budget.phase_in_shares("search");
        let end = self.work() + work;
        while self.work() < end {
            if let Some(gain) = self.turn(end - self.work())? {
                self.grid.budget.count("counted work", self.work() as u64);
                self.grid.budget.count("bytes of memo", self.grid.bytes() as u64);
                return Solution::traced(
                    self.problem,
                    self.budget,
                    self.exact.total(gain as u128),
                    || self.trace(),
                )
                .map(Some);
            }
        }
        Ok(None)
    }

    fn work_left(&self) -> f64 {
        let progress = self.favoured.pass.progress().clamp(1e-30, 1.0);
        self.favoured.work * (1.0 - progress) / progress
    }
}
