//! The band as a method. At each pause it chooses among a better bound, the main band, a trial band and projections.
//!
//! The main band keeps its fronts and its memo while its bounds tighten, so a better guide may come at any time.

use std::time::Duration;

use super::doubling::{Doubling, PACE_EVIDENCE};
use super::projecting::{Found, Projecting};
use super::upper_bounds::{EXACT_WORK, Heuristic, Heuristics, REFINEMENT_SHARE, UpperBounds};
use crate::budget::Budget;
use crate::methods::band::{Band, BandProgress, Ending, Gain, Meeting, Sweeps};
use crate::methods::expanded::Affixes;
use crate::methods::method::{Estimate, Method, Solution};
use crate::problem::{Exact, Problem};
use crate::terms::{Both, Engine, Error, Total};

/// Until its pace shows, the memo is taken to cost this share of filling.
const MEMO_PACE: f64 = 0.1;

/// A band pauses after this share of all work so far, within these limits.
const TURN_SHARE: f64 = 0.125;
const SHORTEST_TURN: f64 = 2e5;
const LONGEST_TURN: f64 = 5e7;

/// Threads wait for one another at a pause, so their turns may be this long.
const LONGEST_SHARED_TURN: f64 = 2e8;

/// A memo may finish in no time, so it runs for this share of the first guide's price before that guide is sought.
const MEMO_FIRST: f64 = 0.1;

/// A memo needs some work to learn anything. So it runs for at least this much, unless the guide costs less. That makes
/// two arrays of 2,000 copies three times faster.
const MEMO_WARM_UP: f64 = 6e6;

/// The first guide is due within this share of a time-out.
const GUIDE_BY: f64 = 0.4;

/// While a memo's pace is a guess, no better guide may cost more than this for each symbol.
const BLIND_PRICE: f64 = 30.0;

/// An approximate answer may take this much work for each symbol, or [`EXACT_WORK`] if that is more. What expensive
/// costs add to the first guide comes on top.
const APPROXIMATE_PER_SYMBOL: f64 = 15.0;

/// Projections take the band's place if they promise at most this share of its work.
const PROJECTED_SHARE: f64 = 0.7;

/// If the answer looks more than so many time-outs away, a lower bound may take this share of one. A memo first shows
/// its pace for the third number's share.
const OUT_OF_TIME: f64 = 1.5;
const LOWER_BOUND_SHARE: f64 = 0.3;
const MEMO_SHOWN: f64 = 0.2;

/// Where a guide has an edit in this share of the chunks, sides seldom recur, so a memo can win only by its tables. Those
/// take about as long as filling [`CELLS_PER_RULES`] cells for each pair of rules. If the band is smaller than that, and
/// the memo's pace promises over [`SLOW_MEMO`] of the work of filling, the band starts again on the expanded strings.
/// That makes 20 to 80 copies of two units that differ by a tenth or more 1.2 to 2.1 times faster.
const EDITED_THROUGHOUT: f64 = 0.95;
const CELLS_PER_RULES: f64 = 2e4;
const SLOW_MEMO: f64 = 0.4;

/// Makes the back end for the whole of both expanded strings.
pub(super) type Expand<'g> = &'g dyn Fn() -> Result<Box<dyn Sweeps + 'g>, Error>;

#[derive(Clone, Copy)]
enum Move {
    DropMemo,
    /// The next level of the projections.
    Project,
    /// A lower bound alone, from so many classes.
    BoundBelow(usize),
    Bound(Heuristic),
    Sweep(Band),
    /// The guide is the approximate answer.
    Settle,
}

pub(super) struct BandSearch<'g, 'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    affixes: Affixes,
    /// The least gain between the common ends that matters.
    least: Gain,
    sweeps: Box<dyn Sweeps + 'g>,
    doubling: Doubling,
    bounds: UpperBounds<'g, 'a>,
    projecting: Projecting<'a>,
    has_memo: bool,
    /// It is there while the memo may be dropped.
    pub(super) expand: Option<Expand<'g>>,
    /// The work of filling the guide's band, if a memo is unlikely to beat that.
    rival_fill: Option<f64>,
    /// The work of the main band, with those that it replaced.
    swept: f64,
}

