//! Deals quotas of work to a main method, which always ends, and to rivals that may answer sooner.
//!
//! One rule serves every rival. It runs while its end is in sight, that is, while it expects to need less than the
//! main method does. A rival whose estimate is a guess also gets a small share of the main method's work: a wavefront
//! may be a million times faster than a band, or slower, and only running it tells which.

use crate::budget::Budget;
use crate::methods::method::{Estimate, Method, Solution};
use crate::terms::Error;

/// The share of one thread's main work that a rival gets whatever its pace, up to [`EARLY_WORK`] and past that.
const EARLY_SHARE: f64 = 0.03;
const LATE_SHARE: f64 = 0.01;
const EARLY_WORK: f64 = 2e8;

/// A rival's first quota. Each later one is [`QUOTA_GROWTH`] of its work so far.
const FIRST_QUOTA: f64 = 3e5;
const QUOTA_GROWTH: f64 = 0.25;

/// Where the main method's estimate is a guess, an end is in sight only within this many times all work so far.
const IN_SIGHT: f64 = 8.0;

pub(super) struct Rival<'a> {
    pub(super) name: &'static str,
    pub(super) method: Box<dyn Method + 'a>,
    /// Notes in the report that it gave the answer.
    pub(super) report: Box<dyn Fn() + 'a>,
    /// The work that it may do before the main method gets any.
    pub(super) head_start: f64,
    /// The work that it has been granted.
    pub(super) granted: f64,
}

impl<'a> Rival<'a> {
    pub(super) fn new(
        name: &'static str,
        method: Box<dyn Method + 'a>,
        report: Box<dyn Fn() + 'a>,
    ) -> Self {
        Self { name, method, report, head_start: 0.0, granted: 0.0 }
    }

    /// The work that it may do now, if any.
    fn quota(&self, own: Estimate, main: Estimate) -> Option<f64> {
        let so_far = main.done + main.next;
        let in_sight = match main.is_firm {
            true => main.likely,
            false => main.likely.min(IN_SIGHT * (so_far + self.granted)),
        };
        if own.is_firm {
            return (own.likely < in_sight).then_some(main.likely);
        }
        let beside = so_far / rayon::current_num_threads() as f64;
        let share = self.head_start.min(main.likely)
            + EARLY_SHARE * beside.min(EARLY_WORK)
            + LATE_SHARE * (beside - EARLY_WORK).max(0.0);
        let is_on_course = own.likely < in_sight && self.granted < main.done + main.likely;
        let is_within_reach = own.least <= share.max(self.granted + in_sight);
        (is_within_reach && (self.granted < share || is_on_course))
            .then(|| (QUOTA_GROWTH * self.granted).max(FIRST_QUOTA.min(share)))
    }

    fn run(&mut self, main: Estimate, budget: &Budget) -> Result<Option<Solution>, Error> {
        loop {
            let own = self.method.estimate();
            let Some(quota) = self.quota(own, main) else { return Ok(None) };
            if self.granted == 0.0 {
                budget.decide(format!("try {} beside the band", self.name));
            }
            let work = if own.is_firm { own.likely.max(1.0) } else { quota };
            self.granted += work;
            budget.add("counted work", work as u64);
            if let Some(solution) = self.method.resume(quota)? {
                budget.decide(format!("take the answer of {}", self.name));
                (self.report)();
                return Ok(Some(solution));
            }
        }
    }
}

pub(super) struct Scheduler<'a> {
    pub(super) budget: &'a Budget,
    pub(super) rivals: Vec<Rival<'a>>,
}

impl Scheduler<'_> {
    /// Gives each rival what it is due beside a main method with this estimate. One that meets a limit is dropped.
    pub(super) fn run_rivals(&mut self, main: Estimate) -> Result<Option<Solution>, Error> {
        let mut at = 0;
        while let Some(rival) = self.rivals.get_mut(at) {
            match rival.run(main, self.budget) {
                Ok(None) => at += 1,
                Err(Error::Memory { .. } | Error::Overflow) => {
                    self.budget
                        .decide(format!("drop {}, which met a limit", self.rivals.remove(at).name));
                }
                outcome => return outcome,
            }
        }
        Ok(None)
    }
}
