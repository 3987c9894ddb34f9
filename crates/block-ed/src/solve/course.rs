//! The course of one sweep: what to do next, and doing it.
//!
//! The sweep keeps its fronts and its memo while its bounds tighten, so a better guide may be bought
//! at any time.

use std::time::Duration;

use super::doubling::Ladder;
use super::prices::*;
use super::stage::{Staged, Stake};
use super::upper_bounds::{Purchase, Scout};
use crate::budget::Budget;
use crate::methods::band::{Ending, Gain, Meeting, Stop, Sweep, Terrain};
use crate::methods::expanded::{Ground, Margins};
use crate::methods::method::Solution;
use crate::problem::{Exact, Problem};
use crate::terms::{Error, Total};

#[derive(Clone, Copy, Debug)]
enum Move {
    Buy(Purchase),
    Sweep,
    Probe,
    /// The guide is the answer.
    Settle,
}

pub(super) struct Course<'g, 'a, T: Terrain> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    margins: Margins,
    /// The least gain between the margins that matters.
    least: Gain,
    main: Sweep<T>,
    ladder: Ladder<T>,
    terrain: T,
    scout: Scout<'g, 'a, T::Step>,
    has_memo: bool,
    /// The share of the first guide's price that the sweep runs for before that.
    wait: f64,
    /// The work of the main sweep, with those that it replaced.
    swept: f64,
}

