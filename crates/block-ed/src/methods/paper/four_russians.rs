//! The block procedure on the naive grammar, for any costs: the paper's section 6.
//!
//! With x = ½ log_σ N there are at most √N distinct pieces, whatever the strings, and so at most N
//! tables. Where σ⁴ > N, x is 1 and a block is a single cell.

use block_ed_kernels::{LARGEST_SIDE, SmallTable, TableLane};
use dist_tables::isa::Isa;
use dist_tables::{Costs, DenseTable, Weight};

use super::dense::{DenseTables, build_tables, check_rounding, with_enough_precision};
use super::pieces::{PieceId, Pieces, Repository};
use super::sides::{Holds, join_sides, split_sides, sweep_weights};
use super::sweep::Blocks;
use super::trace;
use crate::budget::{Budget, Held};
use crate::methods::method::Solution;
use crate::problem::{Problem, Weights};
use crate::terms::{Both, Engine, Error, Total};

pub(crate) fn run(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    match &problem.weights {
        Weights::Exact(exact) => {
            let (costs, largest) = (&exact.costs, exact.costs.largest() as u64);
            problem.check_totals(largest)?;
            // Floats hold whole numbers exactly up to a point, and unlike integers have a vector
            // minimum on every processor. Narrow ones halve the tables.
            let heaviest = problem.symbols() * u128::from(largest);
            if heaviest < 1 << f32::MANTISSA_DIGITS {
                lightest_exact_path::<f32>(problem, budget, costs)
            } else if heaviest < 1 << f64::MANTISSA_DIGITS {
                lightest_exact_path::<f64>(problem, budget, costs)
            } else {
                lightest_exact_path::<i64>(problem, budget, costs)
            }
        }
        Weights::Float(costs) => lightest_float_path(problem, budget, costs),
    }
}

fn lightest_exact_path<L: TableLane + Holds<i64>>(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<i64>,
) -> Result<Solution, Error> {
    NaiveCut::new::<L>(problem, budget, u64::MAX)?.lightest_path::<i64, L>(
        problem,
        budget,
        costs,
        |_| Ok(()),
    )
}

/// Small tables are never searched, so they keep their precision where larger ones lose it.
fn lightest_float_path(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<f64>,
) -> Result<Solution, Error> {
    with_enough_precision(problem, LARGEST_SIDE as u64, |largest| {
        let cut = NaiveCut::new::<f64>(problem, budget, largest)?;
        let sizes = [cut.x as u64, LARGEST_SIDE as u64];
        let check = |weight| check_rounding(problem, costs, Engine::FourRussians, sizes, weight);
        cut.lightest_path::<f64, f64>(problem, budget, costs, check)
    })
}

/// Both strings in pieces of x symbols.
struct NaiveCut {
    x: usize,
    a: Pieces,
    b: Pieces,
    table_bytes: u128,
    _held: Held,
}

impl NaiveCut {
    /// Takes the x that was asked for. Otherwise it takes the paper's, up to `largest`, and lowers
    /// it until the tables fit the memory budget.
    fn new<L: TableLane>(
        problem: &Problem<'_>,
        budget: &Budget,
        largest: u64,
    ) -> Result<Self, Error> {
        let (a, b, _) = problem.plain(0, budget)?;
        budget.phase("partition", 0);
        let longest = a.len().max(b.len()).max(1);
        let asked = problem.settings.block_size.map(|x| x.get().min(longest as u64) as usize);
        let papers = longest.ilog(problem.letters().max(2)) as usize / 2;
        let mut x = asked.unwrap_or((papers as u64).clamp(1, largest) as usize);
        loop {
            budget.advance(0)?;
            let (rows, columns) = (x.min(a.len()), x.min(b.len()));
            let (a, b) = (Pieces::evenly(a, x, budget)?, Pieces::evenly(b, x, budget)?);
            let tables = a.distinct().len() as u128 * b.distinct().len() as u128;
            let dense = u128::from(DenseTable::<f64>::bytes_for(rows, columns));
            let (each, traceback) = match x {
                ..=LARGEST_SIDE => (
                    SmallTable::<L>::bytes_for(rows, columns).into(),
                    trace::bytes_per_symbol::<L>(problem),
                ),
                _ => (dense, trace::bytes_per_symbol::<f64>(problem)),
            };
            let other_bytes = problem.symbols() * u128::from(size_of::<L>() as u64 + traceback);
            let table_bytes = tables.saturating_mul(each);
            let scratch = 2 * dense * tables.min(rayon::current_num_threads() as u128);
            let peak_bytes = table_bytes.saturating_add(other_bytes + scratch);
            match budget.hold("building the tables", peak_bytes) {
                Ok(_held) => return Ok(Self { x, a, b, table_bytes, _held }),
                Err(error) if x == 1 || asked.is_some() => return Err(error),
                Err(_) => x -= 1,
            }
        }
    }

