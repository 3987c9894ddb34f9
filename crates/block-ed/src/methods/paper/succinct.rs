//! The block procedure with succinct tables, for small rational costs: the paper's Theorem 1.

use std::sync::{Arc, Mutex};

use block_ed_kernels::PackedStep;
use dist_tables::{SuccinctTable, SuccinctWorkspace};
use slp_core::Slp;

use super::halves::{Halves, HalvesTracer};
use super::pieces::{Inventory, PieceId, Pieces, partition};
use super::sides::{flat, join_steps, keep_steps, split_steps};
use super::sweep::{BlockSweeper, Blocks, TileSides};
use super::trace;
use super::trace::Block;
use crate::budget::{Budget, Pool, lock, side_by_side};
use crate::methods::method::Solution;
use crate::methods::tables::{
    Combing, GrammarProfile, Prices, SCALES, TableBuilder, TableEstimate, scale, scale_holding,
};
use crate::problem::{Exact, Problem, Weights};
use crate::script::{Slices, Spool};
use crate::terms::{Engine, Error};

/// Keeps the seaweeds of any block, at any ν, within a table's limit.
const LARGEST_X: u64 = (1 << 23) - 1;

pub(crate) fn run(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    let refuse = |reason: String| Error::Refused { engine: Engine::Succinct, reason };
    let Weights::Exact(exact) = &problem.weights else {
        return Err(refuse("needs small rational costs, not floating-point ones".into()));
    };
    let blow_up =
        SuccinctTable::blow_up_of(&exact.gains).map_err(|error| refuse(error.to_string()))?;
    if problem.a.len() == 0 || problem.b.len() == 0 {
        return Ok(exact.total(0).into());
    }
    let _boundary = budget.hold("the boundary of the sweep", boundary_bytes(problem))?;
    let (a, b) = problem.grammars(budget)?;
    budget.phase("partition", 0);
    let prices = Prices::new(blow_up);
    let plan = match problem.settings.block_size.map(|x| x.get().min(a.len().max(b.len()))) {
        Some(x) if x > LARGEST_X => {
            return Err(refuse(format!("takes block sizes up to {LARGEST_X}")));
        }
        Some(x) => SuccinctPlan::new(problem, budget, (a, b), prices, x)?,
        None => SuccinctPlan::best(problem, budget, (a, b), prices)?,
    };
    budget.afford("building the tables", plan.bytes as u128)?;
    let method = problem.settings.partition;
    let cuts = side_by_side(
        || Inventory::new(a, plan.x, method, budget),
        || Inventory::new(b, plan.x, method, budget),
    );
    lightest_path(problem, budget, exact, (cuts.0?, cuts.1?), prices, &plan)
}

/// A step for each symbol, and what a traceback keeps.
fn boundary_bytes(problem: &Problem<'_>) -> u128 {
    problem.symbols() * u128::from(1 + trace::bytes_per_symbol::<u8>(problem))
}

struct SuccinctPlan {
    x: u64,
    estimate: TableEstimate,
    /// What the threads beyond the first need to merge tables.
    scratch: f64,
    bytes: f64,
}

impl SuccinctPlan {
    /// Prices the partitions that the grammars really give for this x.
    fn new(
        problem: &Problem<'_>,
        budget: &Budget,
        (a, b): (&Slp, &Slp),
        prices: Prices,
        x: u64,
    ) -> Result<Self, Error> {
        budget.advance(0)?;
        let profile = |slp: &Slp| {
            partition(slp, x, problem.settings.partition, budget)
                .map(|p| GrammarProfile::new(p.slp()))
        };
        let (a, b) = side_by_side(|| profile(a), || profile(b));
        let (a, b, at) = (a?, b?, scale_holding(2 * x));
        let estimate = prices.estimates(&a, &b)[at];
        let pieces: f64 =
            [a.cuts[at], b.cuts[at]].iter().map(|cut| 4.0 * (cut.pieces + cut.distinct_len)).sum();
        let other_threads = (rayon::current_num_threads() - 1) as f64;
        let scratch = other_threads * prices.scratch(2.0 * x as f64);
        Ok(Self { x, estimate, scratch, bytes: pieces + scratch + estimate.bytes })
    }

