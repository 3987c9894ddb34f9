//! Chooses an engine, and backs out of a bad guess at a bounded cost.
//!
//! Only `direct` knows its price in advance, and it learns that in stages, each dearer than the one
//! before. The engines that use the grammars may be a million times faster, or slower, and nothing
//! but running them tells which. So before each stage of `direct` they get a share of its price,
//! and more only while their own pace says that they will finish sooner.

mod repeats;
mod trials;

use crate::budget::Budget;
use crate::engines::adaptive::{self, Sharing};
use crate::engines::blocks::{dense, four_russians, masek_paterson, succinct};
use crate::engines::{Solution, diagonal, direct, reference};
use crate::problem::{Problem, Weights};
use crate::terms::{Engine, Error};
use repeats::Repeats;
use trials::Trials;

/// Runs `engine`. With `sharing`, the pair is one of a matrix.
pub(crate) fn run(
    engine: Engine,
    problem: &Problem<'_>,
    budget: &Budget,
    sharing: Option<Sharing<'_>>,
) -> Result<Solution, Error> {
    match engine {
        Engine::Auto => choose(problem, budget, sharing),
        Engine::Adaptive => adaptive::run(problem, budget, sharing),
        Engine::Dense => dense::run(problem, budget),
        Engine::Succinct => succinct::run(problem, budget),
        Engine::FourRussians => four_russians::run(problem, budget),
        Engine::MasekPaterson => masek_paterson::run(problem, budget),
        Engine::Diagonal => diagonal::run(problem, budget),
        Engine::Direct => run_direct(problem, budget),
        Engine::Reference => reference::run(problem, budget),
    }
}

fn choose(
    problem: &Problem<'_>,
    budget: &Budget,
    sharing: Option<Sharing<'_>>,
) -> Result<Solution, Error> {
    let [least, most] = problem.weight_bounds(budget);
    if least == most && !problem.wants_path || problem.lengths().contains(&0) {
        budget.chose(Engine::Direct, "the counts of the symbols settle it".into());
        return Ok(most.into());
    }
    let repeats = Repeats::new(problem);
    let trials =
        || Trials::new(problem, budget, sharing, &repeats, &[Engine::Diagonal, Engine::Adaptive]);
    match beside_direct(problem, budget, &repeats, trials()) {
        Err(error @ (Error::Memory { .. } | Error::Overflow)) => {
            let (engine, solution) = trials().finish().unwrap_or(Err(error))?;
            budget.chose(engine, format!("{}, and they are too long to expand", why(engine)));
            Ok(solution)
        }
        outcome => outcome,
    }
}

/// Runs the stages of `direct`, with the trials between them.
fn beside_direct(
    problem: &Problem<'_>,
    budget: &Budget,
    repeats: &Repeats<'_, '_>,
    mut trials: Trials<'_, '_>,
) -> Result<Solution, Error> {
    let mut direct = direct::start(problem, budget)?;
    loop {
        let stage = direct.next_stage();
        let dense_price =
            if stage.is_last { dense_price(problem, budget, repeats, stage.stake) } else { None };
        let stake = dense_price.unwrap_or(stage.stake);
        if let Some((engine, solution)) = trials.run(stake)? {
            budget.chose(engine, why(engine).into());
            return Ok(solution);
        }
        if let Some(price) = dense_price {
            let gain = stage.stake / price;
            let reason = format!(
                "the strings repeat, and dense tables, which take any costs, look {gain:.0} times faster than filling the grid"
            );
            budget.chose(Engine::Dense, reason);
            drop((direct, trials));
            return dense::run(problem, budget);
        }
        if let Some(solution) = trials.make_way_for(|| direct.advance())? {
            budget.chose(Engine::Direct, trials.why_not());
            return Ok(solution);
        }
    }
}

/// `direct` alone: its band, or diagonal transition on the expanded strings if that is sooner done.
fn run_direct(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    let repeats = Repeats::new(problem);
    let mut trials = Trials::new(problem, budget, None, &repeats, &[Engine::Diagonal]);
    let mut direct = direct::start(problem, budget)?;
    loop {
        if let Some(total) = trials.make_way_for(|| direct.advance())? {
            return Ok(total);
        }
        if let Some((_, total)) = trials.run(direct.next_stage().stake)? {
            budget.used_kernel("diagonal transition");
            return Ok(total);
        }
    }
}

fn why(engine: Engine) -> &'static str {
    match engine {
        Engine::Adaptive => {
            "the strings repeat so much that most of the grid could be looked up or taken from tables"
        }
        _ => "the strings are so alike that it was enough to follow their differences",
    }
}

/// The price of `dense`, if the costs rule out succinct tables and it is below `stake`.
fn dense_price(
    problem: &Problem<'_>,
    budget: &Budget,
    repeats: &Repeats<'_, '_>,
    stake: f64,
) -> Option<f64> {
    let has_succinct_tables = match &problem.weights {
        Weights::Exact(exact) => dist_tables::SuccinctTable::blow_up_of(&exact.gains).is_ok(),
        Weights::Float(_) => false,
    };
    let is_worth_pricing =
        !has_succinct_tables && 20.0 * repeats.grammar_price() < stake && repeats.are_many();
    is_worth_pricing
        .then(|| dense::estimate(problem, budget))
        .flatten()
        .filter(|&price| price < stake)
}