impl<'g, 'a> BandSearch<'g, 'a> {
    /// Expanded strings come with the common ends that `sweeps` leaves out. Grammars have none, and have a memo.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        budget: &'a Budget,
        exact: &'a Exact,
        (mut sweeps, heuristics): (Box<dyn Sweeps + 'g>, &'g dyn Heuristics),
        affixes: Option<Affixes>,
    ) -> Result<Self, Error> {
        let (has_memo, affixes) = (affixes.is_none(), affixes.unwrap_or_default());
        let least = (problem.least_gain() - Gain::from(affixes.gain))
            .max(exact.gain_of_gaps(problem.lengths()));
        let leaf = Gain::from(problem.kernels(&exact.gains).speed().leaves[1])
            * Gain::from(exact.gains.largest());
        budget.clear_canvas();
        sweeps.start(Band::Main, least)?;
        let (doubling, lengths) =
            (Doubling::new(sweeps.end(), leaf / 2 + 1), sweeps.end().both(|end| end.at as usize));
        let bounds =
            UpperBounds::new(problem, budget, exact, heuristics, (affixes, lengths), has_memo);
        Ok(Self {
            problem,
            budget,
            exact,
            affixes,
            least,
            sweeps,
            doubling,
            bounds,
            projecting: Projecting::new(problem, budget, exact, lengths),
            has_memo,
            expand: None,
            rival_fill: None,
            swept: 0.0,
        })
    }

    fn spent(&self) -> f64 {
        self.swept + self.doubling.spent + self.bounds.spent
    }

    fn total(&self, gain: Gain) -> Total {
        self.exact.total(gain + Gain::from(self.affixes.gain))
    }

    fn main(&self) -> BandProgress {
        self.sweeps.progress(Band::Main).expect("the main band has started")
    }

    /// The work that the main band has left at its pace.
    fn work_left(&self, main: BandProgress) -> f64 {
        let pace = if self.has_memo && self.bounds.gain().is_none() { MEMO_PACE } else { 1.0 };
        let whole = (main.work + self.bounds.fill(main.cells) * pace * PACE_EVIDENCE)
            / (main.share + PACE_EVIDENCE);
        whole * (1.0 - main.share)
    }

    /// The next move and its price.
    fn plan(&self) -> (Move, f64) {
        let (main, spent, symbols) = (self.main(), self.spent(), self.problem.symbols() as f64);
        let (left, may_approximate) = (self.work_left(main), self.problem.settings.may_approximate);
        if self.rival_fill.is_some_and(|fill| main.share > 0.0 && left > SLOW_MEMO * fill) {
            return (Move::DropMemo, 0.0);
        }
        let projected =
            self.projecting.price_of_answer(main.cells * (1.0 - main.share)).filter(|&price| {
                let rival = self.bounds.price_with_seeds().map_or(left, |seeded| seeded.min(left));
                self.projecting.has_begun()
                    || !self.has_memo
                        && self.bounds.gain().is_some()
                        && price < PROJECTED_SHARE * rival
            });
        if let Some(price) = projected.filter(|price| {
            self.projecting.has_begun() || !may_approximate || spent + price <= EXACT_WORK
        }) {
            return (Move::Project, price);
        }
        let may_settle = may_approximate
            && self.bounds.gain().is_some_and(|gain| gain >= self.least)
            && spent + left > EXACT_WORK;
        let next = if may_settle {
            let allowance = (APPROXIMATE_PER_SYMBOL * symbols).max(EXACT_WORK)
                + self.bounds.surcharge()
                - spent;
            self.bounds.next(allowance / REFINEMENT_SHARE, EXACT_WORK - spent, self.least)
        } else {
            self.bounds.next(left, left, self.least)
        };
        let is_due = |&(heuristic, price): &(Heuristic, f64)| match heuristic {
            _ if !self.has_memo || may_settle => true,
            Heuristic::Anchors => {
                let latest = latest_guide(price, spent + left, self.budget.timeout());
                may_approximate
                    || spent >= latest.min(MEMO_WARM_UP.clamp(MEMO_FIRST * price, price))
            }
            _ => main.share > PACE_EVIDENCE || price < BLIND_PRICE * symbols,
        };
        if let Some((heuristic, price)) = next.filter(is_due) {
            return (Move::Bound(heuristic), price);
        }
        let allowance = match self.budget.timeout().map(|time| time.as_nanos() as f64) {
            _ if may_settle => (APPROXIMATE_PER_SYMBOL * symbols).max(EXACT_WORK),
            Some(time)
                if spent + left > OUT_OF_TIME * time
                    && (!self.has_memo || spent > MEMO_SHOWN * time) =>
            {
                LOWER_BOUND_SHARE * time
            }
            _ => 0.0,
        };
        if allowance > 0.0
            && self.bounds.gain().is_some()
            && let Some((count, price)) = self.projecting.bound_within(main.cells, allowance)
        {
            return (Move::BoundBelow(count), price);
        } else if may_settle {
            return (Move::Settle, 0.0);
        }
        let longest =
            if rayon::current_num_threads() > 1 { LONGEST_SHARED_TURN } else { LONGEST_TURN };
        let turn = (TURN_SHARE * spent).clamp(SHORTEST_TURN, longest);
        let trial_share = match self.bounds.gain().is_some()
            || self.has_memo && self.doubling.is_outpaced(main)
        {
            true => 0.0,
            false => self.doubling.share(&*self.sweeps, main),
        };
        match trial_share * (self.swept + SHORTEST_TURN) - self.doubling.spent {
            due if due > SHORTEST_TURN => (Move::Sweep(Band::Trial), due.min(turn)),
            _ => (Move::Sweep(Band::Main), turn / trial_share.max(1.0)),
        }
    }

    fn bound(&mut self, heuristic: Heuristic, price: f64) -> Result<(), Error> {
        let is_first = self.bounds.gain().is_none();
        if is_first {
            self.bounds.paces = self.sweeps.paces();
        }
        let Some(schedule) = self.bounds.run(heuristic, price, self.least)? else {
            self.budget.decide(format!("try {heuristic}, which gives no better bound"));
            return Ok(());
        };
        let total = self.total(schedule.gain());
        self.budget.decide(match self.problem.value(total) {
            Ok(value) if heuristic != Heuristic::Seeds => {
                format!("guide the band by {heuristic}, at {value}")
            }
            _ => format!("narrow the band by {heuristic}"),
        });
        self.budget.at_most(total);
        if is_first && self.main().share < PACE_EVIDENCE {
            self.restart()?;
        }
        self.sweeps.drop_trial();
        self.sweeps.follow(schedule);
        self.rival_fill = None;
        if let Some(area) = self.expand.and_then(|_| self.bounds.area_if_edited(EDITED_THROUGHOUT))
        {
            let (a, b) = self.problem.grammars(self.budget)?;
            let tables = CELLS_PER_RULES * a.rule_count() as f64 * b.rule_count() as f64;
            self.rival_fill = (area < tables).then(|| self.bounds.fill(area));
        }
        Ok(())
    }

    fn drop_memo(&mut self) -> Result<(), Error> {
        let Some(expand) = self.expand.take() else { return Ok(()) };
        self.budget.decide("drop the memo, which is slow where the strings differ throughout");
        self.budget.chose(
            Engine::Direct,
            "the strings repeat, but differ too often for a memo to pay".into(),
        );
        (self.sweeps, self.has_memo, self.rival_fill) = (expand()?, false, None);
        self.restart()?;
        self.bounds
            .forget_memo(self.least)
            .into_iter()
            .for_each(|schedule| self.sweeps.follow(schedule));
        Ok(())
    }

    /// Runs a level of the projections: the next of an exact answer, or else one of `count` classes for its bound alone.
    fn project(&mut self, count: Option<usize>) -> Result<Option<Solution>, Error> {
        let (known, floor, projecting) =
            (self.bounds.gain().unwrap_or(0), self.main().floor, &mut self.projecting);
        let found = self.bounds.with_strings(|strings| match count {
            Some(count) => projecting.bound(strings, count, known),
            None => projecting.advance(strings, floor),
        });
        let decide = |what: &str, gain: Gain| {
            let value = self.problem.value(self.total(gain));
            value.into_iter().for_each(|value| self.budget.decide(format!("{what} {value}")));
            self.total(gain)
        };
        match found {
            Err(Error::Memory { .. }) => {
                self.budget.decide("drop the projections, which met a limit");
                self.projecting.give_up();
            }
            Err(error) => return Err(error),
            Ok(Found::Nothing) => {}
            Ok(Found::Reached(gain)) => {
                self.budget.at_most(decide("follow the projections with a beam, to", gain))
            }
            Ok(Found::AtMost(gain)) => {
                self.budget.at_least(decide("bound the answer by projections, at", gain));
                if gain == known && (!self.problem.wants_path || self.bounds.has_path(gain)) {
                    let trace = || Ok(self.affixes.frame(self.bounds.script()?));
                    return Solution::traced(
                        self.problem,
                        self.budget,
                        self.exact.total(gain + Gain::from(self.affixes.gain)),
                        trace,
                    )
                    .map(Some);
                }
            }
            Ok(Found::Best(gain, script)) => {
                self.budget.decide("take the answer of the sweep that the projections prune");
                return Ok(Some(Solution {
                    script: script.map(|script| self.affixes.frame(script)),
                    ..self.total(gain).into()
                }));
            }
        }
        Ok(None)
    }

    fn restart(&mut self) -> Result<(), Error> {
        self.sweeps.drop_trial();
        self.doubling.restart();
        self.budget.clear_canvas();
        self.sweeps.start(Band::Main, self.least)
    }

    fn sweep(&mut self, band: Band, work: f64) -> Result<Option<Solution>, Error> {
        self.bounds.rest();
        self.budget.phase_in_shares(if self.has_memo { "search" } else { "fill" });
        self.budget.set_progress(self.main().share);
        let before = self.sweeps.progress(band).map(|progress| progress.work);
        if before.is_none() {
            self.budget.add("bands tried", 1);
            if let Ok(value) = self.problem.value(self.total(self.doubling.floor())) {
                self.budget.decide(format!("try a band for paths as good as {value}"));
            }
            self.sweeps.start(band, self.doubling.floor())?;
        }
        let outcome = self.sweeps.resume(band, work);
        let (main, own) = (self.main(), self.sweeps.progress(band).expect("the band has started"));
        *if band == Band::Trial { &mut self.doubling.spent } else { &mut self.swept } +=
            own.work - before.unwrap_or(0.0);
        if let Some(gain) = main.known_gain.filter(|&gain| gain >= self.least) {
            self.budget.at_most(self.total(gain));
        }
        match outcome? {
            Some(Ending::Found(meeting)) => return self.conclude(band, own, meeting).map(Some),
            Some(Ending::Missed) if band == Band::Trial => {
                self.budget.at_least(self.total(own.floor - 1));
                self.doubling.widen(own);
                self.sweeps.drop_trial();
            }
            Some(Ending::Missed) => {
                assert!(own.floor == self.least, "a path that is known reaches its own gain");
                return Ok(Some(self.total(own.floor - 1).into()));
            }
            None => {}
        }
        if self.bounds.gain().is_none() {
            self.doubling.aim(&mut *self.sweeps, main);
            if self.sweeps.reshape(self.spent())? {
                self.budget.decide("start again on re-parsed grammars");
                self.restart()?;
            }
        }
        Ok(None)
    }

    fn conclude(
        &mut self,
        band: Band,
        progress: BandProgress,
        meeting: Meeting,
    ) -> Result<Solution, Error> {
        self.budget.decide(if band == Band::Main {
            "take the answer of the main band"
        } else {
            "take the answer of that band"
        });
        if let Some(row) = progress.meeting_row {
            self.budget.count("meeting row", row + self.affixes.prefix as u64);
        }
        Solution::traced(self.problem, self.budget, self.total(meeting.gain), || {
            let script = match self.bounds.has_path(meeting.gain) {
                true => self.bounds.script(),
                false => self.sweeps.trace(band, meeting),
            };
            Ok(self.affixes.frame(script?))
        })
    }

    fn settle(&mut self) -> Result<Solution, Error> {
        self.budget.decide("settle for the guide, since an exact answer would take too long");
        let script = self.problem.wants_path.then(|| self.bounds.script()).transpose()?;
        let by_the_guide = self.total(self.bounds.gain().unwrap_or(0));
        // The band may have seen a better path than the guide, but has no script for that.
        let [least, most] = self.problem.weight_bounds(self.budget);
        let total = if script.is_none() && most < by_the_guide { most } else { by_the_guide };
        Ok(Solution {
            total,
            script: script.map(|script| self.affixes.frame(script)),
            is_approximate: total > least,
        })
    }
}

