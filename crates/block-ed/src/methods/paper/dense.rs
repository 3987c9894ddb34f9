//! The block procedure with dense tables, for any costs: the paper's Theorem 2.
//!
//! In `f64`, a search in a table lets rounding in its heavy paths steer the choice among its light ones. Where the
//! answer is tiny beside the gap costs, only tables that are never searched keep within the tolerance.
//!
//! The block size x is chosen by pricing the partitions that the grammars really give.
//! Larger blocks make the sweep cheaper and each table more expensive. How many tables there are depends on
//! the grammars in ways that no formula in n and N predicts.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dist_tables::{Costs, DenseTable, DenseWorkspace, Letter, Simd, Weight};
use slp_core::Slp;
use xy_partition::Method;

use super::pieces::{Inventory, PieceId, Pieces, Repository, miss_share};
use super::sides::{join_sides, split_sides, sweep_weights};
use super::sweep::Blocks;
use super::trace;
use crate::budget::{Budget, side_by_side};
use crate::methods::method::Solution;
use crate::methods::tables::{GrammarProfile, Maker, Pair, Prices, TableBuilder, scale_holding};
use crate::problem::{Problem, Weights};
use crate::terms::{Both, Engine, Error, FLOAT_TOLERANCE, Total};

pub(crate) fn run(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    match &problem.weights {
        Weights::Exact(exact) => {
            problem.check_totals(exact.costs.largest() as u64)?;
            lightest_path(
                problem,
                budget,
                &exact.costs,
                plan::<i64>(problem, budget, u64::MAX)?,
                |_| Ok(()),
            )
        }
        Weights::Float(costs) => lightest_float_path(problem, budget, costs),
    }
}

/// The work of the best plan, in rough nanoseconds, if there is one within the limits.
pub(crate) fn estimate(problem: &Problem<'_>, budget: &Budget) -> Option<f64> {
    if let Weights::Exact(exact) = &problem.weights {
        problem.check_totals(exact.costs.largest() as u64).ok()?;
    }
    plan::<f64>(problem, budget, u64::MAX).ok().map(|plan| plan.time)
}

fn lightest_float_path(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<f64>,
) -> Result<Solution, Error> {
    let unsearched = (DenseTable::<f64>::LARGEST_UNSEARCHED as u64 - 1) / 4;
    with_enough_precision(problem, unsearched, |largest| {
        let plan = plan::<f64>(problem, budget, largest)?;
        let x = plan.x;
        let check = |weight| check_rounding(problem, costs, Engine::Dense, [x, unsearched], weight);
        lightest_path(problem, budget, costs, plan, check)
    })
}

/// The block size that was asked for, or else the best one up to `largest`.
fn plan<W: Weight>(
    problem: &Problem<'_>,
    budget: &Budget,
    largest: u64,
) -> Result<DensePlan, Error> {
    // For each symbol: a boundary value, and at worst a piece of its own.
    let each = (size_of::<W>() + size_of::<PieceId>()) as u64;
    let other_bytes = problem.symbols() * u128::from(each + trace::bytes_per_symbol::<W>(problem));
    budget.afford("the boundary of the sweep", other_bytes)?;
    let (a, b) = problem.grammars(budget)?;
    budget.phase("partition", 0);
    let chooser = Chooser {
        a,
        b,
        method: problem.settings.partition,
        budget,
        other_bytes,
        prices: prices(problem),
    };
    problem.settings.block_size.map_or_else(|| chooser.best(largest), |x| chooser.exactly(x.get()))
}

fn prices(problem: &Problem<'_>) -> Prices {
    Prices::Dense(match &problem.weights {
        Weights::Exact(exact) => Some(exact.costs.largest()),
        Weights::Float(_) => None,
    })
}

fn lightest_path<W: Weight + Into<Total>>(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<W>,
    plan: DensePlan,
    check: impl FnOnce(W) -> Result<(), Error>,
) -> Result<Solution, Error> {
    let held = budget.hold("building the tables", plan.peak_bytes)?;
    held.release((problem.symbols() * size_of::<PieceId>() as u128) as u64);
    let maker = Filling { costs, budget, operations: AtomicU64::new(0) };
    // A merge has no way to let a sum of floats overflow.
    let (mut merged, is_in_range) = (None, costs.largest().to_f64() < 1e280);
    if let Some(whole_side) = plan.merges_above.filter(|_| is_in_range) {
        let (a, b, prices) = (plan.a.slp(), plan.b.slp(), prices(problem));
        let builder =
            TableBuilder { a, b, maker: &maker, prices, whole_side, budget, most_bytes: None };
        // The builder charges each table as it is made.
        held.release(plan.table_bytes as u64);
        match merge_tables(&builder, &plan.a.pairs_with(&plan.b)) {
            // The halves took more memory than was estimated.
            Err(Error::Memory { .. }) => {}
            tables => merged = Some(tables?),
        }
        held.add(plan.table_bytes)?;
    }
    let (a, b) = (plan.a.lay_out()?, plan.b.lay_out()?);
    Pieces::report(&a, &b, plan.x, budget);
    budget.count("bytes of tables", plan.table_bytes as u64);
    let repository = match merged {
        Some(tables) => Repository::of(tables, b.distinct().len()),
        None => Repository::build(&a, &b, budget, |a, b| maker.whole(a, b))?,
    };
    budget.add("build operations", maker.operations.into_inner());

    let tables = DenseTables { repository, simd: problem.settings.simd };
    sweep_weights(problem, budget, costs, &tables, [&a, &b], check)
}

