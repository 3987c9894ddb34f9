//! All pairs of many strings, in parallel.
//!
//! The strings are lettered together and the costs are bound once, so that what one pair teaches
//! the adaptive engine holds for the next.

mod distances;
mod fingerprint;
mod lanes;
mod order;
mod rows;
mod solver;
mod workers;

use std::ops::ControlFlow;

use dist_tables::{Costs, Letter, Weight};
use rayon::prelude::*;

use super::options::Options;
use crate::Value;
use crate::methods::short::Uniform;
use crate::problem::{Input, Text, Weights};
use crate::terms::{Error, Outcome};
pub use distances::Distances;
use distances::Values;
use lanes::{Batch, BatchScratch};
use order::Order;
pub use order::{Entry, Listed, Selection, Shard};
use rows::Rows;
use solver::PairSolver;
use workers::Workers;

pub(crate) fn run(
    options: &Options,
    inputs: &[Input<'_>],
    shard: Shard,
) -> Result<Outcome<Distances>, Error> {
    let budget = options.budget();
    let (lettering, texts) = options.letter(inputs, &budget)?;
    let (weights, _costs) = options.bind(&lettering, [&texts, &texts], &budget)?;
    let (is_symmetric, is_free) = properties_of(options, &weights, lettering.len());
    budget.count("inputs", texts.len() as u64);
    budget.count("alphabet", lettering.len() as u64);
    let order = Order::new(texts.iter().map(Text::len).collect(), is_symmetric, shard);
    let _entries = budget.hold("the matrix", Distances::bytes(&order))?;
    let fingerprint = fingerprint::of(options, &lettering, &texts, &weights);
    let distances = Distances::new(order, weights, fingerprint);
    options.on_threads(|| {
        Workers::run(
            PairSolver::new(options, &budget, &texts, &distances.weights)?,
            &is_free,
            &distances,
        )
    })?;
    Ok(Outcome { value: distances, report: budget.finish() })
}

/// Hands `visit` the selected entries.
pub(crate) fn list<'a>(
    options: &Options,
    mut inputs: Vec<Input<'a>>,
    Selection { columns, max, shard }: Selection<'a>,
    visit: &mut (dyn FnMut(Entry) -> ControlFlow<()> + Send),
) -> Result<Outcome<Listed>, Error> {
    let (budget, rows, is_square) = (options.budget(), inputs.len(), columns.is_none());
    max.map_or(Ok(()), |max| options.check_max(max))?;
    inputs.extend(columns.into_iter().flatten());
    let columns = if is_square { 0..rows } else { rows..inputs.len() };
    let (lettering, texts) = options.letter(&inputs, &budget)?;
    let (weights, _costs) =
        options.bind(&lettering, [&texts[..rows], &texts[columns.clone()]], &budget)?;
    budget.count("inputs", texts.len() as u64);
    budget.count("alphabet", lettering.len() as u64);
    let is_triangle = is_square && properties_of(options, &weights, lettering.len()).0;
    let (values, mut entries) = (Values::new(&weights, rows.saturating_mul(columns.len())), 0);
    options.on_threads(|| {
        let solver = PairSolver::new(options, &budget, &texts, &weights)?;
        Rows::new(&solver, columns.clone(), is_triangle, max).list(
            rows,
            shard,
            &mut |[row, column], total| {
                let value = values.of(&weights, total, || {
                    u128::from(texts[row].len()) + u128::from(texts[column].len())
                })?;
                entries += 1;
                Ok(visit(Entry { row, column: column - columns.start, value }))
            },
        )
    })?;
    let listed =
        Listed { entries, fingerprint: fingerprint::of(options, &lettering, &texts, &weights) };
    Ok(Outcome { value: listed, report: budget.finish() })
}

/// As [`Comparer::short_table`](crate::Comparer::short_table).
pub(crate) fn short_table(
    options: &Options,
    [rows, columns]: [&[Input<'_>]; 2],
    max: Option<Value>,
    table: &mut [[u8; 4]],
) -> Result<bool, Error> {
    max.map_or(Ok(()), |max| options.check_max(max))?;
    let uniform = options.costs.small_uniform().map(Uniform::from).filter(|_| !options.float);
    let Some(costs) = uniform.filter(|uniform| uniform.is_plain()).and_then(Uniform::unit) else {
        return Ok(false);
    };
    let budget = options.budget();
    let (lettering, texts) = options.letter(&[rows, columns].concat(), &budget)?;
    let (weights, _costs) = options.bind(&lettering, texts.split_at(rows.len()).into(), &budget)?;
    options.on_threads(|| {
        let solver = PairSolver::new(options, &budget, &texts, &weights)?;
        let takes_all = |lanes: &Batch<'_>| {
            lanes.inputs().count() == columns.len()
                && (0..rows.len()).all(|row| lanes.takes(&solver, row))
        };
        let Some(lanes) =
            Batch::new(&solver, rows.len()..texts.len(), None, false).filter(takes_all)
        else {
            return Ok(false);
        };
        let lanes = lanes.banded(max.map_or(u64::MAX, |max| max.to_f64() as u64));
        budget.phase("pairs", rows.len() as u64);
        table.par_chunks_mut(columns.len()).zip(&texts).try_for_each_init(
            BatchScratch::default,
            |scratch, (row, text)| {
                lanes.unit_row(costs, text.plain(&budget)?, scratch, row);
                budget.advance(1)
            },
        )?;
        Ok(true)
    })
}

fn properties_of(options: &Options, weights: &Weights, letters: usize) -> (bool, Vec<bool>) {
    let (is_symmetric, is_free) = match weights {
        Weights::Exact(exact) => properties(&exact.costs, letters),
        Weights::Float(costs) => properties(costs, letters),
    };
    let are_ends_alike = options.ends().iter().all(|end| end.frees(0) == end.frees(1));
    (is_symmetric && are_ends_alike, is_free)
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
