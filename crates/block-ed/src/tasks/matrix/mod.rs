//! All pairs of many strings, in parallel.
//!
//! The strings are lettered together and the costs are bound once, so that what one pair teaches
//! the adaptive engine holds for the next.

mod batch;
mod distances;
mod fingerprint;
mod order;
mod team;

use dist_tables::{Costs, Letter, Weight};

use crate::problem::{Input, Lettering, Text, Weights};
use crate::tasks::Options;
use crate::terms::{Error, Outcome};
pub use distances::Distances;
use order::Order;
pub use order::Shard;
use team::Team;

pub(crate) fn run(
    options: &Options,
    inputs: &[Input<'_>],
    shard: Shard,
) -> Result<Outcome<Distances>, Error> {
    let budget = options.budget();
    let (lettering, texts) = Lettering::new(inputs, &budget)?;
    let (weights, _costs) = options.bind(&lettering, [&texts, &texts], &budget)?;
    let (is_symmetric, is_free) = match &weights {
        Weights::Exact(exact) => properties(&exact.costs, lettering.len()),
        Weights::Float(costs) => properties(costs, lettering.len()),
    };
    budget.count("inputs", texts.len() as u64);
    budget.count("alphabet", lettering.len() as u64);
    let order = Order::new(texts.iter().map(Text::len).collect(), is_symmetric, shard);
    let _entries = budget.hold("the matrix", Distances::bytes(&order))?;
    let fingerprint = fingerprint::of(&lettering, &texts, &weights);
    let distances = Distances::new(order, weights, fingerprint);
    options.on_threads(|| Team::new(options, &budget, &texts, &is_free, &distances)?.run())?;
    Ok(Outcome { value: distances, report: budget.finish() })
}

/// Whether the costs are the same in both directions, and which letters are free to keep.
fn properties<W: Weight>(costs: &Costs<W>, letters: usize) -> (bool, Vec<bool>) {
    let all = || (0..letters as u32).map(Letter);
    let is_mirrored = |a: Letter| all().all(|b| costs.replace(a, b) == costs.replace(b, a));
    let is_symmetric = all().all(|letter| {
        costs.insert(letter) == costs.delete(letter) && (costs.is_uniform() || is_mirrored(letter))
    });
    (is_symmetric, all().map(|letter| costs.replace(letter, letter) == W::ZERO).collect())
}
