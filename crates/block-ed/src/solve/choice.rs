//! `auto`, `direct` and `adaptive`: one sweep, and the methods that may answer before it.
//!
//! `direct` is the sweep without a memo and `adaptive` is the sweep with one. `auto` takes the memo
//! where the strings repeat.

use std::cell::OnceCell;

use dist_tables::SuccinctTable;

use super::course::Course;
use super::prices::*;
use super::repeats::Repeats;
use super::stage::{FloatStages, Staged, Stake};
use super::trial::Trial;
use crate::budget::Budget;
use crate::methods::band::Terrain;
use crate::methods::expanded::{Ground, Margins, Plain, bytes_per_symbol};
use crate::methods::memo::{Memoised, Sharing};
use crate::methods::method::Solution;
use crate::methods::paper::dense;
use crate::methods::sparse;
use crate::problem::{Exact, LimitBand, Problem, Weights};
use crate::script::Trail;
use crate::terms::{Engine, Error};
use block_ed_kernels::Step;
use block_ed_kernels::with_step;

pub(super) struct Planner<'a> {
    engine: Engine,
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    sharing: Option<Sharing<'a>>,
    repeats: Repeats<'a, 'a>,
    diagonal: Trial<'a>,
    /// The prices of the other methods, while they may yet take over.
    sparse: Option<f64>,
    dense: OnceCell<Option<f64>>,
    /// The work of the last sweep.
    spent: f64,
}

impl<'a> Planner<'a> {
    pub(super) fn run(
        engine: Engine,
        problem: &'a Problem<'a>,
        budget: &'a Budget,
        sharing: Option<Sharing<'a>>,
    ) -> Result<Solution, Error> {
        if engine == Engine::Auto {
            let [least, most] = problem.weight_bounds(budget);
            if least == most && !problem.wants_path || problem.lengths().contains(&0) {
                budget.chose(Engine::Direct, "the counts of the symbols settle it".into());
                return Ok(most.into());
            }
        }
        let repeats = Repeats::new(problem);
        let diagonal = Trial::new(problem, budget, &repeats);
        let (sparse, dense, spent) = Default::default();
        let mut planner =
            Self { engine, problem, budget, sharing, repeats, diagonal, sparse, dense, spent };
        match &problem.weights {
            Weights::Float(_) if engine == Engine::Adaptive => {
                let reason = "needs exact, rational costs, not floating-point ones".into();
                Err(Error::Refused { engine, reason })
            }
            Weights::Float(costs) => {
                planner.chose(
                    Engine::Direct,
                    "floating-point costs allow no memo, and dense tables would not pay",
                );
                planner.drive(Box::new(FloatStages::new(problem, budget, costs)?))
            }
            Weights::Exact(exact) if problem.lengths().contains(&0) => {
                Ok(exact.total(exact.gain_of_gaps(problem.lengths())).into())
            }
            Weights::Exact(exact) => with_step!(exact.gains, |S| planner.sweep::<S>(exact)),
        }
    }

    /// A named engine stays the one that was asked for.
    fn chose(&self, engine: Engine, reason: &str) {
        if self.engine == Engine::Auto {
            self.budget.chose(engine, reason.into());
        }
    }

    fn sweep<S: Step>(&mut self, exact: &'a Exact) -> Result<Solution, Error> {
        let ground = &Ground::<S>::of(self.problem, self.budget, exact);
        match self.engine {
            Engine::Adaptive => {
                self.diagonal.give_up();
                return self.with_memo(ground);
            }
            Engine::Direct => return self.without_memo(ground),
            _ => self.sparse = sparse::price(self.problem, exact),
        }
        let is_limit =
            |outcome: &Result<_, _>| matches!(outcome, Err(Error::Memory { .. } | Error::Overflow));
        let wants_memo = self.wants_memo(ground)?;
        let mut outcome =
            if wants_memo { self.with_memo(ground) } else { self.without_memo(ground) };
        if is_limit(&outcome) {
            let other = if wants_memo { self.without_memo(ground) } else { self.with_memo(ground) };
            // The memo's limit is the one that says more.
            if !(wants_memo && is_limit(&other)) {
                outcome = other;
            }
        }
        if is_limit(&outcome) {
            let left = LONG_SHOT.0 * self.spent + LONG_SHOT.1;
            self.diagonal = Trial::new(self.problem, self.budget, &self.repeats);
            return self
                .try_diagonal(Stake { spent: 0.0, next: left, left, is_firm: true })?
                .map_or(outcome, Ok);
        }
        outcome
    }

    /// Whether the strings repeat, and the band is wide enough to pay for their grammars.
    fn wants_memo<S: Step>(&self, ground: &Ground<'_, S>) -> Result<bool, Error> {
        let (problem, [rows, columns]) =
            (self.problem, self.problem.lengths().map(|len| len as f64));
        if problem.afford_plain(bytes_per_symbol::<S>(problem), self.budget).is_err() {
            return Ok(true);
        }
        if problem.settings.may_approximate {
            return Ok(false);
        }
        let fill = ground.kernels.speed().price(rows, LimitBand::new(problem).width().min(columns));
        let is_affordable = || self.repeats.grammar_price() < GRAMMAR_SHARE * fill;
        if is_affordable() && !self.repeats.are_many() {
            // A look at the letters may show more, and may raise the price of the grammars.
            problem.plain(0, self.budget).map(drop)?;
        }
        Ok(is_affordable() && self.repeats.are_many() && is_affordable())
    }

