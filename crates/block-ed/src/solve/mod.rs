//! Decides which engine runs, on which terrain, and for how long.

mod choice;
mod course;
mod doubling;
mod partial;
mod prices;
mod repeats;
mod stage;
mod trial;
mod upper_bounds;

use crate::budget::Budget;
use crate::methods::memo::Sharing;
use crate::methods::method::Solution;
use crate::methods::paper::{dense, four_russians, masek_paterson, succinct};
use crate::methods::{reference, wavefront};
use crate::problem::Problem;
use crate::terms::{Engine, Error};
use choice::Planner;

/// Runs `engine`. With `sharing`, the pair is one of a matrix.
pub(crate) fn run(
    engine: Engine,
    problem: &Problem<'_>,
    budget: &Budget,
    sharing: Option<Sharing<'_>>,
) -> Result<Solution, Error> {
    let is_for_tables = matches!(
        engine,
        Engine::Dense | Engine::Succinct | Engine::FourRussians | Engine::MasekPaterson
    );
    if is_for_tables && problem.weights.is_affine() {
        let reason = "takes no cost for opening a gap: its tables have one weight for each vertex of a block's sides, and cannot tell whether a gap is open there";
        return Err(Error::Refused { engine, reason: reason.into() });
    }
    if !problem.settings.is_global() {
        return partial::run(engine, problem, budget, &|inner, budget| {
            run(engine, inner, budget, None)
        });
    }
    let least = problem.limit.map(|_| problem.weight_bounds(budget)[0]);
    if let Some(least) = least.filter(|&least| problem.is_over(least)) {
        budget.chose(engine, "the counts of the symbols put the distance above the maximum".into());
        return Ok(least.into());
    }
    match engine {
        Engine::Auto | Engine::Adaptive | Engine::Direct => {
            Planner::run(engine, problem, budget, sharing)
        }
        Engine::Dense => dense::run(problem, budget),
        Engine::Succinct => succinct::run(problem, budget),
        Engine::FourRussians => four_russians::run(problem, budget),
        Engine::MasekPaterson => masek_paterson::run(problem, budget),
        Engine::Diagonal => wavefront::run(problem, budget),
        Engine::Reference => reference::run(problem, budget),
    }
}
