//! A pass down the grid, a stripe of rows at a time.

use std::ops::Range;

use dist_tables::Gains;

use super::ceiling::{Ceilings, GRAIN};
use super::front::Front;
use super::history::History;
use super::route::Leg;
use super::strings::Strings;
use super::stripe::Stripe;
use crate::budget::Budget;
use crate::kernel::{Kernels, Step};
use crate::problem::Problem;
use crate::terms::Error;

/// A beam reaches at most this many times its lag to each side.
const WIDENING: usize = 16;

pub(super) struct StripePass<'a, S> {
    strings: &'a Strings<'a>,
    ceilings: &'a Ceilings,
    budget: &'a Budget,
    stripe: Stripe<'a, S>,
    pub(super) front: Front<S>,
    /// The row of the front.
    pub(super) row: usize,
    history: Option<History<S>>,
}

/// A good path, which need not be the best.
pub(super) struct Beam {
    pub(super) gain: u64,
    /// How wide the beam was on average.
    pub(super) width: f64,
    /// Some of its rows, and the most that it could have gained in the end, as seen from there.
    pub(super) prospects: Vec<(usize, u64)>,
}

impl<'a, S: Step> StripePass<'a, S> {
    pub(super) fn new(
        strings: &'a Strings<'a>,
        ceilings: &'a Ceilings,
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        gains: &'a Gains,
    ) -> Self {
        let history = problem.wants_path.then(History::default);
        let (stripe, front) =
            (Stripe::new(Kernels::of(problem, gains), budget), Front::new(strings.b.len()));
        Self { strings, ceilings, budget, stripe, front, row: 0, history }
    }

    /// The finished pass, as the way to a vertex of its front that has this gain.
    pub(super) fn into_leg(self, column: usize, gain: u64) -> Leg<S> {
        Leg { history: self.history.unwrap_or_default(), vertex: [self.row, column], gain }
    }

    /// The best path through vertices that trail the most promising one of their row by less than
    /// `lag` gaps. Where that is unclear, as on repeats, the beam widens by itself, up to a limit.
    pub(super) fn beam(mut self, lag: usize, largest_gain: u64) -> Result<Beam, Error> {
        let (margin, reach) = ((2 * lag as u64).saturating_mul(largest_gain), WIDENING * lag);
        let (end, mut prospects, mut width) = (self.strings.a.len(), Vec::new(), 0.0);
        self.front.extend(lag);
        while self.row < end {
            let rows = self.start_stripe(end, lag + self.front.window.len() / 8)?;
            self.end_stripe(&rows)?;
            // Half the cost of the gaps ahead: all of it would make spending them early look free,
            // and none would let the beam lag.
            let promise = |&(column, gain): &(usize, u64)| {
                let (by_rows, by_columns) = self.ceilings.sides(rows.end, column);
                4 * gain + 2 * by_rows.min(by_columns) + by_rows + by_columns
            };
            if let Some((centre, gain)) =
                self.front.grains().max_by_key(promise).filter(|_| rows.end < end)
            {
                let (by_rows, by_columns) = self.ceilings.sides(rows.end, centre);
                prospects.push((rows.end, gain + by_rows.min(by_columns)));
                let least = promise(&(centre, gain)).saturating_sub(margin);
                self.front.trim(|column, gain| {
                    column.abs_diff(centre) <= reach && promise(&(column, gain)) >= least
                });
                width += (self.front.window.len() * rows.len()) as f64 / end as f64;
            }
        }
        Ok(Beam { gain: self.front.last, width, prospects })
    }

    /// Moves the front down to the row `end`, keeping every vertex of a path that gains at least
    /// `floor`. Returns false if there is none.
    pub(super) fn descend(&mut self, end: usize, floor: u64) -> Result<bool, Error> {
        while self.row < end {
            if let Some(history) = &mut self.history {
                history.offer(self.row, &self.front);
            }
            let rows = self.start_stripe(end, 0)?;
            let mut more = 2 * GRAIN;
            while self.front.window.end < self.strings.b.len() && self.side_reaches(&rows, floor) {
                let columns = self.front.extend(more);
                self.cross(columns)?;
                more *= 2;
            }
            self.end_stripe(&rows)?;
            if let Some(history) = &mut self.history {
                history.stripes.push([rows.clone(), self.front.window.clone()]);
            }
            if !self.front.trim(|column, gain| gain + self.ceilings.at(rows.end, column) >= floor) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Crosses the window, widened by the stripe's slant and by `more` columns.
    fn start_stripe(&mut self, end: usize, more: usize) -> Result<Range<usize>, Error> {
        let rows = self.row..end.min(self.row + self.stripe.rows_for(self.front.window.len()));
        self.stripe.start(&self.strings.a[rows.clone()])?;
        self.front.extend(rows.len() + more);
        self.cross(self.front.window.clone())?;
        Ok(rows)
    }

    fn cross(&mut self, columns: Range<usize>) -> Result<(), Error> {
        self.stripe.cross(&self.strings.b[columns.clone()], &mut self.front.steps[columns])
    }

    fn end_stripe(&mut self, rows: &Range<usize>) -> Result<(), Error> {
        self.front.last += S::total(&self.stripe.side);
        self.row = rows.end;
        self.budget.advance(rows.len() as u64)
    }

    /// Whether a path with the gain `floor` could leave the stripe on the right.
    fn side_reaches(&self, rows: &Range<usize>, floor: u64) -> bool {
        let mut gain = self.front.last;
        rows.clone().step_by(GRAIN).zip(self.stripe.side.chunks(GRAIN)).any(|(row, steps)| {
            gain += S::total(steps);
            gain + self.ceilings.at(row, self.front.window.end) >= floor
        })
    }
}