fn merge_tables<T: Send + Sync>(
    builder: &TableBuilder<'_, T>,
    wanted: &[Pair],
) -> Result<Vec<T>, Error> {
    let order = builder.plan(wanted, |_| None, f64::INFINITY)?.ok_or(Error::Overflow)?;
    builder.budget.phase("build tables", order.price as u64);
    let (tables, _held) = builder.build(order, &|_, _| {})?;
    let own = |table| Arc::into_inner(table).expect("each table is wanted once");
    Ok(tables.into_iter().map(own).collect())
}

/// Makes dense tables, and counts the work on those that it builds whole.
struct Filling<'a, W> {
    costs: &'a Costs<W>,
    budget: &'a Budget,
    operations: AtomicU64,
}

impl<W: Weight> Maker<DenseTable<W>> for Filling<'_, W> {
    fn whole(&self, a: &[Letter], b: &[Letter]) -> Result<DenseTable<W>, Error> {
        DenseTable::try_build(a, b, self.costs, |done| {
            self.operations.fetch_add(done, Ordering::Relaxed);
            self.budget.advance(0)
        })
    }

    fn merge(&self, [first, second]: [&DenseTable<W>; 2], is_stacked: bool) -> DenseTable<W> {
        if is_stacked { first.merge_vertical(second) } else { first.merge_horizontal(second) }
    }
}

/// Builds a repository of tables that come from dense ones, each from its letters, and reports the work.
pub(super) fn build_tables<W: Weight, T: Send>(
    budget: &Budget,
    costs: &Costs<W>,
    [a, b]: [&Pieces; 2],
    convert: impl Fn(DenseTable<W>) -> T + Sync,
) -> Result<Repository<T>, Error> {
    let maker = Filling { costs, budget, operations: AtomicU64::new(0) };
    let repository = Repository::build(a, b, budget, |a, b| maker.whole(a, b).map(&convert))?;
    budget.add("build operations", maker.operations.into_inner());
    Ok(repository)
}

/// A repository of dense tables, and the instructions that apply them if they are not the best.
pub(super) struct DenseTables<W> {
    pub(super) repository: Repository<DenseTable<W>>,
    pub(super) simd: Option<Simd>,
}

impl<W: Weight> Blocks for DenseTables<W> {
    type Slot = W;
    type Frontier = (Vec<W>, DenseWorkspace<W>);
    const CORNERS: usize = 1;

    fn operations(&self, (_, workspace): &mut Self::Frontier, _: [u64; 2], _: [u64; 2]) -> u64 {
        workspace.take_operations()
    }

    fn enter(&self, left: &[W], top: &[W], (values, workspace): &mut Self::Frontier) {
        if let Some(forced) = self.simd.and_then(DenseWorkspace::with_simd) {
            *workspace = forced;
        }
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
        let table = self.repository.get(a, b);
        table.apply(&mut values[offset..][..table.vertices()], workspace);
    }

    fn leave(&self, (values, _): &Self::Frontier, right: &mut [W], bottom: &mut [W]) {
        split_sides(values, right, bottom);
    }
}

/// Calls `solve` with the largest block size that it may choose: any at first, and `unsearched` if
/// [`check_rounding`] refuses the result.
pub(super) fn with_enough_precision(
    problem: &Problem<'_>,
    unsearched: u64,
    solve: impl Fn(u64) -> Result<Solution, Error>,
) -> Result<Solution, Error> {
    match solve(u64::MAX) {
        Err(Error::Refused { .. }) if problem.settings.block_size.is_none() => solve(unsearched),
        outcome => outcome,
    }
}

/// Refuses a `weight` that searching tables of block size `x` may have put outside the tolerance.
pub(super) fn check_rounding(
    problem: &Problem<'_>,
    costs: &Costs<f64>,
    engine: Engine,
    [x, unsearched]: [u64; 2],
    weight: f64,
) -> Result<(), Error> {
    let deletes = problem.a.histogram().map(|(letter, _)| costs.delete(letter));
    let inserts = problem.b.histogram().map(|(letter, _)| costs.insert(letter));
    let block_side = (4.0 * x as f64).min(problem.symbols() as f64);
    let heaviest = deletes.chain(inserts).fold(0.0, f64::max) * block_side;
    // The weight is that of a real path, so zero cannot be too high.
    if x <= unsearched || weight == 0.0 || heaviest * f64::EPSILON <= weight * FLOAT_TOLERANCE {
        return Ok(());
    }
    let reason = format!(
        "would lose precision, as the gap costs dwarf the distance; \
         use exact costs, or a block size of at most {unsearched}"
    );
    Err(Error::Refused { engine, reason })
}