impl<'g, 'a, T: Terrain> Course<'g, 'a, T> {
    /// `terrain` has what lies between the margins. If it has a memo, it is swept for this share of the
    /// first guide's price before that is bought.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        ground: &'g Ground<'a, T::Step>,
        mut terrain: T,
        margins: Margins,
        wait: Option<f64>,
    ) -> Result<Self, Error> {
        let has_memo = wait.is_some();
        let (budget, exact) = (ground.budget, ground.exact);
        let least = (problem.least_gain() - Gain::from(margins.gain))
            .max(exact.gain_of_gaps(problem.lengths()));
        let leaf = Gain::from(ground.kernels.speed().leaves[1]) * Gain::from(exact.gains.largest());
        budget.clear_canvas();
        Ok(Self {
            problem,
            budget,
            exact,
            margins,
            least,
            main: Sweep::new(&mut terrain, least)?,
            ladder: Ladder::blind(terrain.end(), leaf / 2 + 1),
            scout: Scout::new(problem, ground, margins, terrain.end(), !has_memo),
            terrain,
            has_memo,
            wait: wait.filter(|_| !problem.settings.may_approximate).unwrap_or(0.0),
            swept: 0.0,
        })
    }

    fn spent(&self) -> f64 {
        self.swept + self.ladder.spent + self.scout.spent
    }

    fn total(&self, gain: Gain) -> Total {
        self.exact.total(gain + Gain::from(self.margins.gain))
    }

    /// The share of the main sweep that is done, and the work that is left at its pace.
    fn progress(&self) -> (f64, f64) {
        let (share, cells) = self.main.progress(&self.terrain);
        let fill = self.scout.fill(self.terrain.end()[0].at as f64, cells);
        let guess =
            fill * if self.has_memo && self.scout.gain().is_none() { MEMO_PACE } else { 1.0 };
        let whole = (self.main.work() + guess * PACE_EVIDENCE) / (share + PACE_EVIDENCE);
        (share, whole * (1.0 - share))
    }

    /// The next move and its price.
    fn plan(&self) -> (Move, f64) {
        let (share, left) = self.progress();
        let symbols = self.problem.symbols() as f64;
        let allowance = (APPROXIMATION.0 * symbols).max(APPROXIMATION.1) + self.scout.surcharge()
            - self.spent();
        let may_settle = self.problem.settings.may_approximate
            && self.scout.gain().is_some_and(|gain| gain >= self.least)
            && self.spent() + left > APPROXIMATION.1;
        let is_due = |&(purchase, price): &(Purchase, f64)| match purchase {
            Purchase::Sketch => {
                let latest = latest_guide(price, self.spent() + left, self.budget.timeout());
                self.spent() >= latest.min(self.wait * price)
            }
            Purchase::Seeds => true,
            _ if may_settle => true,
            _ => !self.has_memo || share > PACE_EVIDENCE || price < BLIND_PRICE * symbols,
        };
        let (stake, reach) = match may_settle {
            true => (allowance / GUIDE_SHARES[1], APPROXIMATION.1 - self.spent()),
            false => (left, left),
        };
        if let Some((purchase, price)) = self.scout.offer(stake, reach, self.least).filter(is_due) {
            return (Move::Buy(purchase), price);
        } else if may_settle {
            return (Move::Settle, 0.0);
        }
        let longest = TURN[1] * if rayon::current_num_threads() > 1 { SHARED_TURN } else { 1.0 };
        let turn = (TURN_SHARE * self.spent()).clamp(TURN[0], longest);
        let probing = match self.has_memo && self.ladder.is_outpaced(&self.terrain, &self.main) {
            true => 0.0,
            false => self.ladder.share(&self.terrain, self.main.floor()),
        };
        match probing * (self.swept + TURN[0]) - self.ladder.spent {
            due if due > TURN[0] => (Move::Probe, due.min(turn)),
            _ => (Move::Sweep, turn / probing.max(1.0)),
        }
    }

    fn buy(&mut self, purchase: Purchase, price: f64) -> Result<(), Error> {
        let is_first = self.scout.gain().is_none();
        if is_first {
            self.scout.paces = self.terrain.paces();
        }
        if self.scout.buy(purchase, price, self.least)? {
            self.steer(is_first && self.main.share_done(&self.terrain) < PACE_EVIDENCE)?;
        }
        Ok(())
    }

    /// Hands the guide to the sweep. One that starts anew keeps the memo.
    fn steer(&mut self, anew: bool) -> Result<(), Error> {
        if anew {
            self.main = Sweep::new(&mut self.terrain, self.least)?;
            self.ladder.restart();
            self.budget.clear_canvas();
        }
        if let Some(schedule) = self.scout.schedule() {
            self.budget.at_most(self.total(schedule.gain()));
            self.ladder.doubt(self.terrain.end(), schedule.gain().max(self.least));
            self.main.follow(schedule);
        }
        Ok(())
    }

    fn sweep(&mut self, is_probe: bool, work: f64) -> Result<Option<Solution>, Error> {
        self.scout.rest();
        self.budget.phase_in_shares(if self.has_memo { "search" } else { "fill" });
        self.budget.set_progress(self.main.share_done(&self.terrain));
        let Self { main, ladder, terrain, .. } = self;
        if is_probe && ladder.probe.is_none() {
            self.budget.add("bands tried", 1);
            let probe = ladder.probe.insert(Sweep::new(terrain, ladder.floor(terrain.end()))?);
            self.scout.schedule().into_iter().for_each(|schedule| probe.follow(schedule));
        }
        let sweep = ladder.probe.as_mut().filter(|_| is_probe).unwrap_or(main);
        let before = sweep.work();
        let outcome = sweep.resume(terrain, work);
        let (work, floor) = (sweep.work() - before, sweep.floor());
        *if is_probe { &mut self.ladder.spent } else { &mut self.swept } += work;
        if let Some(gain) = self.main.known_gain().filter(|&gain| gain >= self.least) {
            self.budget.at_most(self.total(gain));
        }
        match outcome {
            Ok(Some(Ending::Found(meeting))) => {
                return self.conclude(is_probe, meeting).map(Some);
            }
            Ok(Some(Ending::Missed)) if is_probe => {
                self.budget.at_least(self.total(floor - 1));
                self.ladder.climb(&self.terrain);
            }
            Ok(Some(Ending::Missed)) => {
                assert!(floor == self.least, "a path that is known reaches its own gain");
                return Ok(Some(self.total(floor - 1).into()));
            }
            Ok(None) | Err(Stop::Paused) => {}
            Err(Stop::Full) => {
                let share = self.main.share_done(&self.terrain);
                let probe = self.ladder.probe.iter_mut().flat_map(Sweep::fronts);
                self.terrain.make_room(self.main.fronts().chain(probe).collect(), share)?;
            }
            Err(Stop::Failed(error)) => return Err(*error),
        }
        self.ladder.aim(&self.terrain, &self.main);
        if self.scout.gain().is_none() && self.terrain.reshape(self.spent())? {
            self.steer(true)?;
        }
        Ok(None)
    }

    fn conclude(&mut self, is_probe: bool, meeting: Meeting) -> Result<Solution, Error> {
        if let Some(probe) = self.ladder.probe.take().filter(|_| is_probe) {
            self.main = probe;
        }
        if let Some(row) = self.main.meeting_row() {
            self.budget.count("meeting row", row + self.margins.prefix as u64);
        }
        Solution::traced(self.problem, self.budget, self.total(meeting.gain), || {
            let script = match self.scout.has_path(meeting.gain) {
                true => self.scout.script(),
                false => meeting.trace(&mut self.terrain, self.main.fronts()),
            };
            Ok(self.margins.frame(script?))
        })
    }

    fn settle(&mut self) -> Result<Solution, Error> {
        let script = self.problem.wants_path.then(|| self.scout.script()).transpose()?;
        let by_the_guide = self.total(self.scout.gain().unwrap_or(0));
        // The sweep may have seen a better path than the guide, but has no script for that.
        let [least, most] = self.problem.weight_bounds(self.budget);
        let total = if script.is_none() && most < by_the_guide { most } else { by_the_guide };
        Ok(Solution {
            total,
            script: script.map(|script| self.margins.frame(script)),
            is_approximate: total > least,
        })
    }
}

