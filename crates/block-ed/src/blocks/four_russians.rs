//! The block procedure on the naive grammar, for any costs: the paper's section 6.
//!
//! With x = ½ log_σ N there are at most √N distinct pieces, whatever the strings, and so at most N
//! tables. Where σ⁴ > N, x is 1 and a block is a single cell.

use dist_tables::{Costs, DenseTable, Letter, Weight};

use super::dense::{build_tables, imprecise, survives_rounding, sweep_values};
use super::pieces::{PieceId, Pieces};
use super::small_table::{LARGEST_SIDE, Lane, SmallTable, SmallTables};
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
            let weight = if heaviest < 1 << f32::MANTISSA_DIGITS {
                Cut::new::<f32>(job, usize::MAX)?.lightest_path(job, costs, |w| w as f32)? as i64
            } else if heaviest < 1 << f64::MANTISSA_DIGITS {
                Cut::new::<f64>(job, usize::MAX)?.lightest_path(job, costs, |w| w as f64)? as i64
            } else {
                Cut::new::<i64>(job, usize::MAX)?.lightest_path(job, costs, |w| w)?
            };
            Ok(weight.into())
        }
        Weights::Float(costs) => lightest_float_path(job, costs).map(Total::from),
    }
}

/// Small tables are never searched, so they keep their precision where larger ones lose it.
fn lightest_float_path(job: &Job<'_>, costs: &Costs<f64>) -> Result<f64, Error> {
    let cut = Cut::new::<f64>(job, usize::MAX)?;
    let weight = cut.lightest_path(job, costs, |w| w)?;
    if cut.x <= LARGEST_SIDE || survives_rounding(job, costs, cut.x as u64, weight) {
        Ok(weight)
    } else if job.options.block_size.is_none() {
        Cut::new::<f64>(job, LARGEST_SIDE)?.lightest_path(job, costs, |w| w)
    } else {
        Err(imprecise(Engine::FourRussians, LARGEST_SIDE as u64))
    }
}

/// Both strings in pieces of x symbols.
struct Cut {
    x: usize,
    a: Pieces,
    b: Pieces,
    table_bytes: u128,
}

impl Cut {
    /// Takes the x that was asked for. Otherwise it takes the paper's, up to `largest`, and lowers
    /// it until the tables fit the memory budget.
    fn new<L: Lane>(job: &Job<'_>, largest: usize) -> Result<Self, Error> {
        let per_symbol = (size_of::<L>() + size_of::<PieceId>()) as u64;
        let (a, b) = job.plain(per_symbol)?;
        let other_bytes = job.symbols() * u128::from(per_symbol + size_of::<Letter>() as u64);
        job.meter.phase("partition", 0);
        let longest = a.len().max(b.len()).max(1);
        let asked = job.options.block_size.map(|x| x.get().min(longest as u64) as usize);
        let papers = longest.ilog(job.letters().max(2)) as usize / 2;
        let mut x = asked.unwrap_or(papers.clamp(1, largest));
        loop {
            job.meter.advance(0)?;
            let (rows, columns) = (x.min(a.len()), x.min(b.len()));
            let (a, b) = (Pieces::evenly(a, x), Pieces::evenly(b, x));
            let tables = a.distinct().len() as u128 * b.distinct().len() as u128;
            let dense = u128::from(DenseTable::<f64>::bytes_for(rows, columns));
            let each = match x {
                ..=LARGEST_SIDE => SmallTable::<L>::bytes_for(rows, columns).into(),
                _ => dense,
            };
            let table_bytes = tables.saturating_mul(each);
            let scratch = 2 * dense * tables.min(rayon::current_num_threads() as u128);
            match job
                .meter
                .reserve("building the tables", table_bytes.saturating_add(other_bytes + scratch))
            {
                Ok(()) => return Ok(Self { x, a, b, table_bytes }),
                Err(error) if x == 1 || asked.is_some() => return Err(error),
                Err(_) => x -= 1,
            }
        }
    }

    /// `store` must keep the weight of every path.
    fn lightest_path<W: Weight, L: Lane>(
        &self,
        job: &Job<'_>,
        costs: &Costs<W>,
        store: impl Fn(W) -> L + Sync,
    ) -> Result<L, Error> {
        let (a, b) = (&self.a, &self.b);
        Pieces::report(a, b, self.x as u64, &job.meter);
        job.meter.count("bytes of tables", self.table_bytes as u64);
        let dense = |a: &[Letter], b: &[Letter]| {
            DenseTable::try_build(a, b, costs, || job.meter.advance(0))
        };
        if self.x <= LARGEST_SIDE {
            let repository =
                build_tables(job, a, b, |a, b| Ok(SmallTable::new(&dense(a, b)?, &store)))?;
            sweep_values(job, costs, &SmallTables { repository, isa: job.isa }, (a, b), store)
        } else {
            let repository = build_tables(job, a, b, dense)?;
            sweep_values(job, costs, &repository, (a, b), |weight| weight).map(store)
        }
    }
}
