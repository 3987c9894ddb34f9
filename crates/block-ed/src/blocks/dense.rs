//! The block procedure with dense tables, for any costs: the paper's Theorem 2.

use std::ops::Add;

use dist_tables::{Costs, DenseTable, DenseWorkspace, Letter, Weight};

use super::block_size::{Chooser, Plan, Price};
use super::pieces::{PieceId, Pieces};
use super::repository::Repository;
use super::sweep::{Blocks, Strip, strips, sweep};
use crate::band::Band;
use crate::job::{FLOAT_TOLERANCE, Job, Total, Weights};
use crate::{Engine, Error};

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    match &job.weights {
        Weights::Exact(exact) => {
            job.check_totals(exact.costs.largest() as u64)?;
            lightest_path(job, &exact.costs, plan::<i64>(job, u64::MAX)?).map(Total::from)
        }
        Weights::Float(costs) => lightest_float_path(job, costs).map(Total::from),
    }
}

/// The work of the best plan, in rough nanoseconds, if there is one within the limits.
pub(crate) fn estimate(job: &Job<'_>) -> Option<f64> {
    if let Weights::Exact(exact) = &job.weights {
        job.check_totals(exact.costs.largest() as u64).ok()?;
    }
    plan::<f64>(job, u64::MAX).ok().map(|plan| plan.time)
}

/// A search in a table lets rounding in its heavy paths steer the choice among its light ones. Where
/// the answer is tiny beside the gap costs, only tables that are never searched can be trusted.
fn lightest_float_path(job: &Job<'_>, costs: &Costs<f64>) -> Result<f64, Error> {
    let unsearched = (DenseTable::<f64>::LARGEST_UNSEARCHED as u64 - 1) / 4;
    let first = plan::<f64>(job, u64::MAX)?;
    let x = first.x;
    let weight = lightest_path(job, costs, first)?;

    if x <= unsearched || survives_rounding(job, costs, x, weight) {
        Ok(weight)
    } else if job.options.block_size.is_none() {
        lightest_path(job, costs, plan::<f64>(job, unsearched)?)
    } else {
        Err(imprecise(Engine::Dense, unsearched))
    }
}

/// Whether `weight`, found by searching tables of block size `x`, is within the tolerance.
pub(super) fn survives_rounding(job: &Job<'_>, costs: &Costs<f64>, x: u64, weight: f64) -> bool {
    let deletes = job.a.census().map(|(letter, _)| costs.delete(letter));
    let inserts = job.b.census().map(|(letter, _)| costs.insert(letter));
    let block_side = (4.0 * x as f64).min(job.symbols() as f64);
    let heaviest = deletes.chain(inserts).fold(0.0, f64::max) * block_side;
    // The weight is that of a real path, so zero cannot be too high.
    weight == 0.0 || heaviest * f64::EPSILON <= weight * FLOAT_TOLERANCE
}

/// The refusal of a block size whose result would not survive rounding.
pub(super) fn imprecise(engine: Engine, unsearched: u64) -> Error {
    let reason = format!(
        "would lose precision, as the gap costs dwarf the distance; \
         use exact costs, or a block size of at most {unsearched}"
    );
    Error::Refused { engine, reason }
}