/// The most work before a first guide at this price, so that a time-out can report it. There is no
/// limit if the `whole` sweep will be done in time, or if the guide would not be.
fn latest_guide(price: f64, whole: f64, timeout: Option<Duration>) -> f64 {
    match timeout.map(|time| time.as_nanos() as f64) {
        Some(time) if price < time && whole > GUIDE_BY * time => {
            (GUIDE_BY * time - price).max(MEMO_FIRST[0] * price)
        }
        _ => f64::INFINITY,
    }
}

impl<T: Terrain> Staged for Course<'_, '_, T> {
    fn stake(&self) -> Stake {
        let (spent, (next, price)) = (self.spent(), self.plan());
        let left = match next {
            // What comes after a purchase is unknown, but at least as dear as a narrow band.
            Move::Buy(_) => price + self.scout.fill(self.terrain.end()[0].at as f64, 0.0),
            Move::Settle => 0.0,
            Move::Sweep | Move::Probe => self.progress().1,
        };
        Stake { spent, next: price, left, is_firm: !self.has_memo }
    }

    fn advance(&mut self) -> Result<Option<Solution>, Error> {
        match self.plan() {
            (Move::Buy(purchase), price) => self.buy(purchase, price).map(|()| None),
            (Move::Sweep, work) => self.sweep(false, work),
            (Move::Probe, work) => self.sweep(true, work),
            (Move::Settle, _) => self.settle().map(Some),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guide_is_hurried_only_where_a_time_out_could_report_it() {
        let second = Some(Duration::from_secs(1));
        assert!(latest_guide(2e8, 1e10, second) + 2e8 < 5e8);
        for (price, whole, timeout) in [(2e8, 1e10, None), (2e8, 1e8, second), (2e9, 1e10, second)]
        {
            assert_eq!(latest_guide(price, whole, timeout), f64::INFINITY);
        }
    }
}