    /// `L` must hold the weight of every path.
    fn lightest_path<W: Weight + Into<Total>, L: TableLane + Holds<W>>(
        &self,
        problem: &Problem<'_>,
        budget: &Budget,
        costs: &Costs<W>,
        check: impl FnOnce(W) -> Result<(), Error>,
    ) -> Result<Solution, Error> {
        let (a, b) = (&self.a, &self.b);
        Pieces::report(a, b, self.x as u64, budget);
        budget.count("bytes of tables", self.table_bytes as u64);

        if self.x <= LARGEST_SIDE {
            let repository =
                build_tables(budget, costs, [a, b], |table| SmallTable::new(&table, L::store))?;
            let tables = SmallTables { repository, isa: problem.settings.isa, x: self.x as u64 };
            sweep_weights(problem, budget, costs, &tables, [a, b], check)
        } else {
            let repository = build_tables(budget, costs, [a, b], |table| table)?;
            let tables = DenseTables { repository, simd: problem.settings.simd };
            sweep_weights(problem, budget, costs, &tables, [a, b], check)
        }
    }
}

/// The kernel takes so many blocks at a time.
const BATCH: usize = 64;

/// A repository of tables so small that they are applied without a search, and the instructions that apply them.
struct SmallTables<L> {
    repository: Repository<SmallTable<L>>,
    isa: Isa,
    x: u64,
}

/// Sides are those of dense tables.
impl<L: TableLane> Blocks for SmallTables<L> {
    type Slot = L;
    type Frontier = Vec<L>;
    const CORNERS: usize = 1;

    /// A block reads an entry for each input and each output.
    fn operations(&self, _: &mut Vec<L>, pieces: [u64; 2], symbols: [u64; 2]) -> u64 {
        // Only the last piece of a run may be short.
        let [down, across] = [0, 1].both(|axis| {
            let whole = pieces[axis].saturating_sub(1);
            [(whole, self.x), (pieces[axis] - whole, symbols[axis] - whole * self.x)]
        });
        let entries = |(count, rows): (u64, u64)| {
            across
                .iter()
                .map(|(times, columns)| count * times * (rows + columns + 1).pow(2))
                .sum::<u64>()
        };
        entries(down[0]) + entries(down[1])
    }

    fn enter(&self, left: &[L], top: &[L], values: &mut Vec<L>) {
        join_sides(left, top, values);
    }

    fn cross(&self, a: PieceId, b: PieceId, offset: usize, values: &mut Vec<L>) {
        L::cross_row(self.isa, self.repository.row(a), &[b.index() as u32], &mut values[offset..]);
    }

    fn cross_row(
        &self,
        a: PieceId,
        (_, run): (&Pieces, &[PieceId]),
        mut offset: usize,
        values: &mut Vec<L>,
    ) {
        let mut numbers = [0; BATCH];
        for run in run.chunks(BATCH) {
            numbers.iter_mut().zip(run).for_each(|(number, piece)| *number = piece.index() as u32);
            offset += L::cross_row(
                self.isa,
                self.repository.row(a),
                &numbers[..run.len()],
                &mut values[offset..],
            );
        }
    }

    fn leave(&self, values: &Vec<L>, right: &mut [L], bottom: &mut [L]) {
        split_sides(values, right, bottom);
    }
}