/// The block size that was asked for, or else the best one up to `largest`.
fn plan<W: Weight>(job: &Job<'_>, largest: u64) -> Result<Plan, Error> {
    // For each symbol: a boundary value, and at worst a piece of its own with its letter.
    let other_bytes =
        job.symbols() * (size_of::<W>() + size_of::<PieceId>() + size_of::<Letter>()) as u128;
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

fn lightest_path<W: Weight>(job: &Job<'_>, costs: &Costs<W>, plan: Plan) -> Result<W, Error> {
    let meter = &job.meter;
    let (a, b) = (plan.a.lay_out(), plan.b.lay_out());
    Pieces::report(&a, &b, plan.x, meter);
    meter.count("bytes of tables", plan.table_bytes as u64);
    let repository =
        build_tables(job, &a, &b, |a, b| DenseTable::try_build(a, b, costs, || meter.advance(0)))?;
    sweep_values(job, costs, &repository, (&a, &b), |weight| weight)
}

/// Builds a repository of tables that come from dense ones, and reports the work.
pub(super) fn build_tables<T: Send>(
    job: &Job<'_>,
    a: &Pieces,
    b: &Pieces,
    table: impl Fn(&[Letter], &[Letter]) -> Result<T, Error> + Sync,
) -> Result<Repository<T>, Error> {
    let (meter, tables) = (&job.meter, a.distinct().len() as u64 * b.distinct().len() as u64);
    meter.add("tables built", tables);
    meter.add("build operations", build_operations(a, b));
    meter.phase("build tables", tables);
    Repository::build(a, b, |a, b| meter.advance(1).and_then(|()| table(a, b)))
}

/// The value of the grid's last vertex, from blocks whose sides hold values that `store` converts.
pub(super) fn sweep_values<W: Weight, V: Copy + PartialOrd + Add<Output = V> + Sync>(
    job: &Job<'_>,
    costs: &Costs<W>,
    blocks: &impl Blocks<Side = Vec<V>>,
    (a, b): (&Pieces, &Pieces),
    store: impl Fn(W) -> V + Sync,
) -> Result<V, Error> {
    let meter = &job.meter;
    meter.phase("sweep", job.a.len().saturating_mul(job.b.len()));
    let (mut down, mut across) = (W::ZERO, W::ZERO);
    let mut rows = strips(a, |run| {
        let side = gap_totals(a, run, &mut down, |letter| costs.delete(letter));
        side.into_iter().rev().map(&store).collect::<Vec<V>>()
    });
    let mut columns = strips(b, |run| {
        let side = gap_totals(b, run, &mut across, |letter| costs.insert(letter));
        side.into_iter().map(&store).collect::<Vec<V>>()
    });
    let zero = store(W::ZERO);
    let skip = |row: &mut Strip<'_, Vec<V>>, column: &mut Strip<'_, Vec<V>>| {
        let deletes = a.letters_of(row.pieces).map(|letter| store(costs.delete(letter)));
        let inserts = b.letters_of(column.pieces).map(|letter| store(costs.insert(letter)));
        let (height, width) =
            (deletes.clone().fold(zero, V::add), inserts.clone().fold(zero, V::add));
        let (bottom_left, top_right) = (row.side[0], column.side[column.side.len() - 1]);
        cross_by_gaps(row.side.iter_mut().rev(), width, top_right, deletes);
        cross_by_gaps(column.side.iter_mut(), height, bottom_left, inserts);
    };
    let (rows_of_a, columns_of_b) = ((a, &mut rows[..]), (b, &mut columns[..]));
    sweep(blocks, rows_of_a, columns_of_b, Band::new(job), skip, |work| work.record(meter))?;
    Ok(rows.last().map_or(store(across), |row| row.side[0]))
}

/// Moves a side to the opposite one. Each vertex is reached straight `across` the tile, or from the
/// new side's first `corner` by the `gaps` along it.
fn cross_by_gaps<'a, V: Copy + PartialOrd + Add<Output = V> + 'a>(
    mut side: impl Iterator<Item = &'a mut V>,
    across: V,
    corner: V,
    gaps: impl Iterator<Item = V>,
) {
    let mut last = corner;
    *side.next().expect("a side has its corners") = corner;
    for (value, gap) in side.zip(gaps) {
        let (straight, along) = (*value + across, last + gap);
        last = if straight < along { straight } else { along };
        *value = last;
    }
}

/// An operation is one entry of a table at one level of merging.
fn build_operations(a: &Pieces, b: &Pieces) -> u64 {
    let sides =
        a.distinct().iter().flat_map(|a| b.distinct().iter().map(|b| a.len() + b.len() + 1));
    sides.map(|vertices| (vertices as f64).powi(2) * (vertices as f64).log2()).sum::<f64>() as u64
}

/// The values along a run of pieces on the grid's edge, from `total`, which moves to the run's end.
fn gap_totals<W: Weight>(
    pieces: &Pieces,
    run: &[PieceId],
    total: &mut W,
    gap: impl Fn(Letter) -> W,
) -> Vec<W> {
    let mut values = vec![*total];
    for letter in pieces.letters_of(run) {
        *total = *total + gap(letter);
        values.push(*total);
    }
    values.shrink_to_fit();
    values
}

/// A side holds the values of its vertices, both corners included, upwards or rightwards.
impl<W: Weight> Blocks for Repository<DenseTable<W>> {
    type Side = Vec<W>;
    type Frontier = (Vec<W>, DenseWorkspace<W>);

    fn enter(&self, left: &Vec<W>, top: &Vec<W>, (values, _): &mut Self::Frontier) {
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

    fn leave(&self, (values, _): &Self::Frontier, right: &mut Vec<W>, bottom: &mut Vec<W>) {
        split_sides(values, right, bottom);
    }
}

/// Lays two sides end to end, with their shared corner once.
pub(super) fn join_sides<V: Copy>(left: &[V], top: &[V], values: &mut Vec<V>) {
    values.clear();
    values.extend_from_slice(left);
    values.extend_from_slice(&top[1..]);
}

/// Cuts a frontier into two sides, each with their shared corner.
pub(super) fn split_sides<V: Copy>(values: &[V], right: &mut [V], bottom: &mut [V]) {
    let corner = bottom.len() - 1;
    bottom.copy_from_slice(&values[..=corner]);
    right.copy_from_slice(&values[corner..]);
}