/// The nanoseconds that each doubling of the repository past the processor's caches adds to a block, and to each
/// of its vertices.
const CACHE_MISS: [f64; 2] = [30.0, 2.5];

/// Both strings cut with one x, and what that will cost.
pub(super) struct DensePlan {
    pub(super) x: u64,
    pub(super) a: Inventory,
    pub(super) b: Inventory,
    /// The size of the repository.
    pub(super) table_bytes: u128,
    pub(super) peak_bytes: u128,
    /// The side above which tables are merged over pairs of variables, if that pays.
    pub(super) merges_above: Option<u64>,
    build: f64,
    pub(super) time: f64,
}

/// The search for x.
pub(super) struct Chooser<'a> {
    pub(super) a: &'a Slp,
    pub(super) b: &'a Slp,
    pub(super) method: Method,
    pub(super) budget: &'a Budget,
    /// The memory that the sweep needs beside the tables.
    pub(super) other_bytes: u128,
    pub(super) prices: Prices,
}

impl Chooser<'_> {
    /// The plan for a given x, if it fits the memory budget.
    pub(super) fn exactly(&self, x: u64) -> Result<DensePlan, Error> {
        let plan = self.plan(x)?;
        self.budget.afford("building the tables of this block size", plan.peak_bytes)?;
        Ok(plan)
    }

    /// The fastest plan that fits the memory budget, with x up to `largest`.
    pub(super) fn best(&self, largest: u64) -> Result<DensePlan, Error> {
        let room = u128::from(self.budget.room());
        let (mut best, mut least_bytes) = (None::<DensePlan>, u128::MAX);
        let largest = largest.min(self.a.len().max(self.b.len())).max(1);
        for x in
            std::iter::successors(Some(1), |x| Some(x + 1 + x / 4)).take_while(|&x| x <= largest)
        {
            let plan = self.plan(x)?;
            least_bytes = least_bytes.min(plan.peak_bytes);
            // Tables grow with x, though not steadily, so stop only when they are far too expensive.
            let best_time = best.as_ref().map_or(f64::INFINITY, |best| best.time);
            if plan.build > 4.0 * best_time || plan.peak_bytes > 8 * room.max(least_bytes) {
                break;
            }
            if plan.peak_bytes <= room && plan.time < best_time {
                best = Some(plan);
            }
        }
        let task = "building even the smallest tables";
        best.ok_or_else(|| self.budget.open(task).refusal(least_bytes))
    }

    fn plan(&self, x: u64) -> Result<DensePlan, Error> {
        self.budget.advance(0)?;
        let method = self.method;
        let cut = |slp: &Slp| Inventory::new(slp, x, method, self.budget);
        let (a, b) = side_by_side(|| cut(self.a), || cut(self.b));
        let (a, b) = (a?, b?);
        let prices = self.prices;
        let [mut build, mut sweep, mut misses, mut tables, mut bytes, mut scratch] = [0.0_f64; 6];
        for (&rows, down) in &a.by_length {
            for (&columns, across) in &b.by_length {
                let (rows, columns) = (rows as f64, columns as f64);
                let distinct = down.distinct as f64 * across.distinct as f64;
                let uses = down.occurrences as f64 * across.occurrences as f64;
                build += distinct * prices.whole(rows, columns);
                sweep += uses * prices.apply(rows, columns);
                misses += uses * (CACHE_MISS[0] + CACHE_MISS[1] * (rows + columns));
                tables += distinct;
                bytes += distinct * prices.bytes(rows, columns);
                scratch = scratch.max(prices.scratch(rows.midpoint(columns).ceil()));
            }
        }
        let builders = tables.min(rayon::current_num_threads() as f64);
        let peak_bytes = self.other_bytes.saturating_add((bytes + builders * scratch) as u128);

        let sides = [&a, &b].both(|cut| cut.by_length.keys().last().map_or(0, |&len| len as u64));
        let mut merges_above = None;
        if !sides.contains(&0) {
            let [down, across] = [&a, &b].both(|cut| GrammarProfile::new(cut.slp()));
            let merged = prices.estimates(&down, &across)[scale_holding(sides[0].max(sides[1]))];
            let fits = peak_bytes.saturating_add(merged.bytes as u128) <= self.budget.room().into();
            if fits && merged.build < build && merged.whole_side < sides[0].max(sides[1]) {
                (build, merges_above) = (merged.build, Some(merged.whole_side));
            }
        }
        let time = build + sweep + misses * -(1.0 - miss_share(bytes)).log2();
        Ok(DensePlan { x, a, b, table_bytes: bytes as u128, peak_bytes, merges_above, build, time })
    }
}
