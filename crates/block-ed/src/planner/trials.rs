//! Gives the engines that use the grammars their share of the work.

use super::repeats::Repeats;
use crate::budget::Budget;
use crate::engines::adaptive::{self, Sharing};
use crate::engines::{Attempt, Solution, diagonal};
use crate::problem::{Exact, Problem, Weights};
use crate::terms::{Engine, Error};

/// Work below this, in rough nanoseconds, is done without a second thought.
const TRIFLE: f64 = 5e4;

/// The first instalment. Each later one is a quarter of the work so far.
const FIRST_INSTALMENT: f64 = 3e5;

/// On grammars that look alike, `diagonal` goes first for this many times their price, which is
/// enough to parse them and to learn its pace.
const HEAD_START: f64 = 30.0;

struct Trial<'a> {
    engine: Engine,
    /// The share of the stake that it gets whatever its pace.
    trust: f64,
    /// The work that it may do before the other gets any.
    head_start: f64,
    state: State<'a>,
    spent: f64,
}

enum State<'a> {
    Waiting,
    Running(Box<dyn Attempt + 'a>),
    Out,
}

pub(super) struct Trials<'a, 'j> {
    problem: &'a Problem<'j>,
    budget: &'a Budget,
    sharing: Option<Sharing<'a>>,
    repeats: &'a Repeats<'a, 'j>,
    trials: Vec<Trial<'a>>,
    /// The limit that last put an engine out.
    limit: Option<Error>,
}

impl<'a, 'j> Trials<'a, 'j> {
    pub(super) fn new(
        problem: &'a Problem<'j>,
        budget: &'a Budget,
        sharing: Option<Sharing<'a>>,
        repeats: &'a Repeats<'a, 'j>,
        engines: &[Engine],
    ) -> Self {
        let trial = |&engine: &Engine| {
            let trust = if engine == Engine::Adaptive { 0.2 } else { 0.03 };
            let leads = engine == Engine::Diagonal
                && problem.a.is_compressed()
                && problem.b.is_compressed()
                && repeats.look_alike();
            let head_start = if leads { HEAD_START * repeats.grammar_price() } else { 0.0 };
            Trial { engine, trust, head_start, state: State::Waiting, spent: 0.0 }
        };
        Self {
            problem,
            budget,
            sharing,
            repeats,
            trials: engines.iter().map(trial).collect(),
            limit: None,
        }
    }

    /// Runs the trials against an alternative that costs `stake`. None gets more than that.
    pub(super) fn run(&mut self, stake: f64) -> Result<Option<(Engine, Solution)>, Error> {
        let (Weights::Exact(exact), true) = (&self.problem.weights, stake > TRIFLE) else {
            return Ok(None);
        };
        loop {
            let all_spent: f64 = self.trials.iter().map(|trial| trial.spent).sum();
            let claims = self
                .trials
                .iter()
                .enumerate()
                .filter_map(|(at, trial)| Some((at, self.claim(trial, stake, all_spent)?)));
            let Some((at, _)) = claims.min_by(|left, right| left.1.total_cmp(&right.1)) else {
                return Ok(None);
            };
            match self.trials[at].take_turn(self.problem, self.budget, self.sharing, exact, stake) {
                Ok(None) => {}
                Ok(Some(total)) => return Ok(Some((self.trials[at].engine, total))),
                Err(error @ (Error::Memory { .. } | Error::Overflow)) => {
                    (self.trials[at].state, self.limit) = (State::Out, Some(error));
                    // What is left is a long shot, which must not turn a limit into a hang.
                    if self.trials[at].engine == Engine::Adaptive && stake.is_infinite() {
                        return self.run(4.0 * all_spent + 1e9);
                    }
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Runs `stage`. If that lacks memory which the trials hold, they end and it runs again.
    pub(super) fn make_way_for<T>(
        &mut self,
        mut stage: impl FnMut() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let is_running = |trial: &Trial<'_>| matches!(trial.state, State::Running(_));
        match stage() {
            Err(Error::Memory { .. }) if self.trials.iter().any(is_running) => {
                self.trials.iter_mut().for_each(|trial| trial.state = State::Out);
                stage()
            }
            outcome => outcome,
        }
    }

    /// Runs the trials where there is no alternative. Returns `None` if none could start.
    pub(super) fn finish(&mut self) -> Option<Result<(Engine, Solution), Error>> {
        self.run(f64::INFINITY).transpose().or_else(|| self.limit.take().map(Err))
    }

    /// Whether the trial deserves another turn. The lowest claim goes first.
    fn claim(&self, trial: &Trial<'_>, stake: f64, all_spent: f64) -> Option<f64> {
        match &trial.state {
            State::Out => None,
            State::Waiting => {
                let is_affordable = || {
                    let boldness = if self.repeats.may_be_extreme() { 2.0 } else { 1.0 };
                    self.repeats.grammar_price() < boldness * trial.trust * stake
                };
                let is_promising = trial.engine != Engine::Adaptive
                    || stake.is_infinite()
                    // Sampling the repeats is worth it only at the least price, and may raise that.
                    || (is_affordable() && self.repeats.are_many() && is_affordable());
                is_promising.then_some(0.0)
            }
            State::Running(attempt) => {
                let left = attempt.work_left();
                let is_on_course = left < stake && trial.spent < stake;
                // Of two that go on, the one that is near its end, or else the adaptive one, goes first.
                let weight = if left < 8.0 * all_spent { 1.0 } else { trial.trust * trial.trust };
                (is_on_course || trial.spent < trial.trust * stake)
                    .then_some((trial.spent - trial.head_start) / weight)
            }
        }
    }

    /// Why the answer came from `direct`.
    pub(super) fn why_not(&self) -> String {
        let tried = |engine: Engine| {
            self.trials.iter().any(|trial| trial.engine == engine && trial.spent > 0.0)
        };
        if tried(Engine::Adaptive) {
            "the strings repeat, but a trial of the adaptive engine fell behind filling a band of the grid"
        } else if self.repeats.were_sampled() && !self.repeats.are_many() {
            "the strings repeat too little for tables or a memo to pay"
        } else if matches!(self.problem.weights, Weights::Float(_)) {
            "floating-point costs allow no memo, and dense tables would not pay"
        } else {
            "filling a band of the grid costs less than working on the grammars would"
        }
        .into()
    }
}

impl<'a> Trial<'a> {
    fn take_turn(
        &mut self,
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        sharing: Option<Sharing<'a>>,
        exact: &'a Exact,
        stake: f64,
    ) -> Result<Option<Solution>, Error> {
        match &mut self.state {
            State::Running(attempt) => {
                let work = (self.spent / 4.0).max(FIRST_INSTALMENT.min(self.trust * stake));
                self.spent += work;
                attempt.resume(work)
            }
            _ => {
                let attempt = match self.engine {
                    Engine::Adaptive => Some(adaptive::start(problem, budget, exact, sharing)?),
                    _ => diagonal::start(problem, budget, exact)?,
                };
                self.state = attempt.map_or(State::Out, State::Running);
                Ok(None)
            }
        }
    }
}