    /// The fastest plan that fits the memory budget, or else the smallest.
    fn best(
        problem: &Problem<'_>,
        budget: &Budget,
        grammars: (&Slp, &Slp),
        prices: Prices,
    ) -> Result<Self, Error> {
        let room = budget.room() as f64;
        let rank = |plan: &Self| (plan.bytes.max(room), plan.estimate.build + plan.estimate.sweep);
        let longest = problem.a.len().max(problem.b.len()).min(LARGEST_X);
        let mut best = Self::new(problem, budget, grammars, prices, 1)?;
        for x in (3..SCALES).map(|index| scale(index) / 2).take_while(|&x| x <= longest) {
            let plan = Self::new(problem, budget, grammars, prices, x)?;
            // Tables grow with x, though not steadily, so stop only when they are far too expensive.
            if best.bytes <= room && plan.estimate.build > 3.0 * rank(&best).1 {
                break;
            }
            if rank(&plan) < rank(&best) {
                best = plan;
            }
        }
        Ok(best)
    }
}

fn lightest_path(
    problem: &Problem<'_>,
    budget: &Budget,
    exact: &Exact,
    (a, b): (Inventory, Inventory),
    prices: Prices,
    plan: &SuccinctPlan,
) -> Result<Solution, Error> {
    let spare =
        if problem.wants_path { budget.room().saturating_sub(plan.bytes as u64) } else { 0 };
    // The tables of halves shrink geometrically where the grammars repeat at every scale.
    let kept = (spare / 2).min(2 * plan.estimate.bytes as u64);
    let own_scratch = prices.scratch(2.0 * plan.x as f64).min(plan.estimate.bytes / 4.0);
    let _held = budget
        .hold("building the tables", (plan.scratch + own_scratch) as u128 + u128::from(kept))?;
    let halves = Mutex::new(Halves::new(prices, problem.kernels(&exact.gains).speed(), kept));
    let workspaces = Pool::new(|| problem.settings.succinct_workspace());
    let builder = TableBuilder {
        a: a.slp(),
        b: b.slp(),
        maker: &Combing { gains: &exact.gains, workspaces: &workspaces },
        prices,
        whole_side: plan.estimate.whole_side,
        budget,
        most_bytes: None,
    };
    let wanted = a.pairs_with(&b);
    let recipes = builder.plan(&wanted, |_| None, f64::INFINITY)?.ok_or(Error::Overflow)?;
    budget.phase("build tables", recipes.price as u64);
    let (tables, _held) = builder.build(recipes, &|pair, table| {
        if kept > 0 {
            lock(&halves).offer([a.slp(), b.slp()], pair, table);
        }
    })?;
    let (a, b) = (a.lay_out()?, b.lay_out()?);
    Pieces::report(&a, &b, plan.x, budget);
    budget.count("bytes of tables", tables.iter().map(|t| t.bytes() as u64).sum());

    let (width, halves) = (b.distinct().len(), lock(&halves));
    let repository = Tables { tables, width, workspaces: &workspaces };
    let total = |[_, bottoms]: TileSides<u8>| {
        Ok(exact.total(bottoms.iter().map(|bottom| i128::from(u8::total(bottom))).sum()))
    };
    let cells = || {
        let (mut tracer, a, b, wanted) =
            (HalvesTracer::new(&halves, problem, budget, exact)?, &a, &b, &wanted);
        Ok(move |block: Block<'_, u8>, spool: &mut Spool| {
            let Block { pieces: [x, y], letters, sides: [mut left, top] } = block;
            left.reverse();
            let (pair, at) = (wanted[x.index() * width + y.index()], letters.map(<[_]>::len));
            let block = Slices { letters: [a.letters(x), b.letters(y)], sides: [&left, &top] };
            tracer.trace(pair, block, at, spool)
        })
    };
    BlockSweeper::new(problem, budget, &repository, [&a, &b], &keep_steps).solve(flat, total, cells)
}

/// The repository, by piece of A and then by piece of B.
struct Tables<'a> {
    tables: Vec<Arc<SuccinctTable>>,
    width: usize,
    workspaces: &'a Pool<'a, SuccinctWorkspace>,
}

/// A side holds its steps upwards or rightwards, and so does the frontier.
impl Blocks for Tables<'_> {
    type Slot = u8;
    type Frontier = Vec<u8>;

    fn enter(&self, left: &[u8], top: &[u8], steps: &mut Vec<u8>) {
        join_steps(left, top, steps);
    }

    fn cross(&self, a: PieceId, b: PieceId, offset: usize, steps: &mut Vec<u8>) {
        let table = &self.tables[a.index() * self.width + b.index()];
        let steps = &mut steps[offset..][..table.rows() + table.columns()];
        let (left, top) = steps.split_at_mut(table.rows());
        left.reverse();
        table.apply(left, top, &mut self.workspaces.take());
        // Reversing the whole puts the right side last and upwards.
        top.reverse();
        steps.reverse();
    }

    fn leave(&self, steps: &Vec<u8>, right: &mut [u8], bottom: &mut [u8]) {
        split_steps(steps, right, bottom);
    }
}
