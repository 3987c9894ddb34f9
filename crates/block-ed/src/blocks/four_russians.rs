//! The block procedure on the naive grammar, for any costs: the paper's section 6.
//!
//! With x = ½ log_σ N there are at most √N distinct pieces, whatever the strings, and so at most N
//! tables. Where σ⁴ > N, x is 1 and a block is a single cell.

use dist_tables::{Costs, DenseTable, Letter, Weight};

use super::dense::build_tables;
use super::pieces::{PieceId, Pieces};
use super::precision::{check_rounding, with_enough_precision};
use super::small_table::{LARGEST_SIDE, Lane, SmallTable, SmallTables};
use super::trace;
use super::weights::{Holds, sweep_weights};
use crate::job::{Job, Total, Weights};
use crate::{Engine, Error};

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    match &job.weights {
        Weights::Exact(exact) => {
            let (costs, largest) = (&exact.costs, exact.costs.largest() as u64);
            job.check_totals(largest)?;
            // Floats hold whole numbers exactly up to a point, and unlike integers have a vector
            // minimum on every processor. Narrow ones halve the tables.
            let heaviest = job.symbols() * u128::from(largest);
            if heaviest < 1 << f32::MANTISSA_DIGITS {
                lightest_exact_path::<f32>(job, costs)
            } else if heaviest < 1 << f64::MANTISSA_DIGITS {
                lightest_exact_path::<f64>(job, costs)
            } else {
                lightest_exact_path::<i64>(job, costs)
            }
        }
        Weights::Float(costs) => lightest_float_path(job, costs),
    }
}

fn lightest_exact_path<L: Lane + Holds<i64>>(
    job: &Job<'_>,
    costs: &Costs<i64>,
) -> Result<Total, Error> {
    Cut::new::<L>(job, u64::MAX)?.lightest_path::<i64, L>(job, costs, |_| Ok(()))
}

/// Small tables are never searched, so they keep their precision where larger ones lose it.
fn lightest_float_path(job: &Job<'_>, costs: &Costs<f64>) -> Result<Total, Error> {
    with_enough_precision(job, LARGEST_SIDE as u64, |largest| {
        let cut = Cut::new::<f64>(job, largest)?;
        let sizes = [cut.x as u64, LARGEST_SIDE as u64];
        let check = |weight| check_rounding(job, costs, Engine::FourRussians, sizes, weight);
        cut.lightest_path::<f64, f64>(job, costs, check)
    })
}

/// Both strings in pieces of x symbols.
struct Cut {
    x: usize,
    a: Pieces,
    b: Pieces,
    table_bytes: u128,
    /// What is left of the memory budget.
    spare: u64,
}

impl Cut {
    /// Takes the x that was asked for. Otherwise it takes the paper's, up to `largest`, and lowers
    /// it until the tables fit the memory budget.
    fn new<L: Lane>(job: &Job<'_>, largest: u64) -> Result<Self, Error> {
        let per_symbol = (size_of::<L>() + size_of::<PieceId>()) as u64;
        let (a, b) = job.plain(per_symbol)?;
        job.meter.phase("partition", 0);
        let longest = a.len().max(b.len()).max(1);
        let asked = job.options.block_size.map(|x| x.get().min(longest as u64) as usize);
        let papers = longest.ilog(job.letters().max(2)) as usize / 2;
        let mut x = asked.unwrap_or((papers as u64).clamp(1, largest) as usize);
        loop {
            job.meter.advance(0)?;
            let (rows, columns) = (x.min(a.len()), x.min(b.len()));
            let (a, b) = (Pieces::evenly(a, x), Pieces::evenly(b, x));
            let tables = a.distinct().len() as u128 * b.distinct().len() as u128;
            let dense = u128::from(DenseTable::<f64>::bytes_for(rows, columns));
            let (each, traceback) = match x {
                ..=LARGEST_SIDE => (
                    SmallTable::<L>::bytes_for(rows, columns).into(),
                    trace::bytes_per_symbol::<L>(job),
                ),
                _ => (dense, trace::bytes_per_symbol::<f64>(job)),
            };
            let other_bytes =
                job.symbols() * u128::from(per_symbol + traceback + size_of::<Letter>() as u64);
            let table_bytes = tables.saturating_mul(each);
            let scratch = 2 * dense * tables.min(rayon::current_num_threads() as u128);
            let peak_bytes = table_bytes.saturating_add(other_bytes + scratch);
            match job.meter.reserve("building the tables", peak_bytes) {
                Ok(()) => {
                    let spare = job.meter.memory() - peak_bytes as u64;
                    return Ok(Self { x, a, b, table_bytes, spare });
                }
                Err(error) if x == 1 || asked.is_some() => return Err(error),
                Err(_) => x -= 1,
            }
        }
    }

    /// `L` must hold the weight of every path.
    fn lightest_path<W: Weight + Into<Total>, L: Lane + Holds<W>>(
        &self,
        job: &Job<'_>,
        costs: &Costs<W>,
        check: impl FnOnce(W) -> Result<(), Error>,
    ) -> Result<Total, Error> {
        let (a, b) = (&self.a, &self.b);
        Pieces::report(a, b, self.x as u64, &job.meter);
        job.meter.count("bytes of tables", self.table_bytes as u64);
        let dense = |a: &[Letter], b: &[Letter]| {
            DenseTable::try_build(a, b, costs, || job.meter.advance(0))
        };
        if self.x <= LARGEST_SIDE {
            let repository =
                build_tables(job, a, b, |a, b| Ok(SmallTable::new(&dense(a, b)?, L::store)))?;
            let tables = SmallTables { repository, isa: job.isa };
            sweep_weights(job, costs, &tables, [a, b], self.spare, check)
        } else {
            let repository = build_tables(job, a, b, dense)?;
            sweep_weights(job, costs, &repository, [a, b], self.spare, check)
        }
    }
}
