//! The block procedure with dense tables, for any costs: the paper's Theorem 2.

use dist_tables::{Costs, DenseTable, DenseWorkspace, Letter, Weight};

use super::block_size::{Chooser, Plan, Price};
use super::pieces::{PieceId, Pieces};
use super::precision::{check_rounding, with_enough_precision};
use super::repository::Repository;
use super::sweep::Blocks;
use super::trace;
use super::weights::{join_sides, split_sides, sweep_weights};
use crate::job::{Job, Total, Weights};
use crate::{Engine, Error};

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    match &job.weights {
        Weights::Exact(exact) => {
            job.check_totals(exact.costs.largest() as u64)?;
            lightest_path(job, &exact.costs, plan::<i64>(job, u64::MAX)?, |_| Ok(()))
        }
        Weights::Float(costs) => lightest_float_path(job, costs),
    }
}

/// The work of the best plan, in rough nanoseconds, if there is one within the limits.
pub(crate) fn estimate(job: &Job<'_>) -> Option<f64> {
    if let Weights::Exact(exact) = &job.weights {
        job.check_totals(exact.costs.largest() as u64).ok()?;
    }
    plan::<f64>(job, u64::MAX).ok().map(|plan| plan.time)
}

fn lightest_float_path(job: &Job<'_>, costs: &Costs<f64>) -> Result<Total, Error> {
    let unsearched = (DenseTable::<f64>::LARGEST_UNSEARCHED as u64 - 1) / 4;
    with_enough_precision(job, unsearched, |largest| {
        let plan = plan::<f64>(job, largest)?;
        let x = plan.x;
        let check = |weight| check_rounding(job, costs, Engine::Dense, [x, unsearched], weight);
        lightest_path(job, costs, plan, check)
    })
}

/// The block size that was asked for, or else the best one up to `largest`.
fn plan<W: Weight>(job: &Job<'_>, largest: u64) -> Result<Plan, Error> {
    // For each symbol: a boundary value, and at worst a piece of its own with its letter.
    let each = (size_of::<W>() + size_of::<PieceId>() + size_of::<Letter>()) as u64;
    let other_bytes = job.symbols() * u128::from(each + trace::bytes_per_symbol::<W>(job));
    job.meter.reserve("the boundary of the sweep", other_bytes)?;
    let (a, b) = job.grammars()?;
    job.meter.phase("partition", 0);
    let chooser = Chooser {
        a,
        b,
        method: job.options.partition,
        meter: &job.meter,
        other_bytes,
        price: price::<W>,
    };
    job.options.block_size.map_or_else(|| chooser.best(largest), |x| chooser.exactly(x.get()))
}

/// Fitted to the timings of building and applying tables.
fn price<W: Weight>(rows: usize, columns: usize) -> Price {
    let (vertices, bytes) =
        ((rows + columns + 1) as f64, DenseTable::<W>::bytes_for(rows, columns));
    let entries = vertices * vertices;
    let scanned = rows + columns < DenseTable::<W>::LARGEST_UNSEARCHED;
    Price {
        build: 100.0 + entries * 5.0 * vertices.log2(),
        apply: if scanned { 10.0 + 0.6 * entries } else { 100.0 + 20.0 * vertices },
        bytes,
        scratch: bytes.saturating_mul(2),
    }
}

fn lightest_path<W: Weight + Into<Total>>(
    job: &Job<'_>,
    costs: &Costs<W>,
    plan: Plan,
    check: impl FnOnce(W) -> Result<(), Error>,
) -> Result<Total, Error> {
    let meter = &job.meter;
    let (a, b) = (plan.a.lay_out(), plan.b.lay_out());
    Pieces::report(&a, &b, plan.x, meter);
    meter.count("bytes of tables", plan.table_bytes as u64);
    let repository =
        build_tables(job, &a, &b, |a, b| DenseTable::try_build(a, b, costs, || meter.advance(0)))?;
    let spare = meter.memory() - plan.peak_bytes as u64;
    sweep_weights(job, costs, &repository, [&a, &b], spare, check)
}

/// Builds a repository of tables that come from dense ones, and reports the work.
pub(super) fn build_tables<T: Send>(
    job: &Job<'_>,
    a: &Pieces,
    b: &Pieces,
    table: impl Fn(&[Letter], &[Letter]) -> Result<T, Error> + Sync,
) -> Result<Repository<T>, Error> {
    Repository::build(a, b, build_operations(a, b), &job.meter, table)
}

/// An operation is one entry of a table at one level of merging.
fn build_operations(a: &Pieces, b: &Pieces) -> u64 {
    let sides =
        a.distinct().iter().flat_map(|a| b.distinct().iter().map(|b| a.len() + b.len() + 1));
    sides.map(|vertices| (vertices as f64).powi(2) * (vertices as f64).log2()).sum::<f64>() as u64
}

impl<W: Weight> Blocks for Repository<DenseTable<W>> {
    type Slot = W;
    type Frontier = (Vec<W>, DenseWorkspace<W>);
    const CORNERS: usize = 1;

    fn enter(&self, left: &[W], top: &[W], (values, _): &mut Self::Frontier) {
        join_sides(left, top, values);
    }

    #[inline]
    fn cross(
        &self,
        a: PieceId,
        b: PieceId,
        offset: usize,
        (values, workspace): &mut Self::Frontier,
    ) {
        let table = self.get(a, b);
        table.apply(&mut values[offset..][..table.vertices()], workspace);
    }

    fn leave(&self, (values, _): &Self::Frontier, right: &mut [W], bottom: &mut [W]) {
        split_sides(values, right, bottom);
    }
}
