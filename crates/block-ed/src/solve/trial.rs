//! Gives `diagonal` its share of the work. It may be a million times faster than a sweep, or slower,
//! and nothing but running it tells which.

use super::prices::*;
use super::repeats::Repeats;
use super::stage::Stake;
use crate::budget::Budget;
use crate::methods::method::{Attempt, Solution};
use crate::methods::wavefront;
use crate::problem::{Problem, Weights};
use crate::terms::Error;

enum State<'a> {
    Waiting,
    Running(Box<dyn Attempt + 'a>),
    Out,
}

pub(super) struct Trial<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    state: State<'a>,
    /// The work that it may do before the sweep gets any.
    head_start: f64,
    pub(super) spent: f64,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        repeats: &Repeats<'_, '_>,
    ) -> Self {
        let leads = problem.a.is_compressed() && problem.b.is_compressed() && repeats.look_alike();
        let head_start = if leads { HEAD_START * repeats.grammar_price() } else { 0.0 };
        Self { problem, budget, state: State::Waiting, head_start, spent: 0.0 }
    }

    /// Frees its memory for good, and says whether it held any.
    pub(super) fn give_up(&mut self) -> bool {
        matches!(std::mem::replace(&mut self.state, State::Out), State::Running(_))
    }

    /// Runs it for its share of the stake, and further while its pace says that it will finish sooner.
    pub(super) fn run(&mut self, stake: Stake) -> Result<Option<Solution>, Error> {
        match self.take_turns(stake) {
            Err(Error::Memory { .. } | Error::Overflow) => {
                self.state = State::Out;
                Ok(None)
            }
            outcome => outcome,
        }
    }

    fn take_turns(
        &mut self,
        Stake { spent, next, left, is_firm }: Stake,
    ) -> Result<Option<Solution>, Error> {
        let (Weights::Exact(exact), true) = (&self.problem.weights, spent + left > TRIFLE) else {
            return Ok(None);
        };
        if matches!(self.state, State::Waiting) {
            self.state = wavefront::start(self.problem, self.budget, exact)?
                .map_or(State::Out, State::Running);
        }
        let State::Running(attempt) = &mut self.state else { return Ok(None) };
        let other = (spent + next) / rayon::current_num_threads() as f64;
        let share = self.head_start.min(left)
            + DIAGONAL_SHARES[0] * other.min(EARLY_WORK)
            + DIAGONAL_SHARES[1] * (other - EARLY_WORK).max(0.0);
        loop {
            let in_sight =
                if is_firm { left } else { left.min(IN_SIGHT * (spent + next + self.spent)) };
            let is_on_course = attempt.work_left() < in_sight && self.spent < spent + left;
            let is_out_of_reach = attempt.least_work() > share.max(self.spent + in_sight);
            if is_out_of_reach || self.spent >= share && !is_on_course {
                return Ok(None);
            }
            let work = (INSTALMENT.1 * self.spent).max(INSTALMENT.0.min(share));
            self.spent += work;
            if let Some(solution) = attempt.resume(work)? {
                return Ok(Some(solution));
            }
        }
    }
}