impl Method for BandSearch<'_, '_> {
    fn estimate(&self) -> Estimate {
        let (next, price) = self.plan();
        let likely = match next {
            // What comes after a bound is unknown, but costs at least as much as a narrow band.
            Move::Bound(_) => price + self.bounds.fill(0.0),
            Move::Settle | Move::BoundBelow(_) => 0.0,
            Move::DropMemo => self.rival_fill.unwrap_or(0.0),
            Move::Project => price,
            Move::Sweep(_) => self.work_left(self.main()),
        };
        Estimate { done: self.spent(), next: price, likely, least: 0.0, is_firm: !self.has_memo }
    }

    fn resume(&mut self, quota: f64) -> Result<Option<Solution>, Error> {
        match self.plan() {
            (Move::Bound(heuristic), price) => self.bound(heuristic, price).map(|()| None),
            (Move::Sweep(band), turn) => self.sweep(band, turn.min(quota)),
            (Move::DropMemo, _) => self.drop_memo().map(|()| None),
            (Move::Project, _) => self.project(None),
            (Move::BoundBelow(count), price) => {
                self.bounds.spent += price;
                self.project(Some(count))
            }
            (Move::Settle, _) => self.settle().map(Some),
        }
    }
}

/// The most work before a first guide at this price, so that a time-out can report it. There is no
/// limit if the `whole` sweep will be done in time, or if the guide would not be.
fn latest_guide(price: f64, whole: f64, timeout: Option<Duration>) -> f64 {
    match timeout.map(|time| time.as_nanos() as f64) {
        Some(time) if price < time && whole > GUIDE_BY * time => {
            (GUIDE_BY * time - price).max(MEMO_FIRST * price)
        }
        _ => f64::INFINITY,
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
