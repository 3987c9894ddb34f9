//! The one place that chooses a method for a pair. It reads from top to bottom:
//!
//! 1. [`Short`] takes short strings and near copies straight from their bytes, before a problem is set up.
//!    In a matrix, whose strings are in letters already, [`WholeGrids`] takes the short pairs.
//! 2. [`run`] has `placing.rs` reduce free ends to a global problem, and hands a named engine its problem.
//! 3. `auto.rs` chooses the band's back end, and lists the band's rivals.
//! 4. `scheduler.rs` deals quotas of work to the band and to those rivals.
//! 5. `band.rs` chooses among a better bound, the main band, a trial band and the levels of `projecting.rs`.
//!
//! Each decision goes into the report. Choices rest on counted work, in rough nanoseconds of one x86-64 core. Prices
//! were fitted to the phase times of `--explain` on recorded traces and bacterial genomes. Shares were chosen on the
//! same pairs and on those of `cargo xtask bench`, and none is sharp.

mod auto;
mod band;
mod doubling;
pub(crate) mod parts;
pub(crate) mod placing;
mod projecting;
mod repeats;
pub(crate) mod rotation;
mod scheduler;
mod short;
mod upper_bounds;

use block_ed_kernels::{Kernels, Speed};

use crate::budget::Budget;
use crate::methods::memo::Sharing;
use crate::methods::method::Solution;
use crate::methods::paper::{dense, four_russians, masek_paterson, succinct};
use crate::methods::{reference, wavefront};
use crate::problem::{Problem, Settings, Weights};
use crate::terms::{Engine, Error};
pub(crate) use short::{Short, Terms};

/// Says which pairs of a matrix are so short that their grids are filled whole.
#[derive(Clone, Copy)]
pub(crate) struct WholeGrids(Speed);

impl WholeGrids {
    /// Setting up a problem and a band would cost more than this much work.
    pub(crate) const MOST_WORK: f64 = 60_000.0;

    /// `None` if every pair goes to [`run`].
    pub(crate) fn new(
        engine: Engine,
        weights: &Weights,
        letters: usize,
        settings: Settings,
    ) -> Option<Self> {
        let Weights::Exact(exact) = weights else { return None };
        (engine == Engine::Auto && settings.is_global())
            .then(|| Self(Kernels { gains: &exact.gains, letters, isa: settings.isa }.speed()))
    }

    /// The work of a pair of these lengths, if it is short enough.
    pub(crate) fn price(self, [rows, columns]: [u64; 2]) -> Option<f64> {
        Some(self.0.price(rows as f64, columns as f64)).filter(|&price| price < Self::MOST_WORK)
    }
}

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
        return placing::run(engine, problem, budget, alone);
    }
    let least = problem.limit.map(|_| problem.weight_bounds(budget)[0]);
    if let Some(least) = least.filter(|&least| problem.is_over(least)) {
        budget.chose(engine, "the counts of the symbols put the distance above the maximum".into());
        return Ok(least.into());
    }
    match engine {
        Engine::Auto | Engine::Adaptive | Engine::Direct => {
            auto::run(engine, problem, budget, sharing)
        }
        Engine::Dense => dense::run(problem, budget),
        Engine::Succinct => succinct::run(problem, budget),
        Engine::FourRussians => four_russians::run(problem, budget),
        Engine::MasekPaterson => masek_paterson::run(problem, budget),
        Engine::Diagonal => wavefront::run(problem, budget),
        Engine::Reference => reference::run(problem, budget),
    }
}

/// [`run`] for a pair that is no part of a matrix.
pub(crate) fn alone(
    engine: Engine,
    problem: &Problem<'_>,
    budget: &Budget,
) -> Result<Solution, Error> {
    run(engine, problem, budget, None)
}