    fn with_memo<S: Step>(&mut self, ground: &Ground<'a, S>) -> Result<Solution, Error> {
        let next = self.repeats.grammar_price();
        if let Some(solution) =
            self.try_diagonal(Stake { next, left: HEAD_START * next, ..Stake::default() })?
        {
            return Ok(solution);
        }
        self.chose(Engine::Adaptive, "the strings repeat so much that most of the grid could be skipped, looked up or taken from tables");
        let terrain = Memoised::<S>::new(self.problem, self.budget, ground.exact, self.sharing)?;
        let (problem, [rows, columns]) =
            (self.problem, self.problem.lengths().map(|len| len as f64));

        if self.engine == Engine::Auto
            && problem.afford_plain(bytes_per_symbol::<S>(problem), self.budget).is_ok()
            && is_mostly_fresh(&terrain)
        {
            drop(terrain);
            return self.without_memo(ground);
        }
        let fill = ground.kernels.speed().price(rows, columns);
        let suits_tables =
            terrain.price_by_tables().is_some_and(|price| price < TABLES_SHARE * fill);
        let wait = MEMO_FIRST[usize::from(suits_tables)];
        self.drive(Box::new(Course::new(problem, ground, terrain, Margins::default(), Some(wait))?))
    }

    fn without_memo<S: Step>(&mut self, ground: &Ground<'a, S>) -> Result<Solution, Error> {
        let (problem, budget, exact) = (self.problem, self.budget, ground.exact);
        problem.check_totals(exact.swing())?;
        problem.afford_plain(bytes_per_symbol::<S>(problem), budget)?;
        self.chose(
            Engine::Direct,
            match self.repeats.were_sampled() && !self.repeats.are_many() {
                true => "the strings repeat too little for tables or a memo to pay",
                false => "filling a band of the grid costs less than working on the grammars would",
            },
        );
        let (a, b, _) = problem.plain(0, budget)?;
        let margins = Margins::of([a, b], ground);
        let strings = margins.strip([a, b]);
        if strings.iter().any(|string| string.is_empty()) || exact.gains.raised().largest() == 0 {
            let lengths = strings.map(|string| string.len() as u64);
            let total = exact.total(i128::from(margins.gain) + exact.gain_of_gaps(lengths));
            return Solution::traced(problem, budget, total, || {
                Ok(margins.frame(Trail::gaps(lengths).into()))
            });
        }
        let terrain = Plain::new(ground, strings).of_problem(problem, margins.prefix);
        self.drive(Box::new(Course::new(problem, ground, terrain, margins, None)?))
    }

    /// Runs the stages, with the other methods between them.
    fn drive(&mut self, mut stages: Box<dyn Staged + '_>) -> Result<Solution, Error> {
        loop {
            let stake = stages.stake();
            self.spent = stake.spent;
            if let Some(solution) = self.try_diagonal(stake)? {
                return Ok(solution);
            }
            let is_due = |&price: &f64| {
                price < stake.left && (stake.is_firm || stake.spent > BEFORE_HANDING_OVER * price)
            };
            if self.sparse.take_if(|price| is_due(price)).is_some()
                && let Some(solution) = self.try_sparse(stake.left)?
            {
                return Ok(solution);
            }
            if let Some(price) = self.dense_price(stake).filter(is_due) {
                let gain = stake.left / price;
                self.chose(Engine::Dense, &format!("the strings repeat, and dense tables, which take any costs, look {gain:.0} times faster than filling the grid"));
                self.diagonal.give_up();
                drop(stages);
                return dense::run(self.problem, self.budget);
            }
            if let Some(solution) = stages.advance()? {
                return Ok(solution);
            }
        }
    }

    fn try_diagonal(&mut self, stake: Stake) -> Result<Option<Solution>, Error> {
        let solution = self.diagonal.run(stake)?;
        match (&solution, self.engine) {
            (None, _) => {}
            (_, Engine::Direct) => self.budget.used_kernel("diagonal transition"),
            _ => self.chose(
                Engine::Diagonal,
                "the strings are so alike that it was enough to follow their differences",
            ),
        }
        Ok(solution)
    }

    fn try_sparse(&self, most: f64) -> Result<Option<Solution>, Error> {
        let Weights::Exact(exact) = &self.problem.weights else { return Ok(None) };
        let solution = match sparse::run(self.problem, self.budget, exact, most) {
            Err(Error::Memory { .. }) => None,
            outcome => outcome?,
        };
        if solution.is_some() {
            self.budget.used_kernel("chains of matches");
            self.chose(Engine::Direct, "so few symbols match that it was enough to chain those");
        }
        Ok(solution)
    }

    /// The price of `dense`, if the costs rule out succinct tables and it could be worth its grammars.
    fn dense_price(&self, stake: Stake) -> Option<f64> {
        let has_succinct_tables = || match &self.problem.weights {
            Weights::Exact(exact) => SuccinctTable::blow_up_of(&exact.gains).is_ok(),
            Weights::Float(_) => false,
        };
        let at_stake = if stake.is_firm { stake.left } else { stake.spent };
        let is_worth_pricing = self.engine == Engine::Auto
            && !has_succinct_tables()
            && !self.problem.weights.is_affine()
            && WORTH_PRICING * self.repeats.grammar_price() < at_stake
            && self.repeats.are_many();
        is_worth_pricing
            .then(|| *self.dense.get_or_init(|| dense::estimate(self.problem, self.budget)))?
    }
}

/// Whether so few of the leaves repeat nearby that the memo would only add to the kernel's work.
fn is_mostly_fresh(terrain: &impl Terrain) -> bool {
    let paces = if terrain.end()[0].at < LONGEST_SURVEYED { terrain.paces() } else { Vec::new() };
    paces.iter().sum::<f32>() > SLOWEST_MEMO * paces.len() as f32
}
