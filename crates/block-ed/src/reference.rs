//! The plain recurrence.

use dist_tables::{Costs, Letter, Weight};

use crate::Error;
use crate::align::CostTracer;
use crate::job::{Job, Total, Weights};
use crate::plot::Region;

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    match &job.weights {
        Weights::Exact(exact) => {
            job.check_totals(exact.costs.largest() as u64)?;
            solve(job, &exact.costs)
        }
        Weights::Float(costs) => solve(job, costs),
    }
}

fn solve<W: Weight + Into<Total>>(job: &Job<'_>, costs: &Costs<W>) -> Result<Total, Error> {
    let extra =
        if job.wants_path() { CostTracer::<W>::BYTES_PER_SYMBOL } else { size_of::<W>() as u64 };
    let (a, b) = job.plain(extra)?;
    let total = lightest_path(job, costs, a, b)?.into();
    if let Some(canvas) = &job.canvas {
        canvas.paint([0..job.a.len(), 0..job.b.len()], Region::Kernel);
    }
    job.answer(total, || CostTracer::new(costs, &job.meter).script([a, b]))
}

fn lightest_path<W: Weight + Into<Total>>(
    job: &Job<'_>,
    costs: &Costs<W>,
    a: &[Letter],
    b: &[Letter],
) -> Result<W, Error> {
    job.meter.phase("fill", a.len() as u64);
    let mut row = vec![W::ZERO; b.len() + 1];
    for (j, &b) in b.iter().enumerate() {
        row[j + 1] = row[j] + costs.insert(b);
    }
    let mut cells = 0;
    for &a in a {
        // Every path crosses this row, and no cost is negative.
        if row.iter().all(|&weight| job.is_over(weight.into())) {
            break;
        }
        let mut diagonal = row[0];
        row[0] = row[0] + costs.delete(a);
        for (j, &b) in b.iter().enumerate() {
            let replace = diagonal + costs.replace(a, b);
            diagonal = row[j + 1];
            row[j + 1] =
                replace.lesser(diagonal + costs.delete(a)).lesser(row[j] + costs.insert(b));
        }
        cells += b.len() as u64;
        job.meter.advance(1)?;
    }
    job.meter.count("cells", cells);
    Ok(row[b.len()])
}
